using System.Numerics;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// A bridge with one leg that does not obey its gates. Over a step each leg's mean voltage has a range: it is at the bottom
/// while current flows out, at the top while it flows in, and between them the leg blocks.
/// </summary>
internal sealed record FaultyLeg(GateFault Fault, int Phase)
{
    /// <summary>Further from the rails than any voltage, in DC voltages.</summary>
    private const double Far = 1000;

    /// <summary>Whether a switch is on even with the gates off.</summary>
    public bool Conducts => Fault is GateFault.HighOn or GateFault.LowOn;

    /// <summary>
    /// Of the voltages that the bridge can give, the nearest to the <paramref name="blocking"/> one. With the gates off there
    /// are no <paramref name="duties"/>.
    /// </summary>
    public Complex Nearest(Complex blocking, double[]? duties, double dcPu)
    {
        (double a, double b, double c) = SpaceVector.Phases(blocking);
        (double Low, double High)[] ranges = [Range(0, duties), Range(1, duties), Range(2, duties)];
        double Leg(int leg, double wanted) => Math.Clamp(wanted, ranges[leg].Low * dcPu, ranges[leg].High * dcPu);

        // The star point settles where the legs' shortfalls, which drive their currents, sum to zero.
        double high = dcPu + (2 * blocking.Magnitude);
        double low = -high;
        for (int round = 0; round < 48; round++)
        {
            double star = (low + high) / 2;
            bool above = Leg(0, a + star) + Leg(1, b + star) + Leg(2, c + star) > 3 * star;
            (low, high) = above ? (star, high) : (low, star);
        }

        return SpaceVector.FromPhases(Leg(0, a + low), Leg(1, b + low), Leg(2, c + low));
    }

    private (double Low, double High) Range(int leg, double[]? duties)
    {
        (double low, double high) = duties is null ? (0, 1) : (duties[leg], duties[leg]);
        return (leg == Phase ? Fault : GateFault.Ok) switch
        {
            GateFault.HighOff => (0, high),
            GateFault.LowOff => (low, 1),
            GateFault.BothOff => (0, 1),
            GateFault.HighOn => (1, 1),
            GateFault.LowOn => (0, 0),
            GateFault.Disconnected => (-Far, Far),
            _ => (low, high),
        };
    }
}
