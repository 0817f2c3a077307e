using System.Numerics;
using System.Text;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>The analysis of a whole scenario, as <c>dcvoc check</c> shows it.</summary>
internal sealed class Check
{
    public const int FormatVersion = 1;

    private const int EigenvaluesInText = 5;

    /// <summary>Over the switching rate. Below it, the sampled ripple has added under 0.1 pu to the peak voltage.</summary>
    private const double HighestResonance = 0.2;

    private readonly Lazy<double?> _ringing;
    private readonly int _conditions;

    /// <summary>Settings refused for their stability alone are analysed too. Any other refusal throws.</summary>
    public Check(Scenario scenario)
    {
        scenario.With($"{Parameters.StabilityCheck.Key}=false").Validate();
        Refusal = scenario.Refusal();
        _ringing = new(() => Ringing.PeakPu(scenario));
        LawModel model = Condition.Healthy(scenario).Model;
        Scenario running = scenario.WithoutEvents(e => e.Kind == EventKind.Stop);
        Finding[] own = [.. Condition.Of(running).Select(Finding.Of)];
        Finding[] across = [.. GridRange.Conditions(running).Select(Finding.Of)];
        Findings = [.. own, .. across.Where(finding => finding.Verdict != Verdict.Stable)];
        _conditions = own.Length + across.Length;
        Range = GridRange.ToCheck(scenario);
        string line = $"of SCR {Figures.Rounded(scenario[Keys.Scr])} and X/R {Figures.Rounded(scenario[Keys.XOverR])}";
        Coverage = Range is not null ? $"Checked on the default line, and on {Range.Lines(scenario).Count} across {Range}."
            : GridRange.HasNoLine(scenario)
            ? $"Checked only on the default line, {line}. Give yours as grid.scr and grid.x_over_r, or many in [range]."
            : $"Checked on one line, {line}.";
        Cures = Stable ? [] : Analysis.Cures.For(scenario);
        Epsilon = model.Epsilon(scenario.Control);
        DeviceMargin = model.DeviceMargin(scenario.Control);
        Warnings = [.. LeftOut(scenario)];
    }

    /// <summary>Why the firmware would not take these settings, or null.</summary>
    public string? Refusal { get; }

    /// <summary>The healthy grid first. After the scenario's own come those in the <see cref="Range"/> that fail.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    /// <inheritdoc cref="GridRange.ToCheck"/>
    public GridRange? Range { get; }

    /// <summary>Which lines the conclusion holds for, in a sentence.</summary>
    public string Coverage { get; }

    /// <inheritdoc cref="Cures.For"/>
    public IReadOnlyList<string[]> Cures { get; }

    /// <summary>k_plli/k_p², which the proof of stability needs to be small.</summary>
    public double? Epsilon { get; }

    /// <summary>The margin by which the device accepts a set point: at 1 pu of voltage, for r_max and no reactance.</summary>
    public double? DeviceMargin { get; }

    /// <inheritdoc cref="Ringing.PeakPu"/>
    public double? StopPeakPu => _ringing.Value;

    public bool Stable => Findings.All(finding => finding.Verdict == Verdict.Stable);

    /// <summary>What the scenario has that the analysis leaves out.</summary>
    public IReadOnlyList<string> Warnings { get; }

    public string Conclusion => Stable
        ? "Stable in every condition" + (Refusal is null ? "." : ", but the firmware refuses these settings.")
        : $"Not stable in {Findings.Count(finding => finding.Verdict != Verdict.Stable)} of {_conditions} conditions. "
            + (Cures.Count > 0
                ? "Any one of these lines makes all stable:"
                : "No small change mends it. Try a smaller set point, or start from `dcvoc check --propose`.");

    /// <summary>Each cure as it is typed.</summary>
    public IEnumerable<string> CureLines => Cures.Select(cure => string.Join(' ', cure.Select(change => $"--set {change}")));

    public string ToJson() => Names.ToJson(new
    {
        FormatVersion,
        Stable,
        Refusal,
        Epsilon,
        DeviceMarginPu = DeviceMargin,
        StopPeakPu,
        Range = Range is null ? null : new
        {
            ScrMin = Range.LeastScr,
            ScrMax = Range.MostScr,
            XOverRMin = Range.LeastXOverR,
            XOverRMax = Range.MostXOverR,
        },
        Conditions = Findings.Select(finding => new
        {
            finding.Condition.Name,
            finding.Verdict,
            finding.Explanation,
            Notes = finding.Notes(),
            SourcePu = finding.Condition.Source,
            FrequencyHz = finding.Condition.Hz,
            RPu = finding.Condition.Line.Real,
            XPu = finding.Condition.Line.Imaginary,
            CouplingRPu = finding.Condition.Scenario.Coupling.Real,
            CouplingXPu = finding.Condition.Scenario.Coupling.Imaginary,
            Equilibrium = finding.Point is not { } point ? null : new
            {
                UPu = point.U.Magnitude,
                IPu = point.I.Magnitude,
                PPu = point.Power.Real,
                QPu = point.Power.Imaginary,
                LoadAngleDeg = double.RadiansToDegrees(point.U.Phase),
                DcNeededPu = finding.DcNeeded,
                point.Limited,
                point.RidingThrough,
            },
            MarginPu = finding.Point?.Margin,
            MarginForRMaxPu = finding.MarginForRMax,
            Eigenvalues = finding.Eigenvalues.Select(s => new { Re = s.Real, Im = s.Imaginary }),
        }),
        Cures,
        Warnings,
    })!.ToJsonString(Names.Json);

