using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host;
using Dcvoc.Host.Exporting;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc export</c>: the controller for another simulator or board.</summary>
internal static class ExportCommand
{
    private const string NoCompiler = "none";

    public static Command Create()
    {
        var scenarioOptions = new ScenarioOptionSet();
        var format = new Option<string>("--format")
        {
            Description = "Portable C, an FMI 2.0 co-simulation FMU, or an IEEE/CIGRE DLL.",
            Required = true,
        }.AcceptOnlyFromAmong([.. Enum.GetValues<ExportFormat>().Select(value => Names.Of(value))]);
        var output = new Option<string>("--out") { Description = "The folder to write into.", HelpName = "DIR", Required = true };
        var compilers = new Option<string[]>("--cc")
        {
            Description = $"The C compiler for the FMU or DLL, or {NoCompiler}. Repeat it for each platform. " +
                "Default: $CC, cc, gcc or clang, and x86_64-w64-mingw32-gcc for Windows.",
            HelpName = "COMPILER",
        };
        var command = new Command("export", "Write the controller for another simulator or board.") { format, output, compilers };
        scenarioOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            var export = new ControllerExport(
                scenarioOptions.Read(parsed), Enum.Parse<ExportFormat>(parsed.GetRequiredValue(format), ignoreCase: true));
            (string folder, string[] given) = (parsed.GetRequiredValue(output), parsed.GetValue(compilers) ?? []);
            Warn.Of(export.Warnings);
            export.Save(folder, Warn.Of);
            Console.WriteLine($"{export.Description} It steps every {export.Scenario.Control.StepS * 1e6:0.###} us.");
            if (export.Format == ExportFormat.C)
            {
                Warn.Of(given.Except([NoCompiler]).Any() ? "--format c has no binary, so --cc is not used." : null);
                Console.WriteLine($"{Path.Combine(folder, "dcvoc.h")}\nTo build the example in build/:\n{CMake(folder)}");
            }
            else
            {
                Compile(export, folder, given);
            }

            return ExitCode.Passed;
        });
        return command;
    }

    private static void Compile(ControllerExport export, string folder, string[] given)
    {
        List<Binary> binaries = [];
        IEnumerable<Compiler> chosen = given.Except([NoCompiler]).Select(name => new Compiler(name));
        foreach (Compiler compiler in given is [] ? Compiler.Find() : chosen)
        {
            try
            {
                Binary binary = compiler.Build(folder, export.Compiled);
                if (binaries.Find(earlier => earlier.Platform == binary.Platform) is { } twin)
                {
                    throw new InputException($"{twin.Compiler} and {binary.Compiler} both compile for {binary.Platform.Name}.");
                }

                binaries.Add(binary);
            }
            catch (InputException error) when (given is [])
            {
                // The user did not ask for this one.
                Warn.Of(error.Message);
            }
        }

        export.Save(folder, binaries).ToList().ForEach(Console.WriteLine);
        binaries.ForEach(binary => Console.WriteLine($"Built for {binary.Platform.Name} by {binary.Compiler}."));
        if (!binaries.Any(binary => binary.Platform.IsWindows))
        {
            string advice = binaries is []
                ? "No binary was built. With CMake and a C compiler, these commands add it:"
                : "There is no binary for Windows. Export again with MinGW-w64, or take the folder to Windows and run:";
            Warn.Of($"{advice}\n{CMake(folder)}");
        }
    }

    private static string CMake(string folder) =>
        $"  cmake -S \"{Path.TrimEndingDirectorySeparator(folder)}\" -B \"{Path.Combine(folder, "build")}\"\n" +
        $"  cmake --build \"{Path.Combine(folder, "build")}\" --config Release";
}
