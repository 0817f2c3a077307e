using System.Numerics;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// What is not linear in a real bridge and inductor: the drop across the devices, and saturation. Each is worked out as
/// a voltage that the linear circuit's step left out.
/// </summary>
internal sealed class BridgeFlaws
{
    /// <summary>What is left of the inductance once the core is saturated.</summary>
    private const double AirCore = 0.25;

    private readonly double _drop;
    private readonly double _saturation;

    private BridgeFlaws(Scenario scenario)
    {
        _drop = scenario[StageKeys.Drop];
        _saturation = scenario[StageKeys.Saturation];
    }

    /// <summary>Null if the scenario has neither flaw.</summary>
    public static BridgeFlaws? Of(Scenario scenario) =>
        scenario[StageKeys.Drop] > 0 || scenario[StageKeys.Saturation] > 0 ? new(scenario) : null;

    /// <summary>The voltage to add to a step in which the linear circuit took the bridge current from one to the other.</summary>
    public Complex Voltage(Complex before, Complex after, Response response)
    {
        Complex drop = Drop((before + after) / 2, response.CurrentPerVolt);
        if (_saturation == 0)
        {
            return drop;
        }

        // Each phase's current changes by (its voltage less the star point's) over its own inductance, and the sum is zero.
        Complex linear = after - before + (drop * response.CurrentPerVolt);
        (double da, double db, double dc) = SpaceVector.Phases(linear);
        (double a, double b, double c) = SpaceVector.Phases((before + after) / 2);
        (double ea, double eb, double ec) = (Ease(a, response), Ease(b, response), Ease(c, response));
        double star = ((da * ea) + (db * eb) + (dc * ec)) / (ea + eb + ec);
        Complex saturated = SpaceVector.FromPhases((da - star) * ea, (db - star) * eb, (dc - star) * ec);
        return drop + ((saturated - linear) / response.CurrentPerVolt);
    }

    /// <summary>The devices' voltage, which opposes each phase's current but cannot reverse it within a step.</summary>
    private Complex Drop(Complex current, double currentPerVolt)
    {
        (double a, double b, double c) = SpaceVector.Phases(current / currentPerVolt);
        return -SpaceVector.FromPhases(Math.Clamp(a, -_drop, _drop), Math.Clamp(b, -_drop, _drop), Math.Clamp(c, -_drop, _drop));
    }

    /// <summary>The unsaturated inductance over that at this current.</summary>
    private double Ease(double current, Response response)
    {
        double left = Math.Max(1 / (1 + Math.Pow(current / _saturation, 4)), AirCore);
        return 1 / (response.LineShare + ((1 - response.LineShare) * left));
    }
}
