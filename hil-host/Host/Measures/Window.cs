using System.Numerics;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>Mean values over a window, in per unit.</summary>
internal sealed record Levels(double UPu, double IPu, double PPu, double QPu)
{
    /// <summary>Positive supports the voltage.</summary>
    public double ReactiveCurrentPu => UPu > 1e-3 ? QPu / UPu : 0;
}

/// <summary>The samples of a short stretch of a run, from its start up to but not including its end.</summary>
internal sealed class Window(double fromS, double toS)
{
    private const double Slack = 1e-9;

    public double FromS => fromS;

    public double ToS => toS;

    public List<Sample> Samples { get; } = [];

    public Levels? Levels => Samples.Count == 0
        ? null
        : new Levels(
            Samples.Average(s => s.U.Magnitude), Samples.Average(s => s.I.Magnitude),
            Samples.Average(s => s.Power.Real), Samples.Average(s => s.Power.Imaginary));

    public void Offer(in Sample sample)
    {
        if (sample.TimeS >= fromS - Slack && sample.TimeS < toS - Slack)
        {
            Samples.Add(sample);
        }
    }

    /// <summary>The line current against the source's angle, each value the mean of <paramref name="average"/> samples.</summary>
    public List<Complex> Phasors(Func<double, Complex> rotor, double average)
    {
        var mean = new SlidingMean(Math.Min(average, Samples.Count));
        List<Complex> phasors = [.. Samples.Select(s => mean.Add(s.I * Complex.Conjugate(rotor(s.TimeS))))];
        return [.. phasors.Skip(Math.Min((int)Math.Ceiling(average - Slack), phasors.Count) - 1)];
    }

    /// <summary>Null for a window under half a cycle, in which the two sequences look alike.</summary>
    public Sequences? Sequences(Func<double, Complex> rotor, double samplesPerCycle, double negativeGain)
    {
        Complex[] rotors = [.. Samples.Select(s => rotor(s.TimeS))];
        Fundamental Fit(Func<Sample, Complex> of) => Fundamental.Fit([.. Samples.Select(of)], rotors);
        return Samples.Count < samplesPerCycle / 2 ? null : Measures.Sequences.Of(Fit(s => s.U), Fit(s => s.I), negativeGain);
    }
}
