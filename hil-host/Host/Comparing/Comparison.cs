using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Comparing;

/// <summary>Runs and captures on the same axes.</summary>
internal sealed partial class Comparison
{
    private readonly IReadOnlyList<Compared> _all;
    private readonly List<Difference> _differences;
    private readonly List<Plotted> _signals;
    private readonly bool _physical;

    /// <summary>Beside a capture or a measurement, time 0 is the trigger or the event.</summary>
    private readonly double[] _originsS;
    private readonly double _fromS;
    private readonly double _toS;

    public Comparison(IReadOnlyList<Compared> all, UnitSystem? units, double? fromS, double? toS, string[]? labels = null)
    {
        if (labels is not null && labels.Length != all.Count)
        {
            throw new InputException($"There are {all.Count} results, and --label gives {labels.Length}. Give one for each.");
        }

        _all = all;
        _physical = units is null ? all.All(one => one.Physical) : units == UnitSystem.Si;
        if (_physical && all.FirstOrDefault(one => one.Bases is null) is { } unrated)
        {
            throw new InputException($"{unrated.Name} does not say its converter's rating, so it can be drawn only in per unit.");
        }

        _differences = Differences.Of(all, _physical);
        Labels = labels ?? Differences.Labels(all, _differences);
        bool onlyRuns = all.All(one => one.IsRun);
        bool aligned = all.Any(one => one.IsMeasured || !one.IsRun);
        _originsS = [.. all.Select(one => aligned ? one.EventS() : 0)];
        List<Compared> leading = [.. all.Where(one => onlyRuns || !one.IsRun)];
        List<(double FromS, double ToS)> spans =
        [
            .. all.Zip(_originsS).Where(item => !aligned || item.First.IsMeasured || !item.First.IsRun)
                .Select(item => (item.First.StartS - item.Second, item.First.EndS - item.Second)),
        ];
        (_fromS, _toS) = (fromS ?? spans.Min(span => span.FromS), toS ?? spans.Max(span => span.ToS));
        if (!(_fromS < _toS) || !double.IsFinite(_toS - _fromS) || !all.Where((one, n) => Indices(n).Skip(1).Any()).Any())
        {
            throw new InputException(
                $"There is nothing to draw from {_fromS} to {_toS} s. " +
                $"The data is from {spans.Min(span => span.FromS):0.######} to {spans.Max(span => span.ToS):0.######} s.");
        }

        // A signal is drawn if two have it, or if it is a run's own.
        IEnumerable<string> columns = leading.SelectMany(one => one.Signals.Keys).Distinct();
        _signals = onlyRuns
            ? [.. Plotted.OfRun.Where(signal => columns.Contains(signal.Column))]
            : [.. columns.Where(column => all.Count(one => one.Signals.ContainsKey(column)) >= Math.Min(2, all.Count))
                .Select(Named)];
        if (_signals.Count == 0)
        {
            throw new InputException("No two of these have a signal in common. " +
                string.Join(' ', all.Select(one => $"{one.Name} has {string.Join(", ", one.Signals.Keys)}.")));
        }

        Warnings =
        [
            .. all.SelectMany(one => one.Warnings.Select(warning => $"{one.Name}: {warning}")),
            .. all.Where((one, n) => !Indices(n).Any() || !_signals.Any(signal => one.Signals.ContainsKey(signal.Column)))
                .Select(one => $"{one.Name} has none of these signals in this stretch of time, and is not drawn."),
            .. all.Where(one => aligned && one.IsRun && one.Events() is [])
                .Select(one => $"{one.Name} has no event to align it at, and starts at time 0."),
            .. all.Where(one => one.Settings.Count == 0).Select(one => $"{one.Name} does not say its settings."),
        ];
    }

    public string[] Labels { get; }

    public List<string> Warnings { get; }

    /// <summary>Each one's step responses, under "When" and <see cref="RunFacts.StepHeader"/>, after its label.</summary>
    public IEnumerable<string[]> StepRows(bool? physical = null) =>
        from one in _all.Index()
        let units = new Units(RunReport.System((physical ?? _physical) && one.Item.Bases is not null), one.Item.Bases ?? default)
        from step in Steps(one.Item).Index()
        orderby step.Index
        select (string[])[Labels[one.Index], step.Item.When, .. RunFacts.StepCells(step.Item.Signal, step.Item.Response, units)];

    public HtmlPage Page()
    {
        var page = new HtmlPage(string.Join(" against ", Labels.Take(4)) + (Labels.Length > 4 ? " and more" : ""));
        HtmlPage Table(string ifEmpty, string[] header, List<IEnumerable<string?>> rows) => rows.Count == 0
            ? page.Paragraph(ifEmpty)
            : page.Table(header, rows.Select(row => row.Select(text => new Cell(text ?? "none"))));

        page.Warnings(Warnings).Figures(_signals.Select(signal => (signal.Caption, Draw(signal)))).Paragraph(RunReport.PaleLines);
        page.Heading("What is compared").Table(["Label", "From", "Verdict"], _all.Select((one, n) =>
            new Cell[] { Labels[n], one.Name, one.Verdict ?? "a capture" }));
        page.Heading("Settings that differ");
        Table(
            "None that are known.", ["Key", .. _all.Select(one => one.Name)],
            [.. _differences.Select(d => d.Values.Prepend(d.Key))]);
        void StepTable(bool physical) =>
            Table("No signal makes a step.", ["Label", "When", .. RunFacts.StepHeader], [.. StepRows(physical)]);
        page.Heading("Step responses");
        if (_all.All(one => one.Bases is not null))
        {
            return page.InBothUnits(_physical, StepTable);
        }

        StepTable(physical: false);
        return page;
    }

