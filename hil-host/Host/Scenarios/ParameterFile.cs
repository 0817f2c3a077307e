using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>
/// Values for some of the device's parameters, from TOML or the command line. The keys are a scenario's, so a saved
/// file runs as a scenario, and a scenario loads here: <see cref="Skipped"/> lists its keys that no device has.
/// </summary>
/// <param name="Given">In order. Of two for one parameter, the later wins.</param>
internal sealed record ParameterFile(IReadOnlyList<(Spelling Key, TomlEntry Entry)> Given, IReadOnlyList<string> Skipped)
{
    public static ParameterFile Load(string path) => Parse(TextFile.Read(path), path);

    public static ParameterFile Parse(string toml, string source)
    {
        List<TomlEntry> entries = [.. TomlEntry.Parse(toml, source).Where(entry => !Scenario.IsFormatVersion(entry))];
        ILookup<bool, TomlEntry> ofScenario = entries.ToLookup(entry =>
            entry.Key.Split('.') is ["event" or "converter", _, ..] || Scenario.IsColumns(entry)
            || (KeyTable.Device.TryFind(entry.Key) is null && KeyTable.Scenario.TryFind(entry.Key) is not null));
        ParameterFile file = ofScenario[false].Any()
            ? Of(ofScenario[false]) with { Skipped = [.. ofScenario[true].Select(entry => entry.Key)] }
            : throw new InputException($"{source}: it holds no parameter of the device, such as kp under [control].");

        // A converter described physically has the nominal frequency that it would have in a run of the same file.
        if (file.Given.Any(item => item.Key.Physical) && file.Given.All(item => item.Key.Parameter != Parameters.NominalHz)
            && entries.Find(entry => KeyTable.Lookup(entry.Key)?.Parameter == Keys.GridFrequency) is { } grid)
        {
            string nominal = Parameter.Decimal(Scenario.NominalFor(ParameterText.Parse(Keys.GridFrequency, grid)));
            return file.Then(Of([new TomlEntry(Parameters.NominalHz.Key, nominal, grid.Origin)]));
        }

        return file;
    }

    /// <summary>From one command line or request. The range of a physical value waits for the device's rating.</summary>
    public static ParameterFile Of(IEnumerable<TomlEntry> entries)
    {
        List<(Spelling Key, TomlEntry Entry)> given = [.. entries.Select(e => (KeyTable.Device.Find(e.Key, e), e))];
        KeyTable.RefuseTwins(given.Select(item => item.Entry with { Key = item.Key.Key }));
        given.ForEach(item => item.Key.Read(item.Entry, Bases.Of(new ParameterSet())));
        return new ParameterFile(given, []);
    }

    public static string TableOf(Parameter parameter) => parameter.Key.Split('.')[0];

    /// <summary>The whole set as a file, with each range beside its value. With no units asked for, each is as given.</summary>
    public static string Format(ParameterSet set, UnitSystem? units = null, IEnumerable<TomlLine>? more = null) =>
        "# Parameters of a dcvoc device.\n" + TomlWriter.Format((
            from parameter in KeyTable.Device.Parameters
            let given = PhysicalMarks.Has(set, parameter) ? UnitSystem.Si : UnitSystem.Pu
            let shown = Units.For(set, units ?? given).Show(parameter, set)
            select TomlLine.Of(shown, shown.Range)).Concat(more ?? []));

    /// <summary>The parameters that users see whose values are not the same in both sets.</summary>
    public static Parameter[] Differences(ParameterSet a, ParameterSet b) =>
        [.. KeyTable.Device.Parameters.Where(p => a.Get(p) != b.Get(p))];

    /// <summary>These values, and then those.</summary>
    public ParameterFile Then(ParameterFile later) => new([.. Given, .. later.Given], [.. Skipped, .. later.Skipped]);

    /// <summary>
    /// A copy of the set with these changes. If they move the bases, what the set was given in physical units stays
    /// physically the same, and the rest keeps its per-unit value.
    /// </summary>
    public ParameterSet Over(ParameterSet set)
    {
        ParameterSet changed = set.Copy();
        foreach ((Spelling key, TomlEntry entry) in Given.Where(item => Bases.Keys.Contains(item.Key.Parameter)))
        {
            changed.Set(key.Parameter, key.Read(entry, default));
        }

        Bases bases = Bases.Of(changed);
        IEnumerable<(Spelling Key, TomlEntry Entry)> kept = bases == Bases.Of(set)
            ? []
            : Of(TomlEntry.FromSet(set, "As the device has it")).Given.Where(item => item.Key.Physical);
        List<(Spelling Key, TomlEntry Entry, long Value)> values =
        [
            .. kept.Concat(Given).GroupBy(item => item.Key.Parameter, (_, same) => same.Last())
                .Select(item => (item.Key, item.Entry, item.Key.Read(item.Entry, bases))),
        ];
        Spelling.CheckRanges(values, bases);
        foreach ((Spelling key, _, long value) in values)
        {
            changed.Set(key.Parameter, value);
            PhysicalMarks.Set(changed, key.Parameter, key.Physical);
        }

        return changed;
    }

    /// <summary>What to send a device that has this set: each value that is given, then each that follows from them.</summary>
    public IReadOnlyList<(Parameter Parameter, long Value)> ChangesTo(ParameterSet set)
    {
        ParameterSet changed = Over(set);
        IEnumerable<Parameter> following = Parameters.All.Where(p => set.Get(p) != changed.Get(p));
        return [.. Given.Select(item => item.Key.Parameter).Union(following).Select(p => (p, changed.Get(p)))];
    }

    /// <summary>A warning if these changes alter what the set's per-unit hardware values mean physically, or null.</summary>
    public string? Drift(ParameterSet set)
    {
        ParameterSet changed = Over(set);
        string[] moved =
        [
            .. from parameter in KeyTable.Device.Parameters.Except(Given.Select(item => item.Key.Parameter))
               where TableOf(parameter) is "filter" or "sensor" || parameter == Parameters.DcMax
               let before = Units.For(set, UnitSystem.Si).Show(parameter, set)
               let after = Units.For(changed, UnitSystem.Si).Show(parameter, changed)
               where before.Value == after.Value && before.Text != after.Text
               select $"{after} (was {before.Text})",
        ];
        return moved.Length == 0
            ? null
            : "These were not given in physical units, so they keep their per-unit values and now mean " +
                $"{string.Join(", ", moved)}.";
    }
}
