using System.Numerics;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Measures;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Judging;

/// <summary>
/// Relays' records, against a plain Fourier sum of each phase's own samples, and the powers of three wattmeters.
/// </summary>
public class PublicRecordingTests
{
    [Theory]
    [InlineData("line275kv-reclose/test1.cfg", 9, 275e3, 600, 7, 0.972, 6.07)]
    [InlineData("ge-c60-phase-b-collapse/3.cfg", 5, 330e3, 300, 0.9, 0.461, null)]
    public void Levels_and_sequences_agree_with_an_independent_calculation(
        string name, int firstVoltage, double volts, double amps, double toS, double startS, double? endS)
    {
        string path = Needs.Recording(name);
        (MeasuredTest test, Figures f) = Probed.Judge(
            path, Scenario($"rating.voltage_v={volts} rating.current_a={amps}"), new() { Currents = "1,2,3", ToS = toS });
        FoundEvent sag = Assert.Single(test.Events);
        Assert.Equal(startS, sag.StartS, 0.005);
        Assert.Equal(endS ?? 0, sag.EndS ?? 0, 0.01);

        Recording file = RecordingReader.Read(path);
        double worst = 0;
        foreach ((double untilS, Levels levels, Sequences? s) in
            new[] { (sag.StartS, f.Before!, null), (sag.EndS ?? test.Plan.EndS, f.InEvent!, f.SequencesInEvent) })
        {
            int[] rows = [.. Enumerable.Range(0, file.Samples)
                .Where(n => file.Times[n] >= untilS - 0.2 && file.Times[n] < untilS)];
            double Value(int channel, int n) =>
                file.Channels[channel - 1] is var c ? c.Values[n] * (c.IsSecondary ? c.Ratio!.Value : 1) : 0;
            double U(int k, int n) => Value(firstVoltage + (k % 3), n) / (volts * Math.Sqrt(2.0 / 3));
            double I(int k, int n) => Value(1 + k, n) / (amps * Math.Sqrt(2));
            double Mean(Func<int, int, double> term) => rows.Average(n => term(0, n) + term(1, n) + term(2, n)) * 2 / 3;
            Complex Sequence(Func<int, int, double> x, int sign) => new(
                Mean((k, n) => x(k, n) * Math.Cos(Math.Tau * ((50 * file.Times[n]) - (sign * k / 3.0)))),
                Mean((k, n) => -x(k, n) * Math.Sin(Math.Tau * ((50 * file.Times[n]) - (sign * k / 3.0)))));

            // Three wires carry no zero sequence, so its power is left out.
            (Complex u1, Complex i1) = (Sequence(U, 1), Sequence(I, 1));
            double?[] errors =
            [
                levels.PPu - Mean((k, n) => ((2 * U(k, n)) - U(k + 1, n) - U(k + 2, n)) / 3 * I(k, n)),
                levels.QPu - Mean((k, n) => (U(k + 1, n) - U(k + 2, n)) / Math.Sqrt(3) * I(k, n)),
                (s?.PositiveVoltagePu ?? levels.UPu) - u1.Magnitude, s?.NegativeVoltagePu - Sequence(U, -1).Magnitude,
                s?.NegativeCurrentPu - Sequence(I, -1).Magnitude,
                s?.ReactiveCurrentPu - ((u1 * Complex.Conjugate(i1)).Imaginary / u1.Magnitude),
            ];
            worst = Math.Max(worst, errors.Max(error => Math.Abs(error ?? 0)));
        }

        AtMost(0.01, worst, $"{name}: the largest difference in pu");
    }
}
