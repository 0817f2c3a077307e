using System.CommandLine;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary>The scenario file and the changes to it, for every command that takes one.</summary>
internal sealed class ScenarioOptionSet
{
    private readonly Argument<string?> _file = new("SCENARIO")
    {
        Description = "A TOML scenario. Without one, every key has its default.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string[]> _set = SetOption();

    public static Option<string[]> SetOption() => new("--set")
    {
        Description = "Change one key, as in kp=40, filter.l_h=8mH or event.1.retained_pu=0.5. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    public static Scenario Load(string path) => new(Entries(path));

    public void AddTo(Command command)
    {
        command.Arguments.Add(_file);
        command.Options.Add(_set);
    }

    /// <summary>The file's name, for titles.</summary>
    public string Name(ParseResult parsed) => Path.GetFileName(parsed.GetValue(_file)) ?? "default scenario";

    /// <summary>The file wins over the settings <paramref name="under"/> it.</summary>
    public Scenario Read(ParseResult parsed, string[]? withoutFile = null, string[]? under = null)
    {
        // The file is read together with its changes, since a value in it may fit only the rating that they give.
        Scenario scenario = new([
            .. TomlEntry.FromAssignments(under ?? []),
            .. parsed.GetValue(_file) is { } path ? Entries(path) : TomlEntry.FromAssignments(withoutFile ?? []),
            .. TomlEntry.FromAssignments(parsed.GetValue(_set) ?? []),
        ]);
        foreach (string warning in scenario.Converters.SelectMany(each => SensorAdvice.Warnings(each.Control)).Distinct())
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        return scenario;
    }

    /// <summary>An empty file is a scenario, but more often what a failed command has left.</summary>
    private static List<TomlEntry> Entries(string path)
    {
        List<TomlEntry> entries = TomlEntry.ReadFile(path);
        if (entries.Count == 0)
        {
            Console.Error.WriteLine($"warning: {path} sets no key, so every key has its default.");
        }

        return entries;
    }
}
