using System.CommandLine;

namespace Dcvoc.Cli;

/// <summary>The text of <c>dcvoc --help</c>. The library's own has the commands in one list, and cannot group them.</summary>
internal static class Overview
{
    public static void Write(TextWriter output, RootCommand root, (string Task, Command[] Commands)[] groups)
    {
        output.WriteLine($"Description:{output.NewLine}  {root.Description}{output.NewLine}");
        output.WriteLine($"Usage:{output.NewLine}  dcvoc [command] [options]");
        int width = root.Subcommands.Max(command => Usage(command).Length);
        foreach ((string task, Command[] commands) in groups)
        {
            Heading(task);
            Array.ForEach(commands, command => Row(Usage(command), command.Description));
        }

        Heading("Options");
        Row("-?, -h, --help", "Show this. After a command, show its options.");
        Row("--version", "Show the version.");

        void Heading(string title) => output.WriteLine($"{output.NewLine}{title}:");

        void Row(string name, string? meaning) => output.WriteLine($"  {name.PadRight(width)}  {meaning}");
    }

    private static string Usage(Command command) =>
        command.Name + string.Concat(command.Arguments.Select(argument => $" <{argument.HelpName ?? argument.Name}>"));
}
