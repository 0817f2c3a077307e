using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;
using static System.FormattableString;

namespace Dcvoc.Host.RealPower;

/// <summary>
/// A real converter as it was found, and tests made to fit it. Its own parameters stand in for the defaults. No file changes its
/// hardware or its protection, and no test list its bounds on the current and the line. Only <c>--set</c> does.
/// </summary>
/// <param name="own">The device's parameters.</param>
/// <param name="grid">Its source with the gates off, or null if it sees none, as behind an open contactor.</param>
/// <param name="dcPu">Its DC voltage.</param>
internal sealed class RealConverter(ParameterSet own, GridReading? grid, double dcPu)
{
    private const string Device = "the device";

    private readonly List<string> _kept = [];

    public ParameterSet Own => own;

    public GridReading? Grid => grid;

    public List<TomlEntry> Entries { get; } = [.. TomlEntry.FromSet(own, Device)];

    /// <summary>What the files that were fitted so far asked for in vain, or null.</summary>
    public string? Overruled => _kept.Count == 0 ? null
        : $"With real power the device keeps its own values of these: {string.Join("; ", _kept.Distinct())}. " +
            "`--set` or `dcvoc set` changes them.";

    /// <summary>The source is used at the frequency that it has. The DC voltage is for reports and simulations.</summary>
    private List<TomlEntry> Found => TomlEntry.FromAssignments(
        [
            .. grid is null ? [] : new[] { grid.Frequency(own.Number(Parameters.NominalHz)) },
            .. Keys.Dc.Allows(Parameter.Millionths(dcPu)) ? new[] { Invariant($"{Keys.Dc.Key}={dcPu:0.##}") } : [],
        ],
        "as measured");

    /// <summary>The scenario of the user's entries on this converter.</summary>
    public Scenario Fit(IEnumerable<TomlEntry> entries) => new([.. Entries, .. Allowed(entries, OfHardware), .. Found]);

    /// <summary>The lists on this converter, and the settings with which they would be the same in a simulation.</summary>
    public (List<TestList> Lists, List<TomlEntry> Settings) Fit(IEnumerable<string> lists, IEnumerable<TomlEntry> settings)
    {
        TomlEntry[] users = [.. Allowed(settings, OfHardware), .. Found];
        List<TomlEntry> common = Entries;
        List<TestList> fitted = [];
        foreach (string name in lists)
        {
            // What a list states for all of its tests would lose against the device's own value.
            Parameter?[] stated = [.. TomlEntry.Parse(TestList.Text(name), name).Select(ParameterOf)];
            List<TomlEntry> under = Entries.FindAll(entry => ParameterOf(entry) is { } p && (OfBench(p) || !stated.Contains(p)));
            common = [.. common.Intersect(under)];
            TestList list = TestList.Load(name, [.. under, .. users]);
            Scenario Own(Scenario test) => new([.. Allowed(test.Entries, OfBench, [.. under, .. users]), .. Found]);
            fitted.Add(list with { Tests = [.. list.Tests.Select(t => t with { Plan = new TestPlan(Own(t.Plan.Scenario)) })] });
        }

        return (fitted, [.. common, .. users]);
    }

    private static Parameter? ParameterOf(TomlEntry entry) => KeyTable.Scenario.TryFind(entry.Key)?.Parameter;

    /// <summary>Named by what may change, so that a new table is guarded at first. A law has its own table.</summary>
    private static bool OfHardware(Parameter p) => KeyTable.OnDevice(p)
        && (p == Parameters.NominalHz || p == Parameters.SampleRate
            || !(ParameterFile.TableOf(p) is "control" or "current_loop" or "forming" or "dc_loop"
                || LawInfo.All.Any(law => law.Table.Rows.Contains(p))));

    private static bool OfBench(Parameter p) =>
        OfHardware(p) || p == Parameters.IMax || p == Parameters.RMax || p == Keys.GridVoltage || p == Keys.GridFrequency;

    private List<TomlEntry> Allowed(IEnumerable<TomlEntry> entries, Func<Parameter, bool> guarded, TomlEntry[]? trusted = null)
    {
        List<TomlEntry> allowed = [];
        foreach (TomlEntry entry in entries)
        {
            if (entry.Origin is "--set" or Device || trusted?.Contains(entry) == true
                || KeyTable.Scenario.TryFind(entry.Key) is not { } key || !guarded(key.Parameter))
            {
                allowed.Add(entry);
            }
            else if (KeyTable.OnDevice(key.Parameter) && key.Read(entry, Bases.Of(own)) != own.Get(key.Parameter)
                && trusted?.Any(other => other.Origin != Device && ParameterOf(other) == key.Parameter) != true)
            {
                _kept.Add($"{key.Key} = {key.Text(own.Get(key.Parameter), Bases.Of(own))}, not {entry.Text}");
            }
        }

        return allowed;
    }
}
