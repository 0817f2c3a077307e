using System.Numerics;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Paper;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

public class PublishedLawTests
{
    /// <summary>Case, source voltage, rule, then u, i, p and q from the closed form i = u_g/(S − Z).</summary>
    private static readonly (int Case, double Source, string Rule, double[] Values)[] s_table =
    [
        (0, 1.0, "off", [0.869, 0.869, 0.755, 0]), (0, 1.0, "paper", [0.854, 1.024, 0.872, 0.067]),
        (0, 0.8, "off", [0.695, 0.695, 0.483, 0]), (0, 0.8, "paper", [0.756, 0.907, 0.665, 0.165]),
        (0, 0.2, "off", [0.174, 0.174, 0.030, 0]), (0, 0.2, "paper", [0.401, 0.481, 0.107, 0.161]),
        (2, 1.0, "off", [1.193, 1.193, 1.423, 0]), (2, 1.0, "paper", [1.193, 1.193, 1.423, 0]),
        (2, 0.8, "off", [0.954, 0.954, 0.911, 0]), (2, 0.8, "paper", [0.954, 0.954, 0.911, 0]),
        (2, 0.2, "off", [0.239, 0.239, 0.057, 0]), (2, 0.2, "paper", [0.315, 0.378, 0.050, 0.109]),
    ];

    public static TheoryData<int> Cases => [0, 1, 2, 3];

    [Theory]
    [InlineData("control.numeric=fixed", 0.01)]
    [InlineData("control.numeric=float", 0.01)]
    [InlineData("plant.model=switching", 0.02)]
    public void Settled_values_match_the_closed_form(string variant, double tolerance) =>
        AtMost(tolerance, s_table.Max(row =>
        {
            Levels l = Figures(PaperCase.All[row.Case].Scenario.With(
                variant, $"control.lvrt={row.Rule}", $"event.retained_pu={row.Source}",
                "event.duration_s=20", "duration_s=16")).Final!;
            return new[] { l.UPu, l.IPu, l.PPu, l.QPu }.Zip(row.Values, (a, b) => Math.Abs(a - b)).Max();
        }), "the largest error");

    [Theory]
    [MemberData(nameof(Cases))]
    public void Transients_follow_an_integration_of_the_polar_equations(int index)
    {
        PaperCase c = PaperCase.All[index];
        var line = new Complex(c.RPu, c.XPu);
        SampleList trace = Trace(c.Scenario);

        // |i|, its angle, and the integrator. Ten seconds on the healthy grid bring it to rest.
        double[] state = [1, 0, 0];
        Integrate(state, 1, line, 10);
        double worst = 0;
        foreach (Sample sample in trace.Between(4, 8))
        {
            double source = sample.TimeS < 5 - 1e-9 ? c.RetainedPu : 1;
            Complex i = Complex.FromPolarCoordinates(state[0], state[1]);
            if (sample.TimeS is > 4.06 and < 4.9999 or > 5.06)
            {
                worst = Math.Max(worst, Gap(sample.U, sample.I, source + (line * i), i));
            }

            Integrate(state, source, line, trace[1].TimeS);
        }

        AtMost(0.05, worst, "the largest gap");
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Fixed_point_stays_with_float(int index)
    {
        Scenario scenario = PaperCase.All[index].Scenario;
        AtMost(0.002, Gap(Trace(scenario), Trace(scenario.With("control.numeric=float"))), "the largest gap");
    }

    [Fact]
    public void Negative_power_at_ninety_degrees_locks_at_the_limit_with_the_wrong_sign()
    {
        Levels final = Figures("control.p_ref_pu=-0.5 control.phi_deg=90 protection.stability_check=false").Final!;
        Assert.Equal(1.2, final.IPu, 0.01);
        Assert.True(final.PPu > 1);
    }

    /// <summary>The paper's equations as printed, in polar form and with an algebraic line, by the midpoint rule.</summary>
    private static void Integrate(double[] state, double source, Complex line, double seconds)
    {
        const double Step = 5e-5;
        for (int n = 0; n < Math.Round(seconds / Step); n++)
        {
            double[] slope = Slope([.. state.Zip(Slope(state), (x, dx) => x + (dx * Step / 2))]);
            for (int k = 0; k < 3; k++)
            {
                state[k] += slope[k] * Step;
            }

            state[0] = Math.Min(state[0], 1.2);
        }

        double[] Slope(double[] x)
        {
            Complex i = Complex.FromPolarCoordinates(x[0], x[1]);
            Complex u = source + (line * i);
            double q = u.Magnitude > 0.9 ? 0 : Math.Min(2 * (0.9 - u.Magnitude), Math.Sqrt(1.44 - 0.25));
            double p = u.Magnitude > 0.9 ? 1 : Math.Max(0.5, Math.Sqrt(1.44 - (q * q)));
            Complex error = (u * Complex.Conjugate(i) / (x[0] * x[0])) - (new Complex(p, q) / ((p * p) + (q * q)));
            return [20 * x[0] * error.Real, (20 * error.Imaginary) + x[2], 20 * x[0] * error.Imaginary];
        }
    }
}
