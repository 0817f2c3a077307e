using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>The converter's contactor, and the lab's AC breaker and DC supply.</summary>
internal sealed class Switchgear
{
    /// <summary>How long the contactor takes to move.</summary>
    private const double TravelS = 0.02;

    private bool _fitted;
    private AcSide _ac;
    private bool _dcOn;
    private double _stepS;
    private double _atS;
    private double _timeS;
    private double _travelS;
    private bool _closed;

    public Switchgear(Scenario scenario) => Change(scenario);

    /// <summary>What the filter's terminals are joined to.</summary>
    public AcSide Side => _fitted && !_closed ? AcSide.Off : Thrown ? _ac : AcSide.On;

    public bool DcOn => _dcOn || !Thrown;

    private bool Thrown => _timeS + (_stepS / 2) >= _atS;

    public static bool IsNeeded(Scenario scenario) =>
        scenario[StageKeys.Contactor] != 0 || scenario[StageKeys.Ac] != 0 || scenario[StageKeys.Dc] != 0;

    public void Change(Scenario scenario)
    {
        _fitted = scenario[StageKeys.Contactor] != 0;
        _ac = (AcSide)scenario[StageKeys.Ac];
        _dcOn = scenario[StageKeys.Dc] == 0;
        _stepS = scenario.Control.StepS;
        _atS = scenario[StageKeys.At];
    }

    public void Step(bool coil)
    {
        _timeS += _stepS;
        _travelS = coil == _closed ? 0 : _travelS + _stepS;
        _closed = _travelS >= TravelS ? coil : _closed;
    }
}
