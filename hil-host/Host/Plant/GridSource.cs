using System.Numerics;
using System.Runtime.CompilerServices;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>The voltage behind the line, as a scenario's events make it.</summary>
internal sealed class GridSource
{
    /// <summary>An event on the instant of a step takes effect in that step, whatever the rounding.</summary>
    public const double Slack = 1e-9;

    private const int TableLength = 256;

    private static readonly Complex[] s_rotors =
        [.. Enumerable.Range(0, TableLength).Select(at => Complex.FromPolarCoordinates(1, Math.Tau * at / TableLength))];

    private readonly Stretch[] _stretches;
    private Stretch _latest;

    public GridSource(Scenario scenario)
    {
        List<Ramp> ramps = [.. scenario.Events.Where(e => e.Kind == EventKind.Frequency).SelectMany(Ramps)];
        var stretches = new List<Stretch>();
        IEnumerable<double> returned = scenario.Events.SelectMany(e => e.Occurrences.Select(s => s.EndS + e[GridEvent.Return]));
        IEnumerable<double> ends = ramps.Select(r => r.EndS).Concat(returned.Where(double.IsFinite));
        double[] starts = [.. scenario.Edges(_ => true).Concat(ends).Append(0).Distinct().Order()];
        foreach ((double start, double end) in starts.Zip(starts.Skip(1).Append(starts[^1] + 1)))
        {
            (Complex positive, Complex negative) = Sequences(scenario, start, start);
            (Complex lastPositive, Complex lastNegative) = Sequences(scenario, start, end);
            GridEvent[] active = [.. scenario.Events.Where(e => e.ActiveAt(start))];
            stretches.Add(new Stretch(
                start,
                stretches.Count == 0 ? 0 : stretches[^1].Turns(start),
                scenario[Keys.GridFrequency] + ramps.Sum(r => r.HzAt(start)),
                ramps.Where(r => r.StartS <= start && start < r.EndS).Sum(r => r.DeltaHz / (r.EndS - r.StartS)),
                positive,
                negative,
                [.. active.Where(e => e.Kind == EventKind.Harmonic && e[GridEvent.Order] % 3 != 0)
                    .Select(e => (e[GridEvent.Order] * (e[GridEvent.Order] % 3 == 1 ? 1 : -1), e[GridEvent.Magnitude]))])
            {
                Slope = (lastPositive, lastNegative) == (positive, negative)
                    ? null
                    : new Slope((lastPositive - positive) / (end - start), (lastNegative - negative) / (end - start)),
            });
        }

        _stretches = [.. stretches.Select((s, at) => s with { EndS = stretches.ElementAtOrDefault(at + 1)?.StartS ?? s.EndS })];
        _latest = _stretches[0];
    }

    /// <summary>The times at which its course changes, from 0 on.</summary>
    public IEnumerable<double> Starts => _stretches.Select(stretch => stretch.StartS);

    /// <summary>The step in which something that happens at this time takes effect.</summary>
    public static long StepAt(double timeS, double stepS) => (long)Math.Ceiling((timeS - Slack) / stepS);

    /// <summary>The space vector.</summary>
    public Complex At(double timeS)
    {
        Stretch stretch = Find(timeS);
        double turns = stretch.Turns(timeS);
        Complex rotor = Rotor(turns);
        Complex value = (stretch.Positive * rotor) + Complex.Conjugate(stretch.Negative * rotor);
        if (stretch.Slope is { } slope)
        {
            value += (timeS - stretch.StartS) * ((slope.Positive * rotor) + Complex.Conjugate(slope.Negative * rotor));
        }

        foreach ((double order, double magnitude) in stretch.Harmonics)
        {
            value += magnitude * Rotor(order * turns);
        }

        return value;
    }

    /// <summary><see cref="At"/> for some steps in a row. While nothing changes, each follows from the two before it.</summary>
    public void Fill(long firstStep, double stepS, Span<Complex> values)
    {
        Stretch stretch = Find(firstStep * stepS);
        if (stretch is not { HzPerS: 0, Slope: null, Harmonics: [] }
            || ((firstStep + values.Length) * stepS) + Slack >= stretch.EndS)
        {
            for (int at = 0; at < values.Length; at++)
            {
                values[at] = At((firstStep + at) * stepS);
            }

            return;
        }

        // Whatever the two sequences, α and β are each a sine: x(n + 1) = 2·cos(ω·T)·x(n) − x(n − 1).
        double twice = 2 * Rotor(stretch.Hz * stepS).Real;
        (Complex last, Complex next) = (At(firstStep * stepS), At((firstStep + 1) * stepS));
        foreach (ref Complex value in values)
        {
            (value, last, next) = (last, next, SpaceVector.Scaled(next, twice) - last);
        }
    }

    /// <summary>e^(jθ) of the source without its dips and jumps: dividing by it turns a space vector into a phasor.</summary>
    public Complex RotorAt(double timeS) => Rotor(Find(timeS).Turns(timeS));

