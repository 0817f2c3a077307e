using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The host's plant: bridge, filter, line and ADC. It starts at rest, with the capacitor charged to the source.
/// </summary>
internal sealed class PowerStage
{
    private readonly bool _switches;
    private readonly double _voltageCounts;
    private readonly double _currentCounts;
    private readonly double _voltsPerTick;
    private readonly double _delay;
    private readonly short _dcCounts;
    private Circuit _circuit;
    private SwitchingBridge? _bridge;
    private CircuitState _state;
    private Complex _source;
    private Complex _sensedVoltage;
    private Complex _sensedCurrent;
    private double _peak;

    public PowerStage(Circuit circuit, bool switches, Complex source)
    {
        _switches = switches;
        _circuit = circuit;
        _voltageCounts = 32768 / circuit.Control.Number(Parameters.VoltageScale);
        _currentCounts = 32768 / circuit.Control.Number(Parameters.CurrentScale);
        _voltsPerTick = circuit.DcPu / circuit.Control.PwmPeak;
        _delay = circuit.Delay;
        _dcCounts = circuit.DcCounts;
        _state.Capacitor = _source = _sensedVoltage = Terminal = source;
        Connect(circuit);
    }

    public Complex Terminal { get; private set; }

    public Complex LineCurrent => _state.Line;

    /// <summary>Changes the line. The currents carry over.</summary>
    public void Connect(Circuit circuit)
    {
        _circuit = circuit;
        _bridge = _switches ? new SwitchingBridge(circuit) : null;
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
    public void Advance(in Drive drive, in Drive next, Complex source)
    {
        Complex lastCurrent = _state.Bridge;
        Complex lastVoltage = Terminal;
        bool gatesOn = drive.Flags.Switching;
        Complex voltage = gatesOn ? Mean(drive) : Rectified(source);
        if (gatesOn && _bridge is not null)
        {
            _peak = double.MaxNative(_peak, _bridge.Advance(ref _state, drive, _source, source));
        }
        else
        {
            _state.Advance(_circuit.Step, voltage, _source, source);
            _peak = double.MaxNative(_peak, SpaceVector.LargestPhase(_state.Bridge));
        }

        Complex following = !_circuit.HasCapacitor && next.Flags.Switching ? Mean(next) : voltage;
        if (!_circuit.HasCapacitor && gatesOn && _bridge is not null)
        {
            // The dead time's share is in the current's change, not in the duties.
            var before = new CircuitState { Bridge = lastCurrent, Line = lastCurrent };
            Complex lost = (_state.Bridge - before.Row(_circuit.Step, voltage, _source, source)) / _circuit.Step[3];
            (voltage, following) = (voltage + lost, following + lost);
        }

        _source = source;
        Terminal = _state.Row(_circuit.Terminal, voltage, following, source);
        _sensedVoltage = Terminal - (_delay * (Terminal - lastVoltage));
        _sensedCurrent = _state.Bridge - (_delay * (_state.Bridge - lastCurrent));
    }

    public void Convert(short[] adc)
    {
        Quantise(adc, Adc.Ua, _sensedVoltage * _voltageCounts);
        Quantise(adc, Adc.Ia, _sensedCurrent * _currentCounts);
        adc[Adc.Dc] = _dcCounts;
    }

    private static void Quantise(short[] adc, int first, Complex counts)
    {
        (double a, double b, double c) = SpaceVector.Phases(counts);
        adc[first] = Count(a);
        adc[first + 1] = Count(b);
        adc[first + 2] = Count(c);
    }

    private static short Count(double value) =>
        (short)double.ConvertToIntegerNative<int>(Math.Round(double.ClampNative(value, short.MinValue, short.MaxValue)));

    private Complex Mean(in Drive drive) =>
        _voltsPerTick * SpaceVector.FromPhases(drive.CompareA, drive.CompareB, drive.CompareC);

    /// <summary>
    /// With the gates off, each leg floats between the rails until its diode conducts. So the bridge takes the voltage
    /// that brings its current to zero, or failing that, the nearest one inside its hexagon.
    /// </summary>
    private Complex Rectified(Complex source)
    {
        (double a, double b, double c) = SpaceVector.Phases(-_state.Row(_circuit.Step, 0, _source, source) / _circuit.Step[3]);
        double centre = (Math.Max(a, Math.Max(b, c)) + Math.Min(a, Math.Min(b, c))) / 2;
        double rail = _circuit.DcPu / 2;
        return SpaceVector.FromPhases(
            Math.Clamp(a - centre, -rail, rail), Math.Clamp(b - centre, -rail, rail), Math.Clamp(c - centre, -rail, rail));
    }
}