    /// <summary>Null if there is no figure.</summary>
    public string? StopNote(Units? units = null) => StopPeakPu is not { } peak ? null
        : $"An immediate stop or a trip at this set point rings the terminal to {peak:0.00} pu"
            + (units is { Physical: true } ? $", or {peak * Math.Sqrt(3) * units.Bases.PeakV:0} V peak between lines." : ".");

    public string ToText(Units? units = null)
    {
        var text = new StringBuilder();
        if (Epsilon is { } epsilon && DeviceMargin is { } margin)
        {
            Line($"epsilon = k_plli/kp^2 = {epsilon:0.####}. The device's own margin, for r_max_pu, is {Margin(margin)}.");
            Line("");
        }

        foreach (Finding finding in Findings)
        {
            Condition c = finding.Condition;
            Line($"{c.Name}: {c.Source:0.###} pu at {c.Hz:0.##} Hz behind {Impedance(c.Line)}"
                + (c.Scenario.Coupling == 0 ? "" : $", and {Impedance(c.Scenario.Coupling)} of filter and transformer"));
            if (finding.Point is { } point)
            {
                Line($"  equilibrium  u {Figures.PerUnit(point.U.Magnitude)}, i {Figures.PerUnit(point.I.Magnitude)}, "
                    + $"p {Figures.PerUnit(point.Power.Real)}, q {Figures.PerUnit(point.Power.Imaginary)} pu"
                    + (point.RidingThrough ? ", riding through" : ""));
                if (units is { Physical: true })
                {
                    Line($"               {units.Text(point.U.Magnitude, Quantity.Voltage)}, "
                        + $"{units.Text(point.I.Magnitude, Quantity.Current)}, "
                        + $"{units.Text(Math.Round(point.Power.Real, 4), Quantity.Power)}, "
                        + $"{units.Text(Math.Round(point.Power.Imaginary, 4) + 0.0, Quantity.ReactivePower)}");
                }

                Line($"  margin       {Margin(point.Margin)} on this line"
                    + (finding.MarginForRMax is { } worst ? $", {Margin(worst)} for r_max_pu" : ""));
                Line($"  eigenvalues  {string.Join(", ", finding.Eigenvalues.Take(EigenvaluesInText).Select(Eigenvalue))} 1/s, "
                    + $"the slowest of {finding.Eigenvalues.Count}");
            }

            Line($"  {string.Join("\n  ", finding.Notes().Prepend(finding.Explanation))}\n");
        }

        if (StopNote(units) is { } note)
        {
            Line(note + "\n");
        }

        Line(Coverage);
        Line(Conclusion);
        foreach (string cure in CureLines)
        {
            Line("  " + cure);
        }

        return text.ToString();

        void Line(string line) => text.Append(line).Append('\n');
    }

    private static IEnumerable<string> LeftOut(Scenario scenario)
    {
        if (scenario.HasNetwork || scenario.HasDcLink || scenario[Parameters.DcLoop] != 0)
        {
            yield return "Only the first converter is analysed: alone on its line, at its set point, "
                + "and with a stiff DC voltage.";
        }

        double lc = scenario[Parameters.FilterL] * scenario[Keys.InductorFactor]
            * scenario[Parameters.FilterC] * scenario[Keys.CapacitorFactor];
        double resonanceHz = scenario[Parameters.NominalHz] / Math.Sqrt(lc);
        if (lc > 0 && resonanceHz * scenario.Control.StepS > HighestResonance)
        {
            yield return $"The filter's inductor and capacitor resonate at {resonanceHz:0} Hz, over a fifth of the switching "
                + "rate. The samples then carry a ripple that is not analysed here, and that can distort a weak grid's voltage "
                + "until the converter trips. Try the switching plant, and raise control.sample_rate_hz or enlarge the filter.";
        }
    }

    private static string Impedance(Complex z) => $"{z.Real:0.###} + {z.Imaginary:0.###}j";

    private static string Margin(double value) =>
        value >= Equilibrium.LargestMargin ? "unbounded" : $"{Figures.PerUnit(value)} pu";

    private static string Eigenvalue(Complex s) =>
        $"{Figures.Rounded(s.Real)}" + (s.Imaginary < 1e-6 ? "" : $" +/- {Figures.Rounded(s.Imaginary)}j");
}
