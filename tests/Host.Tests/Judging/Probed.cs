using System.Numerics;
using System.Text;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Judging;

/// <summary>
/// An instrument's file of a sag that is written down as phasors of phase a, for a converter of 400 V and 10 A.
/// </summary>
internal sealed record Probed(double RateHz = 10_000, double Hz = 50, int Seed = 1)
{
    public const string Rating = "rating.voltage_v=400 rating.current_a=10";

    public double StartS { get; init; } = 0.2513;

    public double EndS { get; init; } = 0.6679;

    public double LengthS { get; init; } = 0.9;

    public (Complex U1, Complex U2, Complex I1, Complex I2) Before { get; init; } = (1.02, 0, Polar(0.8, -10), 0);

    public (Complex U1, Complex U2, Complex I1, Complex I2) During { get; init; } =
        (Polar(0.6, 15), Polar(0.25, 15), Polar(0.7, -45), Polar(0.4, 110));

    public bool LineToLine { get; init; }

    public int Currents { get; init; } = 3;

    /// <summary>What the six probes do to their signals, in per unit.</summary>
    public Func<double[], double[]> Probes { get; init; } = values => values;

    public static Complex Polar(double size, double degrees) =>
        Complex.FromPolarCoordinates(size, double.DegreesToRadians(degrees));

    public static (MeasuredTest Test, Figures Figures) Judge(string path, Scenario scenario, ProfileOptions? options = null)
    {
        (Measurement measurement, scenario) = MeasuredFile.Load(path, options ?? new(), scenario);
        var test = new MeasuredTest(measurement, scenario);
        var meter = new FullMeter(test.Plan);
        test.Origin.Run(test.Plan, meter, TestContext.Current.CancellationToken);
        return (test, meter.Read());
    }

    /// <summary>With noise of 1% RMS, offsets of up to 4%, and 2% of the fifth harmonic.</summary>
    public string Write(string path)
    {
        var random = new Random(Seed);
        double[] offsets = [.. Enumerable.Range(0, 6).Select(_ => 0.08 * (random.NextDouble() - 0.5))];
        double angle = Math.Tau * random.NextDouble();
        var text = new StringBuilder(
            $"Time (s),{(LineToLine ? "Uab (V),Ubc (V),Uca (V)" : "Ua (V),Ub (V),Uc (V)")},Ia (A),Ib (A)");
        text.Append(Currents == 3 ? ",Ic (A)\n" : "\n");
        for (int n = 0; n <= LengthS * RateHz; n++)
        {
            double t = n / RateHz;
            (Complex u1, Complex u2, Complex i1, Complex i2) = t >= StartS && t < EndS ? During : Before;
            double turn = (Math.Tau * Hz * t) + angle;
            double Phase(Complex one, Complex two, int k) =>
                (((one * Polar(1, -120 * k)) + (two * Polar(1, 120 * k))) * Complex.FromPolarCoordinates(1, turn)).Real;
            double U(int k) => Phase(u1, u2, k) + (0.02 * Math.Cos(5 * (turn - (k * Math.Tau / 3))));
            double[] values = Probes([.. Enumerable.Range(0, 6).Select(k =>
                (k >= 3 ? Phase(i1, i2, k) : LineToLine ? U(k) - U(k + 1) : U(k)) + offsets[k]
                    + (0.0346 * (random.NextDouble() - 0.5)))]);
            text.Append($"{t:0.#######}").AppendJoin("", values.Take(3 + Currents).Select((x, k) =>
                $",{x * (k < 3 ? 400 * Math.Sqrt(2.0 / 3) : 10 * Math.Sqrt(2)):0.###}")).Append('\n');
        }

        File.WriteAllText(path, text.ToString());
        return path;
    }
}