    private static Plotted Named(string column)
    {
        string unit = column.Split('_')[^1] switch { "pu" => "pu", "hz" => "Hz", _ => "" };
        string name = unit.Length > 0 && column.Length > 3 ? column[..^3] : column;
        return Plotted.OfRun.FirstOrDefault(signal => signal.Column == column)
            ?? new Plotted(column, name, name, unit, unit == "pu" ? Quantity.Named(column) : null);
    }

    /// <summary>The names of signals that alternate, and so have neither a mean worth drawing nor a step.</summary>
    [GeneratedRegex("(^|_)([ui]?[abc]|alpha|beta|adc[0-9]*)(_|$)")]
    private static partial Regex Wave();

    /// <summary>What a run measured itself. Otherwise each signal that steps at the trigger or the first event.</summary>
    private static IEnumerable<(string When, Plotted Signal, StepResponse Response)> Steps(Compared one)
    {
        if (one.Steps is not null)
        {
            return
                from steps in one.Steps
                where steps.Main() is not null
                select ($"{steps.When}", Plotted.Of(steps.When.Main), steps.Main());
        }

        (double atS, double untilS) = one.IsRun ? one.Events().FirstOrDefault() : (0, one.EndS);
        int Index(double timeS) => (int)Math.Clamp(Math.Ceiling(((timeS - one.StartS) / one.GapS) - 1e-6), 0, one.Samples);

        // A level trigger comes in the middle of a step, so a capture's first value is taken well before it.
        (int first, int at, int end) = one.IsRun
            ? (Index(atS - StepMeter.BeforeS), Index(atS), Index(untilS))
            : (0, Index(atS) / 2, one.Samples);
        double earlyS = (Index(atS) - at) * one.GapS;
        return
            from column in one.Signals
            let signal = Named(column.Key)
            where first < at && at < end && !Wave().IsMatch(column.Key) && (!one.IsRun || Plotted.OfRun.Contains(signal))
            let ripples = Trend(one, signal, 0, Enumerable.Range(at, end - at), 1).Ripples
            let mean = new SlidingMean(ripples ? one.CycleS / one.GapS / 2 : 1)
            let response = StepResponse.Of(
                [.. column.Value[first..end].Select(value => mean.Add(value).Real)], one.GapS, at - first, signal.LeastRipple,
                one.IsRun ? Timing.FilterRingS : 0)
            where response is not null && Math.Abs(response.Final - response.Initial) >= signal.LeastRipple
            select (one.IsRun ? $"First event, at {atS:0.######} s" : "Trigger", signal,
                response.Ramped(
                    one.RampS(signal)) with
                { SettlingS = response.SettlingS - earlyS, ResponseS = response.ResponseS - earlyS });
    }

    private static Trend Trend(Compared one, Plotted signal, double originS, IEnumerable<int> indices, double spanS)
    {
        double[] edges = [.. one.Events().SelectMany(span => new[] { span.StartS - originS, span.EndS - originS })];
        var trend = new Trend(
            new Resolution(spanS / Resolution.Slices, one.GapS, one.CycleS, edges),
            Wave().IsMatch(signal.Column) ? double.PositiveInfinity : signal.LeastRipple);
        float[] values = one.Signals[signal.Column];
        foreach (int index in indices)
        {
            trend.Add(one.StartS + (index * one.GapS) - originS, values[index]);
        }

        return trend;
    }

    /// <summary>The samples inside the drawn stretch of time.</summary>
    private IEnumerable<int> Indices(int n) => Enumerable.Range(0, _all[n].Samples).Where(index =>
        _all[n].StartS + (index * _all[n].GapS) - _originsS[n] is var timeS && timeS >= _fromS - 1e-9 && timeS <= _toS + 1e-9);

    private string Draw(Plotted signal)
    {
        (Chart chart, double[] factors) = signal.Chart([.. _all.Select(one => one.Bases)], _physical);
        (chart.X.Minimum, chart.X.Maximum) = (_fromS, _toS);
        Results.Trend.Draw(chart, [.. _all.Select((one, n) => (
            (string?)Labels[n],
            one.Signals.ContainsKey(signal.Column) ? Trend(one, signal, _originsS[n], Indices(n), _toS - _fromS) : null,
            factors[n]))]);

        // Only events that all share are tinted, and only those that end.
        IEnumerable<(double, double)> shared = _all.Zip(_originsS, (one, originS) => one.Events()
            .Where(span => span.EndS < one.EndS).Select(span => (From: span.StartS - originS, To: span.EndS - originS)))
            .Aggregate((some, others) => some.Where(a => others.Any(b => double.Hypot(a.From - b.From, a.To - b.To) < 0.005)));
        return RunCharts.Shaded(chart, shared).ToSvg();
    }
}
