using System.Globalization;
using System.Text;
using Dcvoc.Files.Export;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>
/// A sweep as CSV. Each row starts with its point and its law. Scripts rely on the order: add columns at the end.
/// </summary>
internal static class SweepTables
{
    private static readonly (string Name, Func<PointResult, object?> Of)[] s_point =
    [
        ("settled", r => r.Settled), ("recovered", r => r.Recovered), ("in_band", r => r.InBand), ("trip", r => r.Trip),
        ("movement_pu", r => r.MovementPu), ("recovery_error_pu", r => r.RecoveryErrorPu), ("i_peak_pu", r => r.PeakCurrentPu),
        ("u_pu", r => r.VoltagePu), ("reactive_current_pu", r => r.ReactiveCurrentPu), ("demand_pu", r => r.DemandPu),
        ("refusal", r => r.Refusal), ("steady_before", r => r.SteadyBefore), ("phase_peak_pu", r => r.PhasePeakPu),
        ("negative_current_pu", r => r.Sequences?.NegativeCurrentPu), ("negative_demand_pu", r => r.Sequences?.NegativeDemandPu),
        ("negative_angle_deg", r => r.Sequences?.NegativeAngleDeg),
    ];

    private static readonly (string Name, Func<PointStep, object?> Of)[] s_edge =
    [
        ("event", s => s.When.Event), ("edge", s => s.When.Edge), ("at_s", s => s.When.AtS), ("signal", s => s.When.Main),
    ];

    private static readonly (string Name, Func<PointStep, object?> Of)[] s_step =
        [("rise_s", s => s.RiseS), ("settling_s", s => s.SettlingS), ("overshoot_percent", s => s.OvershootPercent)];

    /// <summary>
    /// A row for each run, with the response to its first event. Physical units add a twin for each column in per unit.
    /// </summary>
    public static string Points(Sweep sweep, bool physical)
    {
        var twins = s_point.Where(c => physical && c.Name.EndsWith("_pu", StringComparison.Ordinal))
            .Select(c => (c.Name, c.Of, Quantity: c.Name == "u_pu" ? Quantity.Voltage
                : c.Name.Contains("peak", StringComparison.Ordinal) ? Quantity.PeakCurrent : Quantity.Current)).ToList();
        IEnumerable<object?> Twins(PointResult r) =>
            twins.Count > 0 && sweep.Plan.ScenarioOf(r.Job).Bases is var bases
                ? twins.Select(c => (object?)((double?)c.Of(r) * c.Quantity.OnePu(bases)))
                : [];
        IEnumerable<object?> FirstStep(PointResult r) => s_step.Select(c => r.Steps is [var first, ..] ? c.Of(first) : null);
        object?[] Compound(PointResult r) =>
            sweep.Plan.CompoundOf(r.Job) is var (kind, settings) ? [kind, string.Join(' ', settings)] : [];
        return Table(
            sweep,
            s_point.Select(c => c.Name).Concat(s_step.Select(c => c.Name))
                .Concat(twins.Select(c => c.Name[..^2] + c.Quantity.Suffix))
                .Concat(sweep.Plan.Compound ? ["compound", "compound_settings"] : []),
            r => [[.. s_point.Select(c => c.Of(r)), .. FirstStep(r), .. Twins(r), .. Compound(r)]]);
    }

    /// <summary>A row for each start and end of an event in each run. A rise that is not the law's adds a column.</summary>
    public static string Steps(Sweep sweep)
    {
        (string Name, Func<PointStep, object?> Of)[] columns =
            sweep.Results.Any(r => r.Steps.Any(step => step.LimitedBy is not null))
                ? [.. s_edge, .. s_step, ("limited_by", step => step.LimitedBy)]
                : [.. s_edge, .. s_step];
        return Table(sweep, columns.Select(c => c.Name), r => r.Steps.Select(step => columns.Select(c => c.Of(step)).ToArray()));
    }

    private static string Table(Sweep sweep, IEnumerable<string> names, Func<PointResult, IEnumerable<object?[]>> rows)
    {
        SweepPlan plan = sweep.Plan;
        var text = new StringBuilder();
        text.AppendJoin(',', plan.Axes.Select(axis => CsvText.Field(axis.Key)).Append("law").Concat(names)).Append('\n');
        foreach (PointResult result in sweep.Results)
        {
            IEnumerable<string> point = plan.Axes.Zip(plan.PointOf(result), (axis, value) =>
                Si.Parse(value, "") is not null ? value : axis.Number(value) is { } number ? $"{number:G12}" : Cell(value));
            foreach (object?[] row in rows(result))
            {
                text.AppendJoin(',', point.Append(Cell(plan.LawOf(result))).Concat(row.Select(Cell))).Append('\n');
            }
        }

        return text.ToString();
    }

    private static string Cell(object? value) => value switch
    {
        bool verdict => verdict ? "1" : "0",
        Enum name => Names.Of(name),
        IFormattable number => number.ToString("0.#####", CultureInfo.InvariantCulture),
        _ => CsvText.Field($"{value}"),
    };
}
