using System.Numerics;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// What a converter's filter is joined to, and the one phase that is not. The default is the grid, on all three.
/// </summary>
internal readonly record struct Outlet(AcSide Side, int? OpenPhase)
{
    public const int Bits = 4;

    public int Packed => (int)Side | ((OpenPhase + 1 ?? 0) << 2);

    public static Outlet Unpack(int bits) => new((AcSide)(bits & 3), ((bits >> 2) & 3) is > 0 and int phase ? phase - 1 : null);
}

/// <summary>The converter's contactor, the lab's AC breaker and DC supply, and the switches that fail.</summary>
internal sealed class Switchgear
{
    /// <summary>How long the contactor takes to move.</summary>
    private const double TravelS = 0.02;

    private bool _fitted;
    private AcSide _ac;
    private bool _dcOn;
    private FaultyLeg? _leg;
    private int? _failing;
    private double _stepS;
    private double _atS;
    private double _timeS;
    private double _travelS;
    private bool _closed;
    private int? _open;
    private double? _arcCurrent;

    public Switchgear(Scenario scenario)
    {
        Change(scenario);
        _open = Thrown ? _failing : null;
    }

    public Outlet Outlet => (_fitted && !_closed ? AcSide.Off : Thrown ? _ac : AcSide.On) is var side and not AcSide.Off
        ? new Outlet(side, _open)
        : new Outlet(AcSide.Off, null);

    public bool DcOn => _dcOn || !Thrown;

    /// <summary>Null while the bridge is sound.</summary>
    public FaultyLeg? Leg => Thrown ? _leg : null;

    private bool Thrown => _timeS + (_stepS / 2) >= _atS;

    public static bool IsNeeded(Scenario scenario) =>
        CanOpen(scenario) || scenario[StageKeys.Dc] != 0 || scenario[StageKeys.Gate] != 0;

    /// <summary>Whether the filter is ever anything but on the grid.</summary>
    public static bool CanOpen(Scenario scenario) =>
        scenario[StageKeys.Contactor] != 0 || scenario[StageKeys.Ac] != 0 || scenario[StageKeys.OpenPhase] != 0;

    /// <summary>The phase that the scenario opens, from 0, or null.</summary>
    public static int? FailingPhase(Scenario scenario) =>
        scenario[StageKeys.OpenPhase] is > 0 and var choice ? (int)choice - 1 : null;

    public void Change(Scenario scenario)
    {
        _fitted = scenario[StageKeys.Contactor] != 0;
        _ac = (AcSide)scenario[StageKeys.Ac];
        _dcOn = scenario[StageKeys.Dc] == 0;
        _leg = scenario[StageKeys.Gate] == 0 ? null : new((GateFault)scenario[StageKeys.Gate], (int)scenario[StageKeys.GateLeg]);
        _failing = FailingPhase(scenario);
        (_open, _arcCurrent) = (_open == _failing ? _open : null, null);
        _stepS = scenario.Control.StepS;
        _atS = scenario[StageKeys.At];
    }

    public void Step(bool coil, Complex lineCurrent)
    {
        _timeS += _stepS;
        _travelS = coil == _closed ? 0 : _travelS + _stepS;
        _closed = _travelS >= TravelS ? coil : _closed;
        if (Thrown && _open is null && _failing is { } phase)
        {
            // A fuse or a contact arcs until its current passes zero.
            double current = (lineCurrent * Complex.Conjugate(SpaceVector.Axis(phase))).Real;
            _open = current * (_arcCurrent ?? current) < 1e-12 ? phase : null;
            _arcCurrent = current;
        }
    }
}
