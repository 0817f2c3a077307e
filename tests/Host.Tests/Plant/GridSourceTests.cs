using System.Numerics;
using Dcvoc.Host.Plant;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Plant;

public class GridSourceTests
{
    [Theory]
    [InlineData("event.type=C event.phase_jump_deg=20")]
    [InlineData("event.type=D event.return_s=0.05 grid.frequency_hz=60")]
    [InlineData("event.kind=frequency event.rate_hz_per_s=20")]
    [InlineData("event.kind=harmonic")]
    public void Steps_in_a_row_are_those_taken_one_by_one(string changes)
    {
        var source = new GridSource(Scenario($"event.at_s=0.0128 event.duration_s=0.0501 {changes}"));
        var row = new Complex[64];
        for (int first = 0; first < 1500; first += 13)
        {
            source.Fill(first, 1e-4, row);
            Assert.InRange(row.Select((value, at) => (value - source.At((first + at) * 1e-4)).Magnitude).Max(), 0, 1e-11);
        }
    }

    [Theory]
    [InlineData(0.9, 1, 0)]
    [InlineData(1.203, 0.2, 30)]
    [InlineData(1.5, 0.2, 0)]
    [InlineData(1.603, 0.406, 0)]
    [InlineData(1.807, 0.814, 0)]
    [InlineData(2.5, 1, 0)]
    [InlineData(3.603, 0.406, 0)]
    public void A_sag_returns_along_a_straight_line_and_its_jump_ends_as_it_clears(double timeS, double retained, double degrees)
    {
        // Type C keeps the alpha axis, and scales the beta axis. The second event only cuts the return in two.
        var source = new GridSource(Scenario(
            "event.type=C event.at_s=1 event.duration_s=0.5 event.return_s=0.4 event.phase_jump_deg=30 event.repeat=2 " +
            "event.2.kind=setpoint event.2.at_s=1.7"));
        double angle = (Math.Tau * 50 * timeS) + double.DegreesToRadians(degrees);
        AtMost(1e-9, (source.At(timeS) - new Complex(Math.Cos(angle), retained * Math.Sin(angle))).Magnitude, "the error");
    }
}
