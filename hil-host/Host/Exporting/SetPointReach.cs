using Dcvoc.Firmware;

namespace Dcvoc.Host.Exporting;

/// <summary>
/// The set points that a law's stability check allows, as a table for C, which cannot run that check. The set's own point
/// has passed it, so the table holds how far one may go from there in each direction. <c>dcvoc.c</c> has the geometry.
/// </summary>
internal static class SetPointReach
{
    private const int Sectors = 1024;
    private const double StridePu = 0.01;

    /// <summary>In thousandths of a per unit. It has one entry if that serves for all directions.</summary>
    public static int[] Of(ParameterSet set)
    {
        // Between two rays a corner of the refused region may come nearer than on either, by less than the sector's width.
        const double Caution = 1 - (8.0 / Sectors);
        double[] rays = [.. Enumerable.Range(0, Sectors).Select(ray => Along(set, ray * 8.0 / Sectors))];
        int[] table =
            [.. rays.Select((reach, ray) => (int)Math.Min(1000 * Caution * Math.Min(reach, rays[(ray + 1) % Sectors]), 65535))];
        return table.Distinct().Count() == 1 ? table[..1] : table;
    }

    /// <summary>Whether any setting but the two set points themselves is worked out from them, as a user's law may do.</summary>
    public static bool ShapesOtherSettings(ParameterSet set) => new[] { Parameters.PRef, Parameters.QRef }.Any(key =>
    {
        ParameterSet moved = set.Copy();
        moved.Set(key, set.Get(key) + (set.Get(key) > 0 ? -1 : 1) * Parameter.Scale / 10);
        return !Design.Fits(moved) || Design.WordsOf(set).Zip(Design.WordsOf(moved)).Count(pair => pair.First != pair.Second) > 1;
    });

    private static double Along(ParameterSet set, double side)
    {
        (double p, double q) = side switch
        {
            < 2 => (1, side - 1),
            < 4 => (3 - side, 1),
            < 6 => (-1, 5 - side),
            _ => (side - 7, -1.0),
        };
        ParameterSet trial = set.Copy();
        bool Move(Parameter key, double by)
        {
            long wanted = set.Get(key) + Parameter.Millionths(by);
            trial.Set(key, Math.Clamp(wanted, key.Min, key.Max));
            return trial.Get(key) == wanted;
        }

        // One stride past the end of the range still shows whether the end itself is allowed.
        bool inRange = set.Index(Parameters.StabilityCheck) != 0;
        for (int stride = 1; inRange; stride++)
        {
            inRange = Move(Parameters.PRef, p * stride * StridePu) & Move(Parameters.QRef, q * stride * StridePu);
            if (LawInfo.Of(set).Instability(trial) is not null)
            {
                return (stride - 1) * StridePu;
            }
        }

        return double.PositiveInfinity;
    }
}
