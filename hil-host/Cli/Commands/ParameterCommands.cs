using System.CommandLine;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc get</c>, <c>set</c> and <c>save</c>.</summary>
internal static class ParameterCommands
{
    public static Command Get()
    {
        var keys = new Argument<string[]>("KEY")
        {
            Description = "Keys or tables, such as control.kp, kp, p_ref_w or protection. Default: all.",
        };
        var saved = new Option<bool>("--saved") { Description = "Read the set that the device starts with, not the one in use." };
        var rejected = new Option<bool>("--rejected") { Description = "Read the saved set that failed at the start." };
        var file = new Option<string?>("--out")
        {
            Description = "Also write the whole set to this TOML file.",
            HelpName = "FILE",
        };
        var units = new UnitsOption();
        var command = new ShellCommand("get", "Read the device's parameters.") { keys, saved, rejected, file, units };
        return command.Answers((parsed, link) =>
        {
            ParameterSet set = link.GetParameters(
                parsed.GetValue(rejected) ? WhichSet.Rejected : parsed.GetValue(saved) ? WhichSet.Saved : WhichSet.Active);
            UnitSystem? asked = parsed.GetValue(units);
            bool physical = Units.For(set, asked).Physical;
            Spelling[] all = [.. KeyTable.Device.Parameters.Where(link.Knows).Select(p => Spelling.Of(p, physical))];
            Spelling[] wanted = parsed.GetValue(keys) is { Length: > 0 } names ? [.. names.SelectMany(n => Select(n, all))] : all;
            if (wanted.FirstOrDefault(key => !link.Knows(key.Parameter)) is { } lacking)
            {
                throw new InputException($"The device's firmware has no {lacking.Key}.");
            }

            if (parsed.GetValue(file) is { } path)
            {
                string text = ParameterFile.Format(set, asked);
                Warn.Of(File.Exists(path) && File.ReadAllText(path) != text ? EarlierResults.KeepFiles(path) : null);
                AtomicFile.WriteText(path, text);
            }

            return Values(wanted, set, asked);
        });
    }

    public static Command Set()
    {
        var values = new Argument<string[]>("KEY=VALUE") { Description = "Such as control.kp=40, kp=40 or p_ref_w=4kW." };
        var file = new Option<string?>("--file") { Description = "Take values from this TOML file first.", HelpName = "FILE" };
        var units = new UnitsOption();
        var command = new ShellCommand("set", "Change parameters, all or none, until the device restarts.")
        {
            values, file, units,
        };
        return command.Answers((parsed, link) =>
        {
            ParameterFile given = Typed(parsed.GetValue(values) ?? [], "set");
            given = parsed.GetValue(file) is { } path ? ParameterFile.Load(path).Then(given) : given;
            if (given.Given.Count == 0)
            {
                throw new InputException("Give KEY=VALUE, as in control.kp=40, or --file.");
            }

            Warn.Of(given.Skipped.Count == 0
                ? null
                : $"these keys belong to a scenario, and are left out: {string.Join(", ", given.Skipped)}");
            ParameterSet after = Apply(link, given);
            Warn.Of(InfoCommand.TripWarning(link.Status()));
            return Values(given.Given.GroupBy(i => i.Key.Parameter, (_, same) => same.Last().Key), after, parsed.GetValue(units));
        });
    }

    public static Command Save() =>
        new ShellCommand("save", "Make the parameters in use the ones that the device starts with.").Answers((_, link) =>
        {
            ParameterSet before = link.GetParameters(saved: true);
            link.SaveParameters();
            ParameterSet after = link.GetParameters(saved: true);
            Warn.Of(Protections.Weak(after).Select(phrase => $"{phrase}, and now stays so after a restart."));
            Answer changed = Values(ParameterFile.Differences(before, after).Select(p => PhysicalMarks.Given(after, p)), after);
            return new Answer(
                new JsonObject { ["saved"] = true, ["changed"] = changed.Json }, $"Saved.\n{changed.Text}".TrimEnd());
        });

    /// <summary>Assignments from the command line. <c>kp 40</c> and <c>kp = 40</c> mean <c>kp=40</c>.</summary>
    public static ParameterFile Typed(string[] words, string origin) => ParameterFile.Of((words switch
    {
        [var key, "=", var value] => [$"{key}={value}"],
        [var key, var value] when !$"{key}{value}".Contains('=', StringComparison.Ordinal) => [$"{key}={value}"],
        _ => words,
    }).Select(text => TomlEntry.FromAssignment(text, origin)));

    /// <summary>Sends the values, converted on the device's own rating. Returns the set that it then has.</summary>
    public static ParameterSet Apply(DeviceLink link, ParameterFile given)
    {
        ParameterSet before = link.GetParameters();
        IReadOnlyList<(Parameter, long)> changes = given.ChangesTo(before);
        try
        {
            link.SetParameters(changes);
        }
        catch (InputException refusal)
        {
            throw new InputException(Units.Explain(refusal.Message, given.Over(before)), refusal);
        }

        ParameterSet after = link.GetParameters();
        Warn.Of(given.Drift(before));
        Warn.Of(Protections.Weak(after).Except(Protections.Weak(before)).Select(phrase => $"{phrase}."));
        Warn.Of(SensorAdvice.Warnings(after).Except(SensorAdvice.Warnings(before)));
        return after;
    }

    private static Spelling[] Select(string name, Spelling[] all) =>
        all.Where(key => ParameterFile.TableOf(key.Parameter) == name).ToArray() is { Length: > 0 } table
            ? table
            : [KeyTable.Device.Find(name, new TomlEntry(name, "", "get"))];

    /// <summary>The text has each key as it was named, or in the units asked for. JSON always has the per-unit key too.</summary>
    private static Answer Values(IEnumerable<Spelling> keys, ParameterSet set, UnitSystem? asked = null)
    {
        Spelling[] named = [.. keys.Select(k => asked is null ? k : Spelling.Of(k.Parameter, asked == UnitSystem.Si)).Distinct()];
        IEnumerable<Shown> fields = named.SelectMany(key => new[] { Spelling.Of(key.Parameter, physical: false), key }).Distinct()
            .Select(Show);
        return new Answer(
            new JsonObject(fields.Select(field => KeyValuePair.Create(field.Key, (JsonNode?)field.Json))),
            string.Join('\n', named.Select(Show)));

        Shown Show(Spelling key) => new(key, set.Get(key.Parameter), Bases.Of(set));
    }
}
