using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Analysis;

public class EquilibriumTests
{
    [Theory]
    [InlineData(0.05, 0.65, 1.0, "off", 0.869, 0.869, 0.755, 0)]
    [InlineData(0.05, 0.65, 0.8, "off", 0.695, 0.695, 0.483, 0)]
    [InlineData(0.05, 0.65, 0.2, "off", 0.174, 0.174, 0.030, 0)]
    [InlineData(0.2, 0.25, 1.0, "off", 1.193, 1.193, 1.423, 0)]
    [InlineData(0.2, 0.25, 0.8, "off", 0.954, 0.954, 0.911, 0)]
    [InlineData(0.2, 0.25, 0.2, "off", 0.239, 0.239, 0.057, 0)]
    [InlineData(0.05, 0.65, 1.0, "paper", 0.854, 1.024, 0.872, 0.067)]
    [InlineData(0.05, 0.65, 0.8, "paper", 0.756, 0.907, 0.665, 0.165)]
    [InlineData(0.05, 0.65, 0.2, "paper", 0.401, 0.481, 0.107, 0.161)]
    [InlineData(0.2, 0.25, 1.0, "paper", 1.193, 1.193, 1.423, 0)]
    [InlineData(0.2, 0.25, 0.8, "paper", 0.954, 0.954, 0.911, 0)]
    [InlineData(0.2, 0.25, 0.2, "paper", 0.315, 0.378, 0.050, 0.109)]
    public void The_papers_cases_rest_where_their_equations_do(
        double r, double x, double source, string lvrt, double u, double i, double p, double q)
    {
        OperatingPoint point = Equilibrium.Solve(Paper($"control.lvrt={lvrt}"), new Complex(r, x), source)!;
        Assert.Equal(u, point.U.Magnitude, 0.001);
        Assert.Equal(i, point.I.Magnitude, 0.001);
        Assert.Equal(p, point.Power.Real, 0.001);
        Assert.Equal(q, point.Power.Imaginary, 0.001);
        Assert.Equal(u < 0.9, point.RidingThrough);
        Assert.Equal((point.U / point.I).Real - r, point.Margin, 0.001);
    }

    [Theory]
    [InlineData("dcvoc", 1, 0)]
    [InlineData("dcvoc", -0.6, 0.3)]
    [InlineData("dcvoc", 0.02, -0.03)]
    [InlineData("dcvoc", 0, 0)]
    [InlineData("pll", 0.8, -0.2)]
    public void Exact_dispatch_rests_on_the_load_flow_solution(string law, double p, double q)
    {
        // u⁴ − (2·Re w + 1)·u² + |w|² = 0, with w = Z·conj(s)
        var line = new Complex(0.02, 0.2);
        Complex w = line * new Complex(p, -q);
        double half = w.Real + 0.5;
        double u = Math.Sqrt(half + Math.Sqrt((half * half) - (w.Magnitude * w.Magnitude)));
        Complex source = Complex.FromPolarCoordinates(1, 0.7);
        OperatingPoint point = Equilibrium.Solve(
            Control($"control.law={law}", $"control.p_ref_pu={p}", $"control.q_ref_pu={q}"), line, source)!;
        Assert.Equal(u, point.U.Magnitude, 0.001);
        Assert.Equal(0, (point.Power - new Complex(p, q)).Magnitude, 0.001);
        Assert.Equal(0, (point.U - (line * point.I) - source).Magnitude, 0.001);
        Assert.InRange(point.Margin, 0.5, Equilibrium.LargestMargin);
    }

    [Fact]
    public void The_current_stops_at_its_limit()
    {
        OperatingPoint point = Equilibrium.Solve(Control("control.p_ref_pu=1.5"), new Complex(0.01, 0.1), 1)!;
        Assert.True(point.Limited);
        Assert.Equal(1.2, point.I.Magnitude, 1e-6);
    }

    [Fact]
    public void Charging_at_the_papers_angle_locks_at_the_limit_with_the_wrong_sign()
    {
        OperatingPoint point = Equilibrium.Solve(Paper("control.lvrt=off", "control.p_ref_pu=-0.5"), new Complex(0.02, 0.2), 1)!;
        Assert.Equal(-2.02, point.Margin, 0.001);
        Assert.True(point.Limited && point.Power.Real > 1);
    }

    [Theory]
    [InlineData(0.82, true)]
    [InlineData(0.84, false)]
    public void The_baseline_has_no_point_beyond_what_the_line_carries(double p, bool exists)
    {
        // At unity power factor the line carries 1/(2·(|Z| − R)) = 0.831 pu.
        ParameterSet control = Control("control.law=pll", "control.lvrt=off", "control.i_max_pu=1.6", $"control.p_ref_pu={p}");
        Assert.Equal(exists, Equilibrium.Solve(control, new Complex(0.05, 0.65), 1) is not null);
    }

    [Fact]
    public void With_no_source_no_current_flows() => Assert.Equal(0, Equilibrium.Solve(Paper(), new Complex(0.02, 0.2), 0)!.I);

    private static ParameterSet Control(params string[] settings) => new Scenario([]).With(settings).Control;

    private static ParameterSet Paper(params string[] settings) =>
        Control(["control.dispatch=paper", "control.phi_deg=90", "control.lvrt=paper", .. settings]);
}
