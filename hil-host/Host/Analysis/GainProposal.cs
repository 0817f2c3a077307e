using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using static Dcvoc.Host.Analysis.ConverterFile;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// Parameters for a converter and a range of grids. It tries sets of gains, from the default ones to slower and more
/// cautious ones, and takes the first that the analysis finds stable everywhere in the range with room to spare.
/// Among sets that are equally fast, it prefers one that keeps the harmonic current within its limit, or else the lowest.
/// Gains that the scenario states are tried before all these, so a proposal from a proposal changes nothing.
/// </summary>
internal sealed class GainProposal
{
    /// <summary>A set must stay stable with its outer and inner gains raised by this factor.</summary>
    private const double Reserve = 1.4;

    /// <summary>The least rate of decay, in 1/s, of a mode that oscillates faster than <see cref="RingingHz"/>.</summary>
    private const double LeastDecay = 10;

    private const double RingingHz = 2;

    private static readonly double[] s_sources = [1, 0.8, 0.5, 0.2];
    private static readonly double[] s_outerFactors = [1, 0.7, 0.5, 0.33, 0.2];
    private static readonly double[] s_forwardFactors = [1, 0.85, 0.65, 0.45];
    private static readonly double[] s_cornerFactors = [1, 0.33, 1.6];
    private static readonly double[] s_innerFactors = [1, 0.7, 1.3, 0.5];
    private static readonly Parameter[] s_innerGains = [Parameters.Bandwidth, Parameters.FeedForward, Parameters.ForwardHz];

    private readonly GridRange _range;
    private readonly Scenario _start;
    private readonly List<string> _warnings = [];

    /// <summary>The hardware, law, set point, limit, rule and first gains to try are those of <paramref name="start"/>.</summary>
    public GainProposal(GridRange range, Scenario start)
    {
        _range = range;
        _start = start;

        // The range is checked before anything is worked out from it.
        _ = range.Lines(start);
        double rMax = RMaxFor(range.MostResistance + start.Coupling.Real);
        Scenario basis = WithLevels(start).With([.. range.Entries, Entry(Parameters.RMax, rMax, start.Bases)]);
        if (basis.Refusal() is { } refusal)
        {
            Problem = $"The firmware would refuse the set for these grids. {refusal}";
        }
        else if (Search(basis) is { } found)
        {
            Result = found;
            Distortion = DistortionOf(found.Control, Grids(found));
            Warn(found);
        }
        else
        {
            Problem = Diagnose(basis);
        }
    }

    /// <summary>The scenario with the hardware and the gains in it, or null with a <see cref="Problem"/>.</summary>
    public Scenario? Result { get; }

    /// <summary>The result's largest harmonic current on these grids, as <see cref="Harmonics"/> works it out.</summary>
    public double? Distortion { get; }

