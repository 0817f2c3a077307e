using System.Numerics;
using System.Runtime.CompilerServices;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The host's plant: bridge, filter, switchgear, line and sensors. It starts at rest, with the capacitor charged to the
/// source if it is on the line.
/// </summary>
internal sealed class PowerStage
{
    private readonly bool _switches;
    private readonly Sensors _sensors;
    private Circuit _onGrid;
    private Switchgear? _gear;
    private DcLink? _dcLink;

    // The circuit that the switchgear has made, and what goes with it.
    private AcSide _side;
    private Circuit _circuit;
    private SwitchingBridge? _bridge;
    private RippleFilter? _ripple;
    private BridgeFlaws? _flaws;
    private double _perTick;
    private double _delay;
    private bool _driven;
    private bool _plain;

    private CircuitState _state;
    private Complex _source;
    private Complex _voltage;
    private Complex _lastCurrent;
    private Complex _sensedVoltage;
    private Complex _sensedCurrent;
    private double _peak;

    public PowerStage(Circuit circuit, bool switches, Complex source)
    {
        _switches = switches;
        _sensors = new Sensors(circuit.Scenario);
        _onGrid = _circuit = circuit;
        _gear = Switchgear.IsNeeded(circuit.Scenario) ? new Switchgear(circuit.Scenario) : null;
        _dcLink = DcLink.Of(circuit.Scenario);
        DcPu = _gear is { DcOn: false } ? 0 : circuit.DcPu;
        Select(_gear?.Side ?? AcSide.On);
        _state.Capacitor = _source = _sensedVoltage = Terminal = _side == AcSide.On ? source : 0;
    }

    public Complex Terminal { get; private set; }

    public Complex LineCurrent => _state.Line;

    public double DcPu { get; private set; }

    /// <summary>Changes the line, or with another scenario anything else. The currents and the charge carry over.</summary>
    public void Connect(Circuit circuit)
    {
        if (circuit.Scenario != _onGrid.Scenario)
        {
            _sensors.Change(circuit.Scenario);
            _gear ??= new Switchgear(_onGrid.Scenario);
            _gear.Change(circuit.Scenario);
            _dcLink = DcLink.Of(circuit.Scenario);
            DcPu = _gear.DcOn ? circuit.DcPu : DcPu;
        }

        _onGrid = circuit;
        Select(_side);
    }

    /// <summary>The largest bridge phase current since the last call.</summary>
    public double TakePeak()
    {
        double peak = _peak;
        _peak = 0;
        return peak;
    }

    /// <summary>
    /// One step under <paramref name="drive"/>. Only an L filter's terminal voltage depends on <paramref name="next"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(in Drive drive, in Drive next, Complex source)
    {
        if (!_plain || !drive.Flags.Switching)
        {
            AdvanceInFull(drive, next, source);
            return;
        }

        // What most runs spend their time in: the same step, less all that is absent.
        _state.Advance(_circuit.Step, drive.Mean(DcPu * _perTick), _source, source);
        _source = source;
        _peak = double.MaxNative(_peak, SpaceVector.LargestPhase(_state.Bridge));
        _sensedVoltage = Terminal = _state.Capacitor + (_circuit.Terminal[0] * (_state.Bridge - _state.Line));
        _sensedCurrent = _state.Bridge;
    }

    public void Convert(short[] adc) => _sensors.Convert(_sensedVoltage, _sensedCurrent, DcPu, adc);

    private void AdvanceInFull(in Drive drive, in Drive next, Complex source)
    {
        if (_gear is not null)
        {
            Operate(_gear, drive, source);
            source = _side == AcSide.On ? source : 0;
        }

        Complex lastVoltage = Terminal;
        bool gatesOn = drive.Flags.Switching && _driven;
        Complex ordered = gatesOn
            ? drive.Mean(DcPu * _perTick)
            : Diodes.Nearest(-_state.Row(_circuit.Step, 0, _source, source) / _circuit.Step[3], DcPu);
        Step(drive, gatesOn, ordered, source);
        Complex following = next.Flags.Switching && _driven ? next.Mean(DcPu * _perTick) + _voltage - ordered : _voltage;
        if (_dcLink is not null && _gear is not { DcOn: false })
        {
            DcPu = _dcLink.Step((_voltage * Complex.Conjugate(_lastCurrent + _state.Bridge)).Real / 2, gatesOn);
        }

        _source = source;
        Terminal = _state.Row(_circuit.Terminal, _voltage, following, source);
        _sensedVoltage = Terminal - (_delay * (Terminal - lastVoltage));
        _sensedCurrent = _state.Bridge - (_delay * (_state.Bridge - _lastCurrent));
        if (gatesOn && _ripple is not null)
        {
            Complex ripple = _ripple.Error(drive, DcPu);
            _sensedCurrent += ripple;
            _sensedVoltage += _circuit.HasCapacitor ? _circuit.Terminal[0] * ripple : 0;
        }
    }

    /// <summary>Moves the state on, and finds the mean voltage that the bridge really gave.</summary>
    private void Step(in Drive drive, bool gatesOn, Complex ordered, Complex source)
    {
        _lastCurrent = _state.Bridge;
        _voltage = ordered;
        if (gatesOn && _bridge is not null)
        {
            // The dead time's share is in the current's change, not in the duties.
            Complex ideal = _state.Row(_circuit.Step, ordered, _source, source);
            _peak = double.MaxNative(_peak, _bridge.Advance(ref _state, drive, DcPu, _source, source));
            _voltage += (_state.Bridge - ideal) / _circuit.Step[3];
        }
        else
        {
            _state.Advance(_circuit.Step, ordered, _source, source);
        }

        if (gatesOn && _flaws is not null)
        {
            Complex flaw = _flaws.Voltage(_lastCurrent, _state.Bridge);
            _state.Add(_circuit.Step, flaw);
            _voltage += flaw;
        }

        _peak = double.MaxNative(_peak, SpaceVector.LargestPhase(_state.Bridge));
    }

    private void Operate(Switchgear gear, in Drive drive, Complex source)
    {
        gear.Step(drive.Flags.Armed);
        if (gear.Side != _side)
        {
            Select(gear.Side);
            _source = _side == AcSide.On ? source : 0;
            _state.Line = 0;
            _state.Bridge = _circuit.HasCapacitor ? _state.Bridge : 0;
        }

        // With its supply off the link sinks, until the diodes hold it at the peak of the AC voltage.
        const double DischargeS = 0.05;
        DcPu = gear.DcOn ? DcPu : Math.Max(DcPu * (1 - (_circuit.StepS / DischargeS)), SpaceVector.Span(Terminal));
    }

    private void Select(AcSide side)
    {
        _side = side;
        _circuit = side == AcSide.On ? _onGrid : side == AcSide.Off ? _onGrid.Opened() : _onGrid.Shorted();
        _bridge = _switches ? new SwitchingBridge(_circuit) : null;
        _ripple = _switches ? new RippleFilter(_circuit.Scenario, _circuit.LineShare) : null;
        _flaws = BridgeFlaws.Of(_circuit);
        _perTick = 1.0 / _circuit.Control.PwmPeak;
        _delay = _circuit.Delay;
        _driven = _circuit.Scenario[Parameters.DriversUnplugged] == 0;
        _plain = _driven && !_switches && _gear is null && _flaws is null && _dcLink is null
            && _circuit.HasCapacitor && Math.Abs(_delay) < 1e-9;
    }
}