    /// <summary>The positive sequence, as a phasor.</summary>
    public Complex PositiveAt(double timeS)
    {
        Stretch stretch = Find(timeS);
        return stretch.Positive + ((timeS - stretch.StartS) * (stretch.Slope?.Positive ?? 0));
    }

    /// <summary>The negative sequence, as phase a's phasor.</summary>
    public Complex NegativeAt(double timeS)
    {
        Stretch stretch = Find(timeS);
        return stretch.Negative + ((timeS - stretch.StartS) * (stretch.Slope?.Negative ?? 0));
    }

    public double FrequencyAt(double timeS)
    {
        Stretch stretch = Find(timeS);
        return stretch.Hz + (stretch.HzPerS * (timeS - stretch.StartS));
    }

    /// <summary>The nearest entry of a table, turned on by a series. It is exact to rounding, and faster than a sine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Rotor(double turns)
    {
        double nearest = Math.Round(turns * TableLength);
        double x = ((turns * TableLength) - nearest) * (Math.Tau / TableLength);
        double x2 = x * x;
        var rest = new Complex(
            1 - (x2 * (0.5 - (x2 * ((1.0 / 24) - (x2 * (1.0 / 720)))))), x - (x * x2 * ((1.0 / 6) - (x2 * (1.0 / 120)))));
        return s_rotors[double.ConvertToIntegerNative<long>(nearest) & (TableLength - 1)] * rest;
    }

    /// <summary>The two sequences at a time in the stretch that starts at <paramref name="startS"/>.</summary>
    private static (Complex Positive, Complex Negative) Sequences(Scenario scenario, double startS, double timeS)
    {
        (Complex positive, Complex negative) = (scenario[Keys.GridVoltage], 0);
        foreach (GridEvent e in scenario.Events.Where(e => e.Kind <= EventKind.PhaseJump))
        {
            double returnS = e[GridEvent.Return];
            foreach ((_, double endS) in e.Occurrences.Where(span => span.StartS <= startS && startS < span.EndS + returnS))
            {
                double back = startS < endS ? 0 : (timeS - endS) / returnS;
                (double u1, double u2) = e.Kind == EventKind.Sag
                    ? GridEvent.DipSequences((int)e[GridEvent.Type], double.Lerp(e[GridEvent.Retained], 1, back))
                    : (e.Kind == EventKind.Swell ? e[GridEvent.Voltage] : 1, 0);
                Complex jump = Complex.FromPolarCoordinates(1, startS < endS ? double.DegreesToRadians(e[GridEvent.Jump]) : 0);
                (positive, negative) = (((u1 * positive) + (u2 * negative)) * jump, ((u2 * positive) + (u1 * negative)) * jump);
            }
        }

        return (positive, negative);
    }

    /// <summary>An event that ends ramps back from wherever it had got to.</summary>
    private static IEnumerable<Ramp> Ramps(GridEvent e)
    {
        double delta = e[GridEvent.Delta];
        double fullS = e[GridEvent.Rate] == 0 ? 0 : Math.Abs(delta) / e[GridEvent.Rate];
        double lengthS = Math.Min(fullS, e.DurationS);
        delta *= fullS == 0 ? 1 : lengthS / fullS;
        foreach ((double start, double end) in e.Occurrences)
        {
            yield return new Ramp(start, start + lengthS, delta);
            if (double.IsFinite(end))
            {
                yield return new Ramp(end, end + lengthS, -delta);
            }
        }
    }

    private Stretch Find(double timeS) =>
        _latest is var latest && latest.StartS <= timeS + Slack && timeS + Slack < latest.EndS ? latest : Search(timeS);

    private Stretch Search(double timeS)
    {
        int at = 0;
        while (at < _stretches.Length - 1 && timeS + Slack >= _stretches[at].EndS)
        {
            at++;
        }

        return _latest = _stretches[at];
    }

    private sealed record Ramp(double StartS, double EndS, double DeltaHz)
    {
        public double HzAt(double timeS) =>
            timeS >= EndS ? DeltaHz : timeS <= StartS ? 0 : DeltaHz * (timeS - StartS) / (EndS - StartS);
    }

    /// <summary>The change of each sequence in a second.</summary>
    private sealed record Slope(Complex Positive, Complex Negative);

    /// <summary>A stretch in which nothing changes but the frequency and a returning voltage, at constant rates.</summary>
    private sealed record Stretch(
        double StartS, double StartTurns, double Hz, double HzPerS,
        Complex Positive, Complex Negative, (double, double)[] Harmonics)
    {
        public double EndS { get; init; } = double.PositiveInfinity;

        public Slope? Slope { get; init; }

        public double Turns(double timeS) => StartTurns + ((timeS - StartS) * (Hz + (HzPerS * (timeS - StartS) / 2)));
    }
}
