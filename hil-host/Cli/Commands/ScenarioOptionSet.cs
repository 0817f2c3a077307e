using System.CommandLine;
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

    /// <summary>An empty file is a scenario, but more often what a failed command has left.</summary>
    public static Scenario Load(string path)
    {
        Scenario scenario = Scenario.Load(path);
        if (scenario.Entries.Count == 0)
        {
            Console.Error.WriteLine($"warning: {path} sets no key, so every key has its default.");
        }

        return scenario;
    }

    public void AddTo(Command command)
    {
        command.Arguments.Add(_file);
        command.Options.Add(_set);
    }

    /// <summary>The file's name, for titles.</summary>
    public string Name(ParseResult parsed) => Path.GetFileName(parsed.GetValue(_file)) ?? "default scenario";

    public Scenario Read(ParseResult parsed, string[]? withoutFile = null) =>
        (parsed.GetValue(_file) is { } path ? Load(path) : new Scenario([]).With(withoutFile ?? []))
        .With(TomlEntry.FromAssignments(parsed.GetValue(_set) ?? []));
}
