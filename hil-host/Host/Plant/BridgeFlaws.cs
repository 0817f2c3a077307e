using System.Numerics;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// What is not linear in a real bridge and inductor: the drop across the devices, the averaged bridge's dead time, and
/// saturation. Each is worked out as a voltage that the linear circuit's step left out.
/// </summary>
internal sealed class BridgeFlaws
{
    /// <summary>What is left of the inductance once the core is saturated.</summary>
    private const double AirCore = 0.25;

    private readonly double _drop;
    private readonly double _deadShare;
    private readonly double _perTick;
    private readonly double _saturation;

    private BridgeFlaws(Scenario scenario)
    {
        _drop = scenario[StageKeys.Drop];
        _deadShare = StageKeys.AveragesDeadTime(scenario) ? StageKeys.DeadShare(scenario.Control) : 0;
        _perTick = 1.0 / scenario.Control.PwmPeak;
        _saturation = scenario[StageKeys.Saturation];
    }

    /// <summary>Null if the scenario has no such flaw.</summary>
    public static BridgeFlaws? Of(Scenario scenario) =>
        scenario[StageKeys.Drop] > 0 || scenario[StageKeys.Saturation] > 0 || StageKeys.AveragesDeadTime(scenario)
            ? new(scenario)
            : null;

    /// <summary>The voltage to add to a step in which the linear circuit took the bridge current from one to the other.</summary>
    public Complex Voltage(Complex before, Complex after, Response response, in Drive drive, double dcPu)
    {
        Complex drop = Drop((before + after) / 2, response.CurrentPerVolt)
            + (_deadShare == 0 ? 0 : DeadTime(before, after, drive, dcPu * response.CurrentPerVolt) * dcPu);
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

    /// <summary>
    /// Over the DC voltage. A leg's edge comes late if the current at that instant is against it, so a current that stays inside
    /// its ripple loses nothing. <paramref name="swing"/> is the current that the DC voltage would drive in a period.
    /// </summary>
    private Complex DeadTime(Complex before, Complex after, in Drive drive, double swing)
    {
        (double a, double b, double c) = (drive.CompareA * _perTick, drive.CompareB * _perTick, drive.CompareC * _perTick);
        (double startA, double startB, double startC) = SpaceVector.Phases(before);
        (double endA, double endB, double endC) = SpaceVector.Phases(after);
        return _deadShare * SpaceVector.FromPhases(Gain(a, startA, endA), Gain(b, startB, endB), Gain(c, startC, endC));

        // The leg falls half its duty into the period, and rises as long before the end.
        int Gain(double duty, double start, double end)
        {
            double star = (Math.Min(a, duty) + Math.Min(b, duty) + Math.Min(c, duty)) / 3;
            double change = ((duty * (end - start)) + (swing * (duty - star - (duty * (duty - ((a + b + c) / 3)))))) / 2;
            return duty is <= 0 or >= 1 ? 0 : (start + change < 0 ? 1 : 0) - (end - change > 0 ? 1 : 0);
        }
    }

    /// <summary>The unsaturated inductance over that at this current.</summary>
    private double Ease(double current, Response response)
    {
        double left = Math.Max(1 / (1 + Math.Pow(current / _saturation, 4)), AirCore);
        return 1 / (response.LineShare + ((1 - response.LineShare) * left));
    }
}
