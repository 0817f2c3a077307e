using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Judging;

/// <summary>
/// A real converter's terminal voltage and line current: space vectors in per unit, evenly spaced from time 0, offsets and all.
/// What else is known has the same spacing.
/// </summary>
internal sealed record Measurement(double StepS, Complex[] U, Complex[] I)
{
    /// <summary>The controller's. Without them, the current tells whether the converter is on.</summary>
    public ConverterFlags[]? Flags { get; init; }

    /// <summary>The largest bridge current since the value before. Without it, that of the line is taken.</summary>
    public double[]? Peak { get; init; }

    /// <summary>The controller's. Without it, the voltage's is taken.</summary>
    public double[]? FrequencyHz { get; init; }

    /// <summary>The rate at which it was sampled, which may be lower than that of these values.</summary>
    public double RateHz { get; init; } = 1 / StepS;

    /// <summary>Where it comes from, in a line.</summary>
    public string Description { get; init; } = "";

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double DurationS => (U.Length - 1) * StepS;

    /// <summary>The bridge's current, less what the filter's capacitor takes.</summary>
    public static Complex[] LineCurrent(IEnumerable<Complex> bridge, Complex[] u, double stepS, Scenario converter)
    {
        double capacitanceS = converter[Parameters.FilterC] / converter.Bases.Omega;
        Complex Capacitor(int n)
        {
            (int from, int to) = (Math.Max(0, n - 1), Math.Min(u.Length - 1, n + 1));
            return capacitanceS * (u[to] - u[from]) / (Math.Max(1, to - from) * stepS);
        }

        return [.. bridge.Select((i, n) => i - Capacitor(n))];
    }

    /// <summary>From the device's own scope. Its phase currents are the bridge's, of which the capacitor takes a part.</summary>
    public static Measurement Of(Capture capture, Scenario converter, string name)
    {
        float[]? Channel(string signal) => capture.Channels.FirstOrDefault(channel => channel.Name == signal)?.Values;
        Complex[]? Pair(string alpha, string beta) =>
            (Channel(alpha), Channel(beta)) is ({ } re, { } im) ? [.. re.Zip(im, (x, y) => new Complex(x, y))] : null;
        Complex[]? Phases(string prefix)
        {
            float[]?[] phases = [.. "abc".Select(phase => Channel(prefix + phase))];
            double Value(int k, int n) => phases[k]?[n] ?? -phases.Sum(other => other?[n] ?? 0);
            return phases.Count(phase => phase is null) > 1 ? null
                : [.. Enumerable.Range(0, capture.Samples)
                    .Select(n => SpaceVector.FromPhases(Value(0, n), Value(1, n), Value(2, n)))];
        }

        (Complex[]? u, Complex[]? bridge) = (Phases("u") ?? Pair("ua", "u_beta"), Phases("i"));
        Complex[]? line = u is null ? null
            : Pair("line_alpha", "line_beta") ?? (bridge is null ? null : LineCurrent(bridge, u, capture.StepS, converter));
        return line is null
            ? throw new InputException(
                $"{name} holds {string.Join(", ", capture.Channels.Select(channel => channel.Name))}. " +
                "To judge a capture, record ua, ub, uc, ia, ib and ic.")
            : new Measurement(capture.StepS, u!, line)
            {
                Peak = bridge?.Select(SpaceVector.LargestPhase).ToArray(),
                Description = $"{Path.GetFileName(name)}: a capture of the device's own sensors",
                Warnings = [.. capture.Doubts()],
            };
    }
}