    public string? Problem { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The bound to tell the controller for a line of this resistance.</summary>
    public static double RMaxFor(double resistance) => (1.25 * resistance) + 0.1;

    /// <summary>A third of the filter's characteristic impedance, in per unit: the usual resistor for its capacitor.</summary>
    public static double DampingFor(ParameterSet set) => set.Number(Parameters.FilterC) == 0
        ? 0
        : Math.Sqrt(set.Number(Parameters.FilterL) / set.Number(Parameters.FilterC)) / 3;

    /// <summary>The converter's file, which serves as a scenario and as a parameter file.</summary>
    public string ToToml(UnitSystem? units = null) =>
        $"# For {_range}. 1 pu is {Figures.Rounded(_start.Bases.PowerW, 4)} VA and {Figures.Rounded(_start.Bases.Ohm, 4)} ohm.\n"
        + Format(Found, _start, Units.For(Found, units ?? UnitSystem.Si));

    public string ToJson() => Names.ToJson(new
    {
        Check.FormatVersion,
        Parameters = Listed(UnitSystem.Pu, KeyTable.OnDevice),
        Physical = Listed(UnitSystem.Si, _ => true),
        BaseOhm = _start.Bases.Ohm,
        DcPu = Result?[Keys.Dc],
        DistortionPu = Distortion,
        Problem,
        Warnings,
    })!.ToJsonString(Names.Json);

    private Scenario Found => Result ?? throw new InvalidOperationException(Problem);

    /// <summary>The current loop and the law's own gains, each made faster by a factor.</summary>
    private static Scenario Scaled(Scenario scenario, double inner, double outer)
    {
        double highest = 0.99 * Tuning.LargestCurrentKp * scenario[Parameters.NominalHz] / scenario[Parameters.FilterL];
        return scenario.With(
        [
            Entry(Parameters.Bandwidth, Math.Min(inner * new Tuning(scenario.Control).BandwidthHz, highest)),
            .. Condition.Healthy(scenario).Model.OuterGains
                .Select(gain => Entry(gain.Key, Math.Pow(outer, gain.Power) * scenario[gain.Key])),
        ]);
    }

    /// <summary>The sets around the default current loop. Much feed-forward comes first, since it keeps peaks low.</summary>
    private static IEnumerable<Scenario> Candidates(Scenario basis, double outer)
    {
        Scenario usual = basis.With(s_innerGains.Select(key => new TomlEntry(key.Key, key.Format(key.Default), "The default")));
        return from forward in s_forwardFactors
               from corner in s_cornerFactors
               from inner in s_innerFactors
               select Scaled(usual, inner, outer).With(
               [
                   Entry(Parameters.FeedForward, forward * usual[Parameters.FeedForward]),
                   Entry(Parameters.ForwardHz, corner * CornerHz(new Tuning(usual.Control))),
               ]);
    }

    private static double DistortionOf(ParameterSet control, List<Condition> grids) =>
        grids[0].Solve() is { } point
            ? Harmonics.Distortion(grids[0] with { Control = control }, point, grids.Select(grid => grid.Line))
            : 0;

    private static double CornerHz(Tuning tuning) => -Math.Log(1 - tuning.ForwardFilter) / (Math.Tau * tuning.StepS);

    private static bool IsDamped(Finding finding) => finding.Verdict == Verdict.Stable
        && finding.Eigenvalues.All(s => s.Imaginary < Math.Tau * RingingHz || s.Real < -LeastDecay);

    private Dictionary<string, JsonNode>? Listed(UnitSystem units, Func<Parameter, bool> which) =>
        Result is null
            ? null
            : KeysOf(Found).Where(which).Select(key => Units.For(Found, units).Show(key, Found.Value(key)))
                .ToDictionary(shown => shown.Key, shown => shown.Json);

    private List<Condition> Grids(Scenario scenario) =>
    [
        .. from line in _range.Lines(scenario)
           from source in s_sources
           select Condition.Healthy(line.Scenario) with { Name = $"{line.Name} and a source of {source} pu", Source = source },
    ];

    private Scenario? Search(Scenario basis)
    {
        // No gain moves an operating point, so each is solved once. The condition that failed last is tried first.
        List<Condition> grids = Grids(basis);
        List<(Condition Grid, OperatingPoint? Point)> points = [.. grids.Select(grid => (grid, grid.Solve()))];

        // Fast outer gains come first, for the grid codes.
        IEnumerable<Scenario> candidates = s_outerFactors.SelectMany(outer => Candidates(basis, outer)
            .Where(candidate => candidate.Refusal() is null)
            .OrderBy(candidate => Math.Max(DistortionOf(candidate.Control, grids), Harmonics.Limit)));
        Scenario stated = Scaled(basis, 1, 1).With([Entry(Parameters.ForwardHz, CornerHz(new Tuning(basis.Control)))]);
        if (s_innerGains.Any(key => basis.Value(key) != key.Default) && stated.Refusal() is null)
        {
            candidates = candidates.Prepend(stated);
        }

        return points.Any(at => at.Point is null) ? null : candidates.FirstOrDefault(candidate =>
            Everywhere(candidate, IsDamped)
            && Everywhere(Scaled(candidate, Reserve, 1), finding => finding.Verdict == Verdict.Stable)
            && Everywhere(Scaled(candidate, 1, Reserve), finding => finding.Verdict == Verdict.Stable));

        bool Everywhere(Scenario candidate, Func<Finding, bool> good)
        {
            ParameterSet control = candidate.Control;
            int failed = points.FindIndex(at => !good(Finding.At(at.Grid with { Control = control }, at.Point)));
            if (failed > 0)
            {
                (points[0], points[failed]) = (points[failed], points[0]);
            }

            return failed < 0;
        }
    }

    private string Diagnose(Scenario basis)
    {
        List<Finding> findings = [.. Grids(basis).Select(Finding.Of)];
        if (findings.Find(finding => finding.Verdict is not (Verdict.Stable or Verdict.Unstable)) is { } hopeless)
        {
            return $"No gains help at {hopeless.Condition.Name}. {hopeless.Explanation}";
        }

        double usual = DampingFor(basis.Control);
        double damping = new[] { usual, 2 * usual }.FirstOrDefault(resistor =>
            resistor > basis[Parameters.FilterDamping] && resistor <= 5
            && Search(basis.With([Entry(Parameters.FilterDamping, resistor)])) is not null);
        Finding worst = findings.MaxBy(finding => finding.Eigenvalues[0].Real)!;
        return $"No set of gains is stable with room to spare for {_range}. "
            + (worst.Verdict == Verdict.Unstable ? $"With the default ones, at {worst.Condition.Name}: {worst.Explanation} " : "")
            + (damping > 0
                ? $"A resistor in series with each capacitor mends it: --damping {Figures.Rounded(damping * basis.Bases.Ohm)}."
                : "Narrow the range of grids, or raise the inductance or the sample rate.");
    }

    private void Warn(Scenario found)
    {
        _warnings.AddRange(SensorAdvice.Warnings(found.Control));
        if (Distortion > Harmonics.Limit)
        {
            _warnings.Add($"With {Harmonics.Source}, the current has up to {100 * Distortion:0.#}% of distortion on these grids. "
                + "A larger inductor, a smaller capacitor or a larger damping resistor lowers it.");
        }

        IEnumerable<Finding> healthy = Grids(found).Where(grid => grid.Source == 1).Select(Finding.Of);
        if (healthy.FirstOrDefault(finding => finding.Point!.RidingThrough) is { } weak)
        {
            _warnings.Add($"At {weak.Condition.Name} it rests in ride-through, at {weak.Point!.U.Magnitude:0.000} pu, "
                + $"and delivers {weak.Point.Power.Real:0.000} pu.");
        }

        if (found[Keys.Dc] > found[Parameters.DcMin] && found[Keys.Dc] < found[Parameters.DcMax])
        {
            _warnings.AddRange(s_sources.Select(retained => TripIn(found, retained)).OfType<string>().Take(1));
        }
        else
        {
            _warnings.Add($"The DC voltage is {found[Keys.Dc]} pu, so it trips unless you change protection.dc_min_pu = "
                + $"{found[Parameters.DcMin]} or protection.dc_max_pu = {found[Parameters.DcMax]}.");
        }
    }

    /// <summary>Eigenvalues say nothing of the current's first peak in a sag, so that is simulated.</summary>
    private string? TripIn(Scenario found, double retained)
    {
        Scenario sag = Condition.Steady(found, found.Control).With(
            "duration_s=1.6", "output.period_s=0.1", "event.at_s=1.2", "event.duration_s=0.2", $"event.retained_pu={retained}");
        foreach ((string name, Scenario scenario) in _range.Lines(sag))
        {
            SampleList samples = [];
            Rig.InProcess.Run(new TestPlan(scenario), samples);
            if (samples[^1].Flags.Trip is not Trip.None and Trip trip)
            {
                string when = retained == 1 ? "as it starts" : $"in a sag to {retained} pu";
                return $"Simulated at {name}, it trips ({Names.Words(trip)}) {when}, "
                    + $"with a peak of {samples.Max(sample => sample.PeakCurrent):0.00} pu. "
                    + "A larger inductor, a higher sample rate or a smaller set point lowers the peak.";
            }
        }

        return null;
    }
}
