using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// All of one converter that is no linear circuit: its bridge, DC link, switchgear and sensors, with their flaws and faults.
/// A subclass adds the circuit, which is the converter's own line or a network. Values are in the converter's per unit.
/// </summary>
internal abstract class ConverterHardware
{
    private readonly Sensors _sensors;
    private Switchgear? _gear;
    private DcLink? _dcLink;
    private BridgeFlaws? _flaws;
    private RippleFilter? _ripple;
    private double _stepS;
    private double _perTick;
    private bool _driven;

    /// <summary>How late a sample shows the circuit, as a fraction of a step.</summary>
    private double _delay;
    private Complex _sensedVoltage;
    private Complex _sensedCurrent;
    private double _peak;

    protected ConverterHardware(Scenario scenario)
    {
        _sensors = new Sensors(scenario);
        _gear = Switchgear.IsNeeded(scenario) ? new Switchgear(scenario) : null;
        Describe(scenario);
    }

    /// <summary>The voltage at the filter's capacitors, where the sensors are.</summary>
    public Complex Terminal { get; private set; }

    /// <summary>The current out of the terminals.</summary>
    public abstract Complex LineCurrent { get; }

    public double DcPu { get; private set; }

    public Outlet Outlet => _gear?.Outlet ?? default;

    /// <summary>Whether the bridge switches in this step.</summary>
    protected bool GatesOn { get; private set; }

    /// <summary>Whether a switch conducts whatever its gate says.</summary>
    protected bool HasShortedSwitch => _gear is { Leg.Conducts: true };

    /// <summary>
    /// Whether the bridge gives just its mean voltage, and the sensors see the circuit as it is at the step's end.
    /// </summary>
    protected bool IsIdeal =>
        _driven && _ripple is null && _gear is null && _flaws is null && _dcLink is null && Math.Abs(_delay) < 1e-9;

    public void Convert(short[] adc) => _sensors.Convert(_sensedVoltage, _sensedCurrent, DcPu, adc);

    /// <summary>The largest bridge phase current since the last call.</summary>
    public double TakePeak()
    {
        double peak = _peak;
        _peak = 0;
        return peak;
    }

    /// <summary>With the gates off: the voltage nearest to the one that would end the step with no current.</summary>
    public Complex Rectified(Complex blocking) =>
        _gear?.Leg is { } leg ? leg.Nearest(blocking, null, DcPu) : Diodes.Nearest(blocking, DcPu);

    /// <summary>Takes another scenario's keys. The time goes on.</summary>
    protected void Change(Scenario from, Scenario to)
    {
        _sensors.Change(to);
        _gear ??= new Switchgear(from);
        _gear.Change(to);
        Describe(to);
    }

    /// <summary>Starts a step: the switchgear moves, and the gates follow the drive if their drivers are plugged in.</summary>
    protected void Operate(in Drive drive)
    {
        GatesOn = drive.Flags.Switching && _driven;
        if (_gear is not null)
        {
            _gear.Step(drive.Flags.Armed, LineCurrent);

            // With its supply off the link sinks, until the diodes hold it at the peak of the AC voltage.
            const double DischargeS = 0.05;
            DcPu = _gear.DcOn ? DcPu : Math.Max(DcPu * (1 - (_stepS / DischargeS)), SpaceVector.Span(Terminal));
        }
    }

    /// <summary>The mean voltage that a sound bridge gives under this drive.</summary>
    protected Complex Ordered(in Drive drive) => drive.Mean(DcPu * _perTick);

    /// <summary>
    /// The voltage to add to a step in which a sound bridge and a linear inductor took the current from one value to the other,
    /// or null if there is none.
    /// </summary>
    protected Complex? Flaw(in Drive drive, Complex before, Complex after, Response response)
    {
        Complex? flaw = GatesOn ? _flaws?.Voltage(before, after, response, drive, DcPu) : null;
        if (!GatesOn || _gear?.Leg is not { } leg)
        {
            return flaw;
        }

        Complex blocking = Ordered(drive) - (after / response.CurrentPerVolt) - (flaw ?? 0);
        double[] duties = [drive.CompareA * _perTick, drive.CompareB * _perTick, drive.CompareC * _perTick];
        return (flaw ?? 0) + leg.Nearest(blocking, duties, DcPu) - Ordered(drive);
    }

    /// <summary>The next step's mean voltage, if the bridge errs as it did in giving <paramref name="voltage"/>.</summary>
    protected Complex Following(in Drive drive, in Drive next, Complex voltage) =>
        !next.Flags.Switching || !_driven ? voltage : GatesOn ? Ordered(next) + voltage - Ordered(drive) : Ordered(next);

    protected void NotePeak(double current) => _peak = double.MaxNative(_peak, current);

    /// <summary>Ends a step of ideal hardware, or sets the state at the start.</summary>
    protected void Show(Complex terminal, Complex current)
    {
        NotePeak(SpaceVector.LargestPhase(current));
        _sensedVoltage = Terminal = terminal;
        _sensedCurrent = current;
    }

    /// <summary>
    /// Ends a step in which the bridge gave this mean voltage, and its current went from one value to the other.
    /// </summary>
    protected void Finish(in Drive drive, Complex voltage, Complex before, Complex after, Complex terminal, Response response)
    {
        if (_dcLink is not null && _gear is not { DcOn: false })
        {
            DcPu = _dcLink.Step((voltage * Complex.Conjugate(before + after)).Real / 2, GatesOn);
        }

        Complex lastTerminal = Terminal;
        Show(terminal, after);
        _sensedVoltage -= _delay * (terminal - lastTerminal);
        _sensedCurrent -= _delay * (after - before);
        if (GatesOn && _ripple is not null)
        {
            Complex ripple = (1 - response.LineShare) * _ripple.Error(drive, DcPu);
            _sensedCurrent += ripple;
            _sensedVoltage += response.RippleResistance * ripple;
        }
    }

    private void Describe(Scenario scenario)
    {
        ParameterSet control = scenario.Control;
        _dcLink = DcLink.Of(scenario);
        _flaws = BridgeFlaws.Of(scenario);
        _ripple = scenario.Switching ? new RippleFilter(scenario) : null;
        _stepS = control.StepS;
        _perTick = 1.0 / control.PwmPeak;
        _delay = RippleFilter.SampleLag(scenario);
        _driven = scenario[Parameters.DriversUnplugged] == 0;
        DcPu = _gear is { DcOn: false } ? DcPu : scenario[Keys.Dc];
    }
}

/// <summary>How the circuit answers its bridge within a step.</summary>
/// <param name="CurrentPerVolt">What 1 pu of bridge voltage, held for a step, adds to the bridge's current.</param>
/// <param name="LineShare">The line's part of the inductance that the ripple meets. A capacitor makes it 0.</param>
/// <param name="RippleResistance">The terminal voltage that a ripple current makes in the damping resistor.</param>
internal readonly record struct Response(double CurrentPerVolt, double LineShare, double RippleResistance);
