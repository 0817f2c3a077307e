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
    private readonly double _currentPerVolt;
    private readonly double _lineShare;

    private BridgeFlaws(Circuit circuit)
    {
        _drop = circuit.Scenario[StageKeys.Drop];
        _saturation = circuit.Scenario[StageKeys.Saturation];
        _currentPerVolt = circuit.Step[3];
        _lineShare = circuit.LineShare;
    }

    /// <summary>Null if the scenario has neither flaw.</summary>
    public static BridgeFlaws? Of(Circuit circuit) =>
        circuit.Scenario[StageKeys.Drop] > 0 || circuit.Scenario[StageKeys.Saturation] > 0 ? new(circuit) : null;

    /// <summary>The devices' voltage, which opposes each phase's current but cannot reverse it within a step.</summary>
    public static Complex Drop(Complex current, double dropPu, double currentPerVolt)
    {
        (double a, double b, double c) = SpaceVector.Phases(current / currentPerVolt);
        return -SpaceVector.FromPhases(
            Math.Clamp(a, -dropPu, dropPu), Math.Clamp(b, -dropPu, dropPu), Math.Clamp(c, -dropPu, dropPu));
    }

    /// <summary>The voltage to add to a step in which the linear circuit took the bridge current from one to the other.</summary>
    public Complex Voltage(Complex before, Complex after)
    {
        Complex drop = Drop((before + after) / 2, _drop, _currentPerVolt);
        if (_saturation == 0)
        {
            return drop;
        }

        // Each phase's current changes by (its voltage less the star point's) over its own inductance, and the sum is zero.
        Complex linear = after - before + (drop * _currentPerVolt);
        (double da, double db, double dc) = SpaceVector.Phases(linear);
        (double a, double b, double c) = SpaceVector.Phases((before + after) / 2);
        (double ea, double eb, double ec) = (Ease(a), Ease(b), Ease(c));
        double star = ((da * ea) + (db * eb) + (dc * ec)) / (ea + eb + ec);
        Complex saturated = SpaceVector.FromPhases((da - star) * ea, (db - star) * eb, (dc - star) * ec);
        return drop + ((saturated - linear) / _currentPerVolt);
    }

    /// <summary>The unsaturated inductance over that at this current.</summary>
    private double Ease(double current)
    {
        double left = Math.Max(1 / (1 + Math.Pow(current / _saturation, 4)), AirCore);
        return 1 / (_lineShare + ((1 - _lineShare) * left));
    }
}
