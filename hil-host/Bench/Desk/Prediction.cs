using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;

namespace Dcvoc.Bench.Desk;

/// <summary>Where the converter would settle, in per unit, and the stability margin there.</summary>
internal sealed record PredictedPoint(double U, double I, double P, double Q, double? Margin);

/// <summary>What a set of parameters would do, before it is sent.</summary>
/// <param name="Margin">The margin that the device checks, for any line up to r_max. Null where it does not apply.</param>
/// <param name="Point">The equilibrium on the bench's line with a healthy source, or null if there is none.</param>
internal sealed record Prediction(string? Refusal, double? Margin, PredictedPoint? Point, double LineR, double LineX)
{
    /// <summary>Above this a margin only says that the set point is near zero.</summary>
    private const double Meaningless = 1000;

    public static Prediction Of(ParameterSet set, GridSettings grid)
    {
        Complex line = grid.With(set).Line;
        double? own = LawModel.Of(set)?.DeviceMargin(set);
        double? Shown(double? margin) => own is not null && margin is > -Meaningless and < Meaningless ? margin : null;
        PredictedPoint? point = Equilibrium.Solve(set, line, 1) is { } found
            ? new(found.U.Magnitude, found.I.Magnitude, found.Power.Real, found.Power.Imaginary, Shown(found.Margin))
            : null;
        return new Prediction(Validation.Refusal(set), Shown(own), point, line.Real, line.Imaginary);
    }
}
