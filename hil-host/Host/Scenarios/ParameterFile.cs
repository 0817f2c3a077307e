using System.Text;
using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>
/// Values for some of the device's parameters, from TOML or the command line. The keys are a scenario's, so a saved
/// file runs as a scenario, and a scenario loads here: <see cref="Skipped"/> lists its keys that no device has.
/// </summary>
internal sealed record ParameterFile(IReadOnlyList<(Parameter Parameter, long Value)> Changes, IReadOnlyList<string> Skipped)
{
    public static ParameterFile Load(string path) => Parse(TextFile.Read(path), path);

    public static ParameterFile Parse(string toml, string source)
    {
        List<TomlEntry> entries = [.. TomlEntry.Parse(toml, source).Where(entry => !Scenario.IsFormatVersion(entry))];
        ILookup<bool, TomlEntry> ofScenario = entries.ToLookup(entry =>
            entry.Key.StartsWith("event.", StringComparison.Ordinal) || Keys.All.Any(key => key.Key == entry.Key));
        if (ofScenario[false].GroupBy(Find).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw twice.Last().Error($"{twice.Key.Key} is given twice.");
        }

        return ofScenario[false].Any()
            ? new ParameterFile(Of(ofScenario[false]).Changes, [.. ofScenario[true].Select(entry => entry.Key)])
            : throw new InputException($"{source}: it holds no parameter of the device, such as kp under [control].");
    }

    public static ParameterFile Of(IEnumerable<TomlEntry> entries) => new(
        [.. entries.Select(entry => (Parameter: Find(entry), Entry: entry))
            .Select(item => (item.Parameter, ParameterText.Parse(item.Parameter, item.Entry)))],
        []);

    /// <summary>
    /// The parameter with the entry's key. The table may be left out, as in <c>kp</c>, where that leaves no doubt.
    /// </summary>
    public static Parameter Find(TomlEntry entry) =>
        Parameters.All.Where(p => p.Key.EndsWith($".{entry.Key}", StringComparison.Ordinal)).ToArray() is [var only]
            ? only
            : ParameterText.Find(Parameters.All, entry.Key, entry);

    public static string TableOf(Parameter parameter) => parameter.Key.Split('.')[0];

    /// <summary>The whole set as a file, with each parameter's range beside it.</summary>
    public static string Format(ParameterSet set)
    {
        var text = new StringBuilder($"# Parameters of a dcvoc device.\nformat_version = {Scenario.FormatVersion}\n");
        foreach (IGrouping<string, Parameter> table in Parameters.All.GroupBy(TableOf))
        {
            text.Append("\n[").Append(table.Key).Append("]\n");
            foreach (Parameter parameter in table)
            {
                string value = ParameterText.ToJson(parameter, set.Get(parameter)).ToJsonString();
                string line = $"{parameter.Key[(table.Key.Length + 1)..]} = {value}";
                text.Append(line.PadRight(31)).Append(" # ").Append(parameter.Range()).Append('\n');
            }
        }

        return text.ToString();
    }

    /// <summary>The parameters whose values are not the same in both sets.</summary>
    public static Parameter[] Differences(ParameterSet a, ParameterSet b) => [.. Parameters.All.Where(p => a.Get(p) != b.Get(p))];

    /// <summary>A copy of the set with these changes.</summary>
    public ParameterSet Over(ParameterSet set)
    {
        ParameterSet changed = set.Copy();
        foreach ((Parameter parameter, long value) in Changes)
        {
            changed.Set(parameter, value);
        }

        return changed;
    }
}
