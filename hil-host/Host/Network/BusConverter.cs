using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Network;

/// <summary>One converter's bridge, DC link and sensors in the network. Its values are in its own per unit.</summary>
internal sealed class BusConverter
{
    /// <summary>Diodes that have begun to conduct count as doing so until they have rested this many steps.</summary>
    private const int RestSteps = 200;

    private readonly NetworkState _state;
    private readonly int _number;
    private readonly Port _port;
    private readonly Sensors _sensors;
    private readonly DcLink? _link;
    private readonly Legs? _legs;
    private readonly RippleFilter? _ripple;
    private readonly double _perTick;
    private readonly double _drop;
    private readonly double _delay;
    private Complex _ordered;
    private Complex _voltage;
    private Complex _lastCurrent;
    private Complex _sensedVoltage;
    private Complex _sensedCurrent;
    private double _peak;
    private int _restLeft;

    public BusConverter(Scenario own, int number, NetworkState state)
    {
        ParameterSet control = own.Control;
        _state = state;
        _number = number;
        _port = state.Circuit.Net.Ports[number];
        _sensors = new Sensors(own);
        _link = DcLink.Of(own);
        _legs = own.Switching ? new Legs(control) : null;
        _ripple = own.Switching ? new RippleFilter(own, TerminalProbe.Share(_port.Input)) : null;
        _perTick = 1.0 / control.PwmPeak;
        _drop = own[StageKeys.Drop];
        _delay = (RippleFilter.FilterDelayS(own) - Sensing.ConversionDelayS(control)) / control.StepS;
        DcPu = own[Keys.Dc];
        _sensedVoltage = Terminal = TerminalProbe.Of(state.Variables);
    }

    /// <summary>What the bridge does in the coming step.</summary>
    public Drive Drive { get; set; }

    /// <summary>What it does in the step after. Only the terminal voltage of an L filter depends on it.</summary>
    public Drive Next { get; set; }

    public Complex Terminal { get; private set; }

    public Complex LineCurrent => _state.Circuit.LineCurrents[_number].Of(_state.Variables);

    public double DcPu { get; private set; }

    /// <summary>Whether the bridge is an open circuit in this step.</summary>
    public bool Blocked { get; private set; }

    /// <summary>Whether its diodes decide the bridge's voltage in this step.</summary>
    public bool Rectifies => !Drive.Flags.Switching && !Blocked;

    /// <summary>Its legs, if they switch in this step.</summary>
    public Legs? Legs => Drive.Flags.Switching ? _legs : null;

    private Probe TerminalProbe => _state.Circuit.Terminals[_number];

    private Complex Current => _state[_port.Current];

    public void Convert(short[] adc) => _sensors.Convert(_sensedVoltage, _sensedCurrent, DcPu, adc);

    /// <summary>The largest bridge phase current since the last call.</summary>
    public double TakePeak()
    {
        double peak = _peak;
        _peak = 0;
        return peak;
    }

    /// <summary>Puts the step's mean voltage on the bridge. With the gates off, the terminals' is a first guess.</summary>
    public void Begin()
    {
        _lastCurrent = Current;
        _voltage = 0;
        Legs?.Begin(Drive);
        if (Drive.Flags.Switching)
        {
            _state[_port.Input] = _ordered = Drive.Mean(DcPu * _perTick);
            Blocked = false;
            return;
        }

        bool forward = SpaceVector.Span(Terminal) > DcPu;
        _restLeft = forward ? RestSteps : Math.Max(0, _restLeft - 1);
        Blocked = _restLeft == 0 && SpaceVector.LargestPhase(_lastCurrent) < 1e-4;
        _state[_port.Input] = Terminal;
    }

    /// <summary>Takes the edges that are due, and puts the legs' voltage on the bridge until the next.</summary>
    public void TakeEdges(Legs legs, int tick)
    {
        _peak = double.MaxNative(_peak, SpaceVector.LargestPhase(Current));
        while (legs.NextTick <= tick)
        {
            legs.Switch(Current);
        }

        _state[_port.Input] = DcPu * legs.Vector;
    }

    /// <summary>Counts the voltage that is on the bridge towards the step's mean.</summary>
    public void Hold(double part) => _voltage += part * _state[_port.Input];

    /// <summary>Adds the devices' drop. Then it puts on the bridge what an ADC sees there: the mean about the sample.</summary>
    public void End()
    {
        bool gatesOn = Drive.Flags.Switching;
        if (gatesOn && _drop > 0)
        {
            Complex drop = BridgeFlaws.Drop((_lastCurrent + Current) / 2, _drop, _state.Circuit.CurrentPerVolt(_number));
            _state.AddVoltage(_port, drop);
            _voltage += drop;
        }

        Complex following = Next.Flags.Switching ? Next.Mean(DcPu * _perTick) + (gatesOn ? _voltage - _ordered : 0) : _voltage;
        _state[_port.Input] = 0.5 * (_voltage + following);
    }

    /// <summary>Once every converter has ended the step.</summary>
    public void Sense()
    {
        Complex current = Current;
        Complex lastVoltage = Terminal;
        Terminal = TerminalProbe.Of(_state.Variables);
        _peak = double.MaxNative(_peak, SpaceVector.LargestPhase(current));
        _sensedVoltage = Terminal - (_delay * (Terminal - lastVoltage));
        _sensedCurrent = current - (_delay * (current - _lastCurrent));
        if (Legs is not null)
        {
            Complex ripple = _ripple!.Error(Drive, DcPu);
            _sensedCurrent += ripple;
            _sensedVoltage += _port.C > 0 ? TerminalProbe.Share(_port.Current) * ripple : 0;
        }

        DcPu = _link?.Step((_voltage * Complex.Conjugate(_lastCurrent + current)).Real / 2, Drive.Flags.Switching) ?? DcPu;
    }
}
