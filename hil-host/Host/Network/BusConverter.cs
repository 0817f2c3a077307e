using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Network;

/// <summary>One converter's hardware, with the network as its circuit.</summary>
internal sealed class BusConverter : ConverterHardware
{
    /// <summary>
    /// After the gates or the diodes have conducted, the diodes may again until they have rested this many steps.
    /// </summary>
    private const int RestSteps = 200;

    private readonly NetworkState _state;
    private readonly int _number;
    private readonly Port _port;
    private readonly Legs? _legs;
    private Complex _voltage;
    private Complex _lastCurrent;
    private int _restLeft;

    public BusConverter(Scenario own, int number, NetworkState state)
        : base(own)
    {
        _state = state;
        _number = number;
        _port = state.Circuit.Net.Ports[number];
        _legs = own.Switching ? new Legs(own.Control) : null;
        Show(TerminalNow, 0);
    }

    /// <summary>What the bridge does in the coming step.</summary>
    public Drive Drive { get; set; }

    /// <summary>What it does in the step after. Only the terminal voltage of an L filter depends on it.</summary>
    public Drive Next { get; set; }

    public override Complex LineCurrent => _state.Circuit.LineCurrents[_number].Of(_state.Variables);

    /// <summary>Whether the bridge is an open circuit in this step.</summary>
    public bool Blocked { get; private set; }

    /// <summary>Whether its diodes decide the bridge's voltage in this step.</summary>
    public bool Rectifies => !GatesOn && !Blocked;

    /// <summary>Its legs, if they switch in this step.</summary>
    public Legs? Legs => GatesOn ? _legs : null;

    private Complex TerminalNow => _state.Circuit.Terminals[_number].Of(_state.Variables);

    private Complex Current => _state[_port.Current];

    /// <summary>Puts the step's mean voltage on the bridge. With the gates off, the terminals' is a first guess.</summary>
    public void Begin()
    {
        Operate(Drive);
        _lastCurrent = Current;
        _voltage = 0;
        Legs?.Begin(Drive);
        if (GatesOn)
        {
            _state[_port.Input] = Ordered(Drive);
            (Blocked, _restLeft) = (false, RestSteps);
            return;
        }

        bool forward = SpaceVector.Span(Terminal) > DcPu || HasShortedSwitch;
        _restLeft = forward ? RestSteps : Math.Max(0, _restLeft - 1);
        Blocked = _restLeft == 0 && SpaceVector.LargestPhase(_lastCurrent) < 1e-4;
        _state[_port.Input] = Terminal;
    }

    /// <summary>Takes the edges that are due, and puts the legs' voltage on the bridge until the next.</summary>
    public void TakeEdges(Legs legs, int tick)
    {
        NotePeak(SpaceVector.LargestPhase(Current));
        while (legs.NextTick <= tick)
        {
            legs.Switch(Current);
        }

        _state[_port.Input] = DcPu * legs.Vector;
    }

    /// <summary>Counts the voltage that is on the bridge towards the step's mean.</summary>
    public void Hold(double part) => _voltage += part * _state[_port.Input];

    /// <summary>Adds the bridge's flaws. Then it puts on the bridge what an ADC sees there: the mean about the sample.</summary>
    public void End()
    {
        if (Flaw(Drive, _lastCurrent, Current, _state.Circuit.Responses[_number]) is { } flaw)
        {
            _state.AddVoltage(_port, flaw);
            _voltage += flaw;
        }

        _state[_port.Input] = 0.5 * (_voltage + Following(Drive, Next, _voltage));
    }

    /// <summary>Once every converter has ended the step.</summary>
    public void Sense() => Finish(Drive, _voltage, _lastCurrent, Current, TerminalNow, _state.Circuit.Responses[_number]);
}
