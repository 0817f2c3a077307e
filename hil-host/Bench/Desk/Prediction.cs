using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>Where the converter would settle, in per unit, and the stability margin there.</summary>
internal sealed record PredictedPoint(double U, double I, double P, double Q, double? Margin);

/// <summary>What a set of parameters would do, before it is sent.</summary>
/// <param name="Margin">The margin that the device checks, for any line up to r_max. Null where it does not apply.</param>
/// <param name="Point">The equilibrium on the bench's line with a healthy source, or null if there is none.</param>
/// <param name="NoModel">Says so if the law has no model, from which the margins and the point would come.</param>
internal sealed record Prediction(
    string? Refusal, double? Margin, PredictedPoint? Point, double LineR, double LineX, string? NoModel, string[] Warnings)
{
    /// <summary>Above this a margin only says that the set point is near zero.</summary>
    private const double Meaningless = 1000;

    public static Prediction Of(ParameterFile changes, ParameterSet active, GridSettings grid)
    {
        ParameterSet set = changes.Over(active);
        Scenario scenario = grid.With(set);
        Complex line = scenario.Line;
        double? own = LawModel.Of(set)?.DeviceMargin(set);
        double? Shown(double? margin) => own is not null && margin is > -Meaningless and < Meaningless ? margin : null;
        PredictedPoint? point = Equilibrium.Solve(set, line + scenario.Coupling, 1) is { } found
            ? new(found.U.Magnitude, found.I.Magnitude, found.Power.Real, found.Power.Imaginary, Shown(found.Margin))
            : null;
        return new Prediction(
            Validation.Refusal(set) is { } refusal ? Units.Explain(refusal, set) : null,
            Shown(own), point, line.Real, line.Imaginary,
            LawModel.Of(set) is null ? LawModel.Missing(set) : null,
            [.. SensorAdvice.Warnings(set).Prepend(changes.Drift(active)).OfType<string>()]);
    }
}
