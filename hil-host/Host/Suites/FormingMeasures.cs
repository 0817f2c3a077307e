using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Suites;

/// <summary>What the tests of a grid-forming converter measure. Null means that the run gives no ground for it.</summary>
/// <param name="test">The test.</param>
/// <param name="samples">Its samples as they are.</param>
/// <param name="positive">The same as means over half a cycle, where they ripple.</param>
internal sealed class FormingMeasures(SuiteTest test, List<Sample> samples, List<Sample> positive)
{
    /// <summary>The time after a phase jump in which its power is looked for.</summary>
    private const double JumpS = 0.1;

    /// <summary>The time of a frequency ramp over which its energy counts as inertia.</summary>
    private const double InertiaS = 0.5;

    private readonly Moments _moments = new(test.Plan);
    private readonly Timing _timing = new(test.Plan.SampleEvery * test.Plan.StepS, Timing.FilterRingS);

    private Occurrence Event => _moments.Event;

    /// <summary>The furthest that the active power rests from where the droop puts it, at the terminal's own frequency.</summary>
    public double? OffPowerDroopPu() => Worst((rest, control) =>
    {
        double turns = rest.Zip(rest.Skip(1), (a, b) => (b.U / a.U).Phase).Sum() / Math.Tau;
        double offHz = (turns / (rest[^1].TimeS - rest[0].TimeS)) - test.Plan.NominalHz;
        return rest.Average(s => s.Power.Real) - control.Number(Parameters.PRef) + (offHz / test[Limits.Droop]);
    }, samples);

    public double? OffVoltageDroopPu() => Worst(
        (rest, control) => rest.Average(s => s.U.Magnitude) - control.Number(Parameters.FormingVoltage)
            + (test[Limits.VoltageDroop] * (rest.Average(s => s.Power.Imaginary) - control.Number(Parameters.QRef))),
        positive);

    public double? SwingPu() => Worst((rest, _) => rest.Max(s => s.Power.Real) - rest.Min(s => s.Power.Real), positive);

    public double? OutsideS() => Judge.Between(positive, Event.StartS, double.PositiveInfinity) is [_, ..] after
        ? _timing.GapS * after.Count(s => s.U.Magnitude < test[Limits.VoltageMin] || s.U.Magnitude > test[Limits.VoltageMax])
        : null;

    /// <summary>The most power against a phase jump that lasts longer than the filter rings.</summary>
    public double? OpposingPu()
    {
        double[] opposing = Opposing();
        int length = 1 + (int)Math.Round(Timing.FilterRingS / _timing.GapS);
        return Enumerable.Range(0, Math.Max(0, opposing.Length - length)).Max(n => (double?)opposing[n..(n + length)].Min());
    }

    public double? OpposingS() => Opposing() is not [_, ..] opposing ? null
        : _timing.FirstHeld<double>(opposing, power => power >= 0.9 * test[Limits.Opposing]) is { } index ? _timing.At(index)
        : double.PositiveInfinity;

    /// <summary>A machine with the constant H gives 2H·rate/f₀ of extra power.</summary>
    public double? InertiaConstantS() => Event.Event is { Kind: EventKind.Frequency } ramp && ramp[GridEvent.Rate] > 0
        ? Against(ramp[GridEvent.Delta], InertiaS).Average(power => (double?)power)
            * test.Plan.NominalHz / 2 / ramp[GridEvent.Rate]
        : null;

    private double[] Opposing() => Event.Event is { Kind: EventKind.PhaseJump } jump ? Against(jump[GridEvent.Jump], JumpS) : [];

    /// <summary>The change of the active power from the event on, counted against a change of the grid with this sign.</summary>
    private double[] Against(double change, double lengthS)
    {
        double before = Judge.Before(samples, Event.StartS, s => s.Power.Real);
        Sample[] after = double.IsNaN(before) ? [] : Judge.Between(samples, Event.StartS, Event.StartS + lengthS);
        return [.. after.Select(s => Math.Sign(change) * (before - s.Power.Real))];
    }

    /// <summary>Over the rests: the last window of each long stretch from one edge of an event to the next.</summary>
    private double? Worst(Func<Sample[], ParameterSet, double> error, List<Sample> of)
    {
        double[] edges = [.. _moments.All.SelectMany(e => new[] { e.StartS, e.EndS }).Append(test.Plan.EndS).Order()];
        List<Sample[]> rests =
        [
            .. from stretch in edges.Zip(edges.Skip(1))
               where stretch.Second - stretch.First > Moments.RestS - GridSource.Slack
               select Judge.Between(of, stretch.Second - Moments.WindowS, stretch.Second),
        ];
        return rests.Any(rest => rest.Length < 2 || !rest[^1].Flags.Switching) ? null
            : rests.Max(rest => (double?)Math.Abs(error(rest, test.Plan.Scenario.ControlAt(rest[0].TimeS))));
    }
}
