using System.Numerics;

namespace Dcvoc.Host.Plant;

/// <summary>The bridge with its gates off, where each leg floats between the rails until its diode conducts.</summary>
internal static class Diodes
{
    /// <summary>
    /// The bridge takes the <paramref name="blocking"/> voltage, which would bring its current to zero, or failing that,
    /// the nearest one inside its hexagon.
    /// </summary>
    public static Complex Nearest(Complex blocking, double dcPu)
    {
        (double a, double b, double c) = SpaceVector.Phases(blocking);
        double centre = (Math.Max(a, Math.Max(b, c)) + Math.Min(a, Math.Min(b, c))) / 2;
        double rail = dcPu / 2;
        return SpaceVector.FromPhases(
            Math.Clamp(a - centre, -rail, rail), Math.Clamp(b - centre, -rail, rail), Math.Clamp(c - centre, -rail, rail));
    }
}
