using System.Numerics;
using Dcvoc.Host.Scenarios;
using MathNet.Numerics.LinearAlgebra;

namespace Dcvoc.Host.Analysis;

/// <summary>The harmonic current that a distorted source drives through a converter, by the linear model.</summary>
internal static class Harmonics
{
    /// <summary>The most distortion that grid codes allow, over the rated current.</summary>
    public const double Limit = 0.05;

    public const string Source = "5% of the 5th harmonic and 3% of the 7th in the source";

    /// <summary>The 5th turns backwards.</summary>
    private static readonly (int Order, double Size)[] s_source = [(-5, 0.05), (7, 0.03)];

    /// <summary>
    /// The root of the summed squares, in per unit, on the worst of the lines and with the scenario's capacitor bank. At
    /// these frequencies the converter's admittance hardly depends on the operating point, so one point serves for all.
    /// </summary>
    public static double Distortion(Condition condition, OperatingPoint point, IEnumerable<Complex> lines)
    {
        // In the turning frame both harmonics are at six times the frequency, one each way.
        Matrix<Complex> dq = new SmallSignal(condition, point).Admittance(6 * condition.Hz);
        return lines.Max(line => Math.Sqrt(s_source.Sum(harmonic =>
        {
            Matrix<Complex> y = harmonic.Order > 0 ? dq : dq.Conjugate();
            Complex converter = (y[0, 0] + y[1, 1] + (Complex.ImaginaryOne * (y[1, 0] - y[0, 1]))) / 2;

            // The bank is beyond the grid-side inductor and the transformer.
            converter /= 1 + (converter * At(condition.Scenario.Coupling));
            var capacitor = new Complex(0, harmonic.Order * condition.Scenario[NetworkKeys.BankC]);
            Complex bank = capacitor / (1 + (capacitor * condition.Scenario[NetworkKeys.BankR]));
            return Math.Pow((harmonic.Size * converter / (1 + (At(line) * (converter + bank)))).Magnitude, 2);

            Complex At(Complex nominal) => new(nominal.Real, harmonic.Order * condition.Speed * nominal.Imaginary);
        })));
    }
}
