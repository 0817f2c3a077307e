using System.CommandLine;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc get</c>, <c>set</c> and <c>save</c>.</summary>
internal static class ParameterCommands
{
    public static Command Get()
    {
        var keys = new Argument<string[]>("KEY")
        {
            Description = "Keys or tables, such as control.kp, kp or protection. Default: all.",
        };
        var saved = new Option<bool>("--saved") { Description = "Read the set that the device starts with, not the one in use." };
        var file = new Option<string?>("--out")
        {
            Description = "Also write the whole set to this TOML file.",
            HelpName = "FILE",
        };
        return new ShellCommand("get", "Read the device's parameters.") { keys, saved, file }.Answers((parsed, link) =>
        {
            Parameter[] wanted = parsed.GetValue(keys) is { Length: > 0 } names ? [.. names.SelectMany(Select)] : Parameters.All;
            ParameterSet set = link.GetParameters(parsed.GetValue(saved));
            if (parsed.GetValue(file) is { } path)
            {
                AtomicFile.WriteText(
                    path.Length > 0 ? path : throw new InputException("--out is empty."), ParameterFile.Format(set));
            }

            return Values(wanted, set);
        });
    }

    public static Command Set()
    {
        var values = new Argument<string[]>("KEY=VALUE") { Description = "Such as control.kp=40, or kp=40." };
        var file = new Option<string?>("--file") { Description = "Take values from this TOML file first.", HelpName = "FILE" };
        var command = new ShellCommand("set", "Change parameters, all or none, until the device restarts.") { values, file };
        return command.Answers((parsed, link) =>
        {
            ParameterFile? loaded = parsed.GetValue(file) is { } path ? ParameterFile.Load(path) : null;
            var typed = ParameterFile.Of(
                Assignments(parsed.GetValue(values) ?? []).Select(text => TomlEntry.FromAssignment(text, "set")));
            if (loaded is { Skipped.Count: > 0 })
            {
                Console.Error.WriteLine(
                    $"warning: these keys belong to a scenario, and are left out: {string.Join(", ", loaded.Skipped)}");
            }

            // The last value of each key, so that any number of assignments fits one frame.
            (Parameter Parameter, long Value)[] changes =
                [.. (loaded?.Changes ?? []).Concat(typed.Changes).GroupBy(change => change.Parameter, (_, same) => same.Last())];
            link.SetParameters(
                changes.Length > 0 ? changes : throw new InputException("Give KEY=VALUE, as in control.kp=40, or --file."));
            Answer answer = Values(changes.Select(change => change.Parameter), link.GetParameters());
            InfoCommand.WarnIfTripped(link.Status());
            return answer;
        });
    }

    public static Command Save() =>
        new ShellCommand("save", "Make the parameters in use the ones that the device starts with.").Answers((_, link) =>
        {
            ParameterSet before = link.GetParameters(saved: true);
            link.SaveParameters();
            ParameterSet after = link.GetParameters(saved: true);
            Answer changed = Values(ParameterFile.Differences(before, after), after);
            return new Answer(
                new JsonObject { ["saved"] = true, ["changed"] = changed.Json }, $"Saved.\n{changed.Text}".TrimEnd());
        });

    /// <summary><c>set kp 40</c> and <c>set kp = 40</c> mean <c>set kp=40</c>.</summary>
    private static string[] Assignments(string[] words) => words switch
    {
        [var key, "=", var value] => [$"{key}={value}"],
        [var key, var value] when !$"{key}{value}".Contains('=', StringComparison.Ordinal) => [$"{key}={value}"],
        _ => words,
    };

    private static Parameter[] Select(string name) =>
        Parameters.All.Where(parameter => ParameterFile.TableOf(parameter) == name).ToArray() is { Length: > 0 } table
            ? table
            : [ParameterFile.Find(new TomlEntry(name, "", "get"))];

    private static Answer Values(IEnumerable<Parameter> which, ParameterSet set)
    {
        Parameter[] parameters = [.. which.Distinct()];
        return new Answer(
            new JsonObject(parameters.Select(p => KeyValuePair.Create(p.Key, (JsonNode?)ParameterText.ToJson(p, set.Get(p))))),
            string.Join('\n', parameters.Select(parameter => Validation.Named(set, parameter))));
    }
}
