using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The DC capacitor between a source and the bridge: H·d(v²)/dt = source's power − bridge's power, where H is the energy
/// at 1 pu of voltage over the rated power. It starts charged to <c>plant.dc_pu</c>.
/// </summary>
internal sealed class DcLink
{
    /// <summary>Within its limits a supply gives what the bridge takes, and closes a gap in energy this fast.</summary>
    private const double SupplyS = 0.005;

    /// <summary>A power source waits for the gates, as a real one must, and then rises over this time.</summary>
    private const double SoftStartS = 0.25;

    private readonly Queue<(long Step, double Power)> _changes;
    private readonly bool _isSupply;
    private readonly double _stepS;
    private readonly double _inertiaS;
    private readonly double _setSquare;
    private readonly double _least;
    private double _power;
    private double _square;
    private double _started;
    private long _step;

    private DcLink(Scenario scenario)
    {
        _isSupply = scenario[DcKeys.Source] == 0;
        _stepS = scenario.Control.StepS;
        _inertiaS = scenario[DcKeys.Capacitance] * Math.Pow(scenario.Bases.PeakV, 2) / 2 / scenario.Bases.PowerW;
        _square = _setSquare = Math.Pow(scenario[Keys.Dc], 2);
        _least = scenario[DcKeys.Sinks] != 0 ? double.NegativeInfinity : 0;
        double usual = _power = !scenario.IsAuto(DcKeys.Power) ? scenario[DcKeys.Power]
            : _isSupply ? double.PositiveInfinity : scenario[Parameters.PRef];
        _changes = new(scenario.Edges(e => e.Kind == EventKind.DcPower).Select(time => (
            GridSource.StepAt(time, _stepS),
            scenario.Active(EventKind.DcPower, time).LastOrDefault()?[GridEvent.DcPower] ?? usual)));
    }

    /// <summary>Null where the DC voltage is stiff.</summary>
    public static DcLink? Of(Scenario scenario) => scenario.HasDcLink ? new DcLink(scenario) : null;

    /// <summary>Takes the bridge's mean power over one step, and gives the voltage at its end.</summary>
    public double Step(double bridgePowerPu, bool switching)
    {
        while (_changes.TryPeek(out (long Step, double Power) change) && change.Step <= _step)
        {
            _power = _changes.Dequeue().Power;
        }

        _step++;
        _started = switching ? Math.Min(1, _started + (_stepS / SoftStartS)) : 0;
        double source = _isSupply
            ? Math.Max(_least, Math.Min(_power, bridgePowerPu + ((_setSquare - _square) * _inertiaS / SupplyS)))
            : _started * _power;

        // The diodes keep the voltage from reversing.
        _square = Math.Max(0, _square + ((source - bridgePowerPu) * _stepS / _inertiaS));
        return Math.Sqrt(_square);
    }
}
