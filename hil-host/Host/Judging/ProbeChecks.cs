using System.Numerics;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Judging;

/// <summary>
/// Sentences on probes that look wrongly connected. They rest on this: before an event, a converter and its grid are balanced.
/// </summary>
internal static class ProbeChecks
{
    /// <summary>The negative sequence over the positive. One reversed probe of three makes it 2, and a dead one 0.5.</summary>
    private const double MostUnbalance = 0.15;

    /// <summary>A smaller current, in per unit, may be mostly the filter's, and noise.</summary>
    private const double LeastCurrentPu = 0.1;

    private const int MostCycles = 100;

    /// <summary><paramref name="amps"/> is 1 pu of current in the file's measure.</summary>
    public static IEnumerable<string> Of(Waveforms waves, double rateHz, double amps)
    {
        foreach (Channel channel in waves.Voltages.Clipped.Concat(waves.Currents.Clipped))
        {
            yield return $"Channel {channel} looks clipped, so peaks and powers come out too low. Choose a wider range.";
        }

        Complex[] rotors = [.. Enumerable.Range(0, (int)Math.Round(rateHz / waves.FrequencyHz))
            .Select(n => Complex.FromPolarCoordinates(1, Math.Tau * waves.FrequencyHz * n / rateHz))];
        Fundamental[]? u = FirstSteady(waves.Voltages, rateHz, rotors, 0);
        Fundamental[]? i = FirstSteady(waves.Currents, rateHz, rotors, LeastCurrentPu * amps);
        string?[] faults = [Fault(waves.Voltages, u, "voltage", "--channels"), Fault(waves.Currents, i, "current", "--currents")];
        foreach (string fault in faults.OfType<string>())
        {
            yield return fault;
        }

        if (faults is [null, null] && i is not null && Backwards(i) != waves.Reversed)
        {
            (string what, string option) = waves.Reversed ? ("voltage", "--channels") : ("current", "--currents");
            yield return $"Two {what} probes look swapped: the voltages and the currents turn in opposite directions, so the " +
                $"powers mean nothing. Give their order with {option}.";
        }
        else if (faults is [null, null] && waves.Reversed)
        {
            yield return "The phase order is A-C-B, so b and c are swapped in the results.";
        }
    }

    /// <summary>Why the power before the event is not what the scenario asks for, or null.</summary>
    public static string? OfPower(Complex power, Scenario scenario)
    {
        var asked = new Complex(scenario[Parameters.PRef], scenario[Parameters.QRef]);
        double apartDeg = Math.Abs(double.RadiansToDegrees((power * Complex.Conjugate(asked)).Phase));
        return Math.Min(power.Magnitude, asked.Magnitude) < LeastCurrentPu || apartDeg < 95 ? null
            : $"The current probes look {(apartDeg > 150 ? "reversed" : "swapped, each by one phase")}: at first p is " +
                $"{power.Real:0.00} pu and q is {power.Imaginary:0.00} pu, where the set points are {asked.Real:0.##} and " +
                $"{asked.Imaginary:0.##}. Mend that with --currents, in which a minus inverts one, or state the true set points.";
    }

    private static Fundamental Sum(IEnumerable<Fundamental> parts) =>
        parts.Aggregate((a, b) => new Fundamental(a.Positive + b.Positive, a.Negative + b.Negative));

    private static double Size(Fundamental x) => Math.Max(x.Positive.Magnitude, x.Negative.Magnitude);

    private static double Unbalance(Fundamental x) => Math.Min(x.Positive.Magnitude, x.Negative.Magnitude) / Size(x);

    private static bool Backwards(Fundamental[] parts) => Sum(parts).Negative.Magnitude > Sum(parts).Positive.Magnitude;

    /// <summary>Each probe's share of the space vector, in the first cycle that is large enough and like the next.</summary>
    private static Fundamental[]? FirstSteady(Probes probes, double rateHz, Complex[] rotors, double least)
    {
        double[][] samples = [.. probes.Channels.Select((_, k) => probes.Samples(k, rateHz))];
        List<Fundamental[]> cycles =
        [
            .. Enumerable.Range(0, Math.Min(MostCycles, samples[0].Length / rotors.Length))
                .Select(cycle => samples.Select((one, k) =>
                Fundamental.Fit(
                    [.. one.Skip(cycle * rotors.Length).Take(rotors.Length).Select(x => x * probes.Weights[k])], rotors))
                .ToArray()),
        ];
        return cycles.Zip(cycles.Skip(1)).FirstOrDefault(pair =>
            Size(Sum(pair.First)) > least && Math.Abs((Size(Sum(pair.Second)) / Size(Sum(pair.First))) - 1) < 0.03).First;
    }

    private static string? Fault(Probes probes, Fundamental[]? parts, string what, string option)
    {
        if (parts is null || Unbalance(Sum(parts)) < MostUnbalance)
        {
            return null;
        }

        // Of two probes, turning either one round restores the balance.
        Channel[] reversed =
        [
            .. probes.Channels.Where((_, k) => MostUnbalance > Unbalance(Sum(
                parts.Select((part, n) => n == k ? new Fundamental(-part.Positive, -part.Negative) : part)))),
        ];
        return reversed.Length > 0 && parts.Min(Size) > 0.7 * parts.Max(Size)
            ? $"The {what} probe on channel {string.Join(" or ", reversed.AsEnumerable())} looks reversed. " +
                $"A minus in {option} inverts it."
            : $"The {what}s are unbalanced from the start, by {Unbalance(Sum(parts)):0%}. A probe may be dead, on the wrong " +
                "phase, or set to another factor.";
    }
}
