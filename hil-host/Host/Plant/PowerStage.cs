using System.Numerics;
using System.Runtime.CompilerServices;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The host's plant for one converter on its own line. It starts at rest, with the capacitor charged to the source if it is
/// on the line.
/// </summary>
internal sealed class PowerStage : ConverterHardware
{
    private Circuit _onGrid;

    // The circuit that the switchgear has made, and what goes with it.
    private Outlet _outlet;
    private Circuit _circuit;
    private OpenPole? _pole;
    private SwitchingBridge? _bridge;
    private Response _response;
    private bool _plain;

    private CircuitState _state;
    private Complex _source;

    public PowerStage(Circuit circuit, Complex source)
        : base(circuit.Scenario)
    {
        _onGrid = _circuit = circuit;
        Select();
        _source = _outlet.Side == AcSide.On ? source : 0;
        _state.Capacitor = _pole?.Join(_source, 0) ?? _source;
        Show(_state.Capacitor, 0);
    }

    public override Complex LineCurrent => _state.Line;

    /// <summary>Changes the line, or with another scenario anything else. The currents and the charge carry over.</summary>
    public void Connect(Circuit circuit)
    {
        if (circuit.Scenario != _onGrid.Scenario)
        {
            Change(_onGrid.Scenario, circuit.Scenario);
        }

        _onGrid = circuit;
        Select(_outlet);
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
        _state.Advance(_circuit.Step, Ordered(drive), _source, source);
        _source = source;
        Show(_state.Capacitor + SpaceVector.Scaled(_state.Bridge - _state.Line, _response.RippleResistance), _state.Bridge);
    }

    private void AdvanceInFull(in Drive drive, in Drive next, Complex source)
    {
        Operate(drive);
        source = Outlet.Side == AcSide.On ? source : 0;
        if (Outlet != _outlet)
        {
            Interrupt(source);
        }

        Complex before = _state.Bridge;
        Complex voltage = Step(drive, source);
        if (Flaw(drive, before, _state.Bridge, _response) is { } flaw)
        {
            Add(flaw);
            voltage += flaw;
        }

        _source = source;
        Complex following = Following(drive, next, voltage);
        Complex terminal = _state.Row(_circuit.Terminal, voltage, following, source);
        terminal = _pole?.Join(terminal, _state.Row(_pole.Circuit.Terminal, voltage, following, 0)) ?? terminal;
        Finish(drive, voltage, before, _state.Bridge, terminal, _response);
    }

    /// <summary>Moves the state on, and returns the mean voltage that the bridge gave.</summary>
    private Complex Step(in Drive drive, Complex source)
    {
        if (GatesOn && _bridge is not null)
        {
            // The dead time's share is in the current's change, not in the duties.
            CircuitState start = _state;
            NotePeak(_bridge.Advance(ref _state, drive, DcPu, _source, source));
            return VoltageFor(start, _state.Bridge, source);
        }

        Complex voltage = GatesOn ? Ordered(drive) : Rectified(VoltageFor(_state, 0, source));
        _state.Advance(_circuit.Step, voltage, _source, source, _pole, _pole?.Circuit.Step);
        return voltage;
    }

    /// <summary>The mean bridge voltage under which a step from this state ends with this bridge current.</summary>
    private Complex VoltageFor(in CircuitState start, Complex current, Complex source)
    {
        Complex voltage = (current - start.Row(_circuit.Step, 0, _source, source)) / _circuit.Step[3];
        return _pole?.Join(voltage, (current - start.Row(_pole.Circuit.Step, 0, 0, 0)) / _pole.Circuit.Step[3]) ?? voltage;
    }

    /// <summary>Adds what this much more bridge voltage would have done in the step just taken.</summary>
    private void Add(Complex voltage)
    {
        CircuitState added = default;
        added.Advance(_circuit.Step, voltage, 0, 0, _pole, _pole?.Circuit.Step);
        (_state.Bridge, _state.Capacitor, _state.Line) =
            (_state.Bridge + added.Bridge, _state.Capacitor + added.Capacitor, _state.Line + added.Line);
    }

    /// <summary>The switchgear has moved, which ends the current in each pole that it has opened or closed.</summary>
    private void Interrupt(Complex source)
    {
        bool everyPole = Outlet.Side == AcSide.Off || _outlet.Side == AcSide.Off;
        _source = Outlet.Side == _outlet.Side ? _source : source;
        Select();
        _state.Line = everyPole ? 0 : _pole?.Join(_state.Line, 0) ?? _state.Line;
        _state.Bridge = _circuit.HasCapacitor ? _state.Bridge : _state.Line;
    }

    private void Select(Outlet? kept = null)
    {
        _outlet = kept ?? Outlet;
        _circuit = _outlet.Side == AcSide.On ? _onGrid : _outlet.Side == AcSide.Off ? _onGrid.Opened() : _onGrid.Shorted();
        _pole = _outlet.OpenPhase is { } phase ? new OpenPole(_onGrid.Opened(), phase) : null;
        _bridge = _circuit.Scenario.Switching ? new SwitchingBridge(_circuit, _pole) : null;
        _response = new Response(_circuit.Step[3], _circuit.LineShare, _circuit.HasCapacitor ? _circuit.Terminal[0] : 0);
        _plain = IsIdeal && _circuit.HasCapacitor;
    }
}
