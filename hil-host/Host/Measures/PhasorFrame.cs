using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>
/// What turns a window's space vectors into phasors. In a simulation that is the source's angle. An island, a recording and a
/// measurement have only the terminal voltage to go by.
/// </summary>
/// <param name="plan">The test.</param>
/// <param name="before">The window before the events.</param>
/// <param name="final">The window at the end.</param>
internal sealed class PhasorFrame(TestPlan plan, Window before, Window final)
{
    /// <summary>How far a real grid's frequency may stray in an event from what it is before and after.</summary>
    private const double WanderHz = 0.005;

    private readonly GridSource _source = new(plan.Scenario);
    private readonly double _gapS = plan.SampleEvery * plan.StepS;

    /// <summary>
    /// The line current. Where the waveform ripples by design, each value is a mean over a cycle. Elsewhere nothing is smoothed.
    /// </summary>
    public List<Complex> Phasors(Window window, bool againstVoltage = false)
    {
        if (window.Samples.Count == 0)
        {
            return [];
        }

        Complex[] rotors = Rotors(window);
        Complex back = againstVoltage || plan.Measured
            ? Complex.FromPolarCoordinates(1, -Fundamental.Fit(Voltages(window), rotors).Positive.Phase)
            : 1;
        double length = Math.Min(PositiveSequence.Ripples(plan) ? Cycle(window) : 1, rotors.Length);
        var mean = new SlidingMean(length);
        List<Complex> phasors = [.. window.Samples.Zip(rotors, (s, rotor) => mean.Add(s.I * back * Complex.Conjugate(rotor)))];
        return phasors[((int)Math.Ceiling(length - GridSource.Slack) - 1)..];
    }

    /// <summary>The means. Where the waveform ripples they are over whole half cycles, in which that ripple cancels.</summary>
    public Levels? Levels(Window window)
    {
        int count = window.Samples.Count;
        double half = count == 0 ? 0 : Cycle(window) / 2;
        List<Sample> samples = count > half && PositiveSequence.Ripples(plan)
            ? window.Samples[^Math.Min(count, (int)Math.Round(Math.Floor((count + 0.5) / half) * half))..]
            : window.Samples;
        return count == 0 ? null : new Levels(
            samples.Average(s => s.Voltage), samples.Average(s => s.Current),
            samples.Average(s => s.Power.Real), samples.Average(s => s.Power.Imaginary));
    }

    /// <summary>Null in under half a cycle, where the two sequences look alike.</summary>
    public Sequences? Sequences(Window window, double negativeGain) =>
        window.Samples.Count >= Cycle(window) / 2 && Rotors(window) is var rotors
            ? Measures.Sequences.Of(
                Fundamental.Fit(Voltages(window), rotors), Fundamental.Fit([.. window.Samples.Select(s => s.I)], rotors),
                negativeGain)
            : null;

    private static Complex[] Voltages(Window window) => [.. window.Samples.Select(s => s.U)];

    /// <summary>In samples.</summary>
    private double Cycle(Window window) => 1 / (_source.FrequencyAt(window.FromS) * _gapS);

    private Complex[] Rotors(Window window)
    {
        Complex[] rotors = [.. window.Samples.Select(s => _source.RotorAt(s.TimeS))];
        if (!(plan.Recorded || plan.Measured || plan.Scenario.IslandedAt(window.FromS)) || Slip(window) is not { } slip)
        {
            return rotors;
        }

        // A converter that slips in a sag takes its terminal voltage along, and must not pass for settled.
        if (plan.Measured && (Slip(before), Slip(final)) is ({ } first, { } last))
        {
            double wander = Math.Tau * WanderHz * _gapS;
            slip = Math.Clamp(slip, Math.Min(first, last) - wander, Math.Max(first, last) + wander);
        }

        return Fundamental.Turned(rotors, slip);
    }

    private double? Slip(Window window) => window.Samples.Count >= 2 * Cycle(window)
        ? Fundamental.Slip(Voltages(window), [.. window.Samples.Select(s => _source.RotorAt(s.TimeS))])
        : null;
}
