using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// How high the terminal goes when the gates are cut at the set point. The line's current then rings the capacitors, by about
/// i·√(x/b), until the diodes clip it. That clipping has no closed form, so this simulates the stop.
/// </summary>
internal static class Ringing
{
    /// <summary>Time for every law to come near its set point.</summary>
    private const double SettleS = 1.2;

    private const double RingS = 0.02;

    /// <summary>The diodes' clipping repeats every sixth of a cycle, in which the stop is tried at so many instants.</summary>
    private const int Instants = 3;

    /// <summary>The largest magnitude of the terminal voltage, in per unit. Null if the converter does not run so long.</summary>
    public static double? PeakPu(Scenario scenario)
    {
        double gapS = 1 / (6 * Instants * scenario[Keys.GridFrequency]);
        double?[] peaks = [.. Enumerable.Range(0, Instants).Select(n => After(scenario, SettleS + (n * gapS)))];
        return peaks.Contains(null) ? null : peaks.Max();
    }

    private static double? After(Scenario scenario, double atS)
    {
        try
        {
            var plan = new TestPlan(scenario.WithoutEvents(_ => true).With(
                $"{Keys.Duration.Key}={atS + RingS:F6}", $"{Keys.Model.Key}=averaged", $"{Parameters.Ramp.Key}=10",
                "event.kind=stop", "event.soft=false", "event.converter=0", $"event.at_s={atS:F6}"));
            var sink = new Peak(plan.Changes[^1].Step, atS);
            Rig.InProcess.Run(plan, sink);
            return sink.Ran ? sink.Highest : null;
        }
        catch (InputException)
        {
            // The analysis takes some settings that the firmware or the plant refuses.
            return null;
        }
    }

    private sealed class Peak(long fromStep, double fromS) : ISampleSink
    {
        public bool Ran { get; private set; }

        public double Highest { get; private set; }

        public void Add(in Sample sample) => Ran = sample.TimeS < fromS - 0.001 ? sample.Flags.Switching : Ran;

        public long AddStep(long step, Complex u, Complex i)
        {
            Highest = step < fromStep ? 0 : Math.Max(Highest, u.Magnitude);
            return Math.Max(step + 1, fromStep);
        }
    }
}
