using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// The two control laws of <see cref="SmallSignal"/>. Each gives the change of the current reference, and the angle by
/// which the controller's frame gains on the source in this step.
/// </summary>
internal sealed class LinearLaw
{
    /// <summary>The rules' slopes are taken over this much voltage: well above the steps of the firmware's reciprocal.</summary>
    private const double Nudge = 0.004;

    private static readonly Complex s_j = Complex.ImaginaryOne;

    private readonly StateSpace _system;
    private readonly ParameterSet _control;
    private readonly OperatingPoint _point;
    private readonly Rule _rule;
    private readonly double _stepS;
    private readonly double _level;
    private readonly Variation _voltage;
    private readonly Variation _slowVoltage;

    public LinearLaw(StateSpace system, Condition condition, OperatingPoint point, Variation positive)
    {
        _system = system;
        _control = condition.Control;
        _point = point;
        _rule = new Rule(_control, condition.UsualVoltage);
        _stepS = _control.StepS;
        _level = point.U.Magnitude;

        // The magnitude passes through the stages of the slow cycle and is then held for one. A lag stands for that delay.
        double delaySteps = (condition.IsBaseline ? 2 : 3) + ((Word.SlowCycle - 1) / 2.0);
        _voltage = Lag((Toward(point.U) * positive).Re, 1 / (1 + delaySteps));
        _slowVoltage = Lag(_voltage, _stepS / Tuning.SlowVoltageS);
    }

    public (Variation Reference, Variation Turn) Oscillator(Variation u)
    {
        // e = A·u − B·i, where A and B move with the voltage.
        Variation last = _system.Phasor();
        (Complex a, Complex b) = _rule.Oscillator(_level, _level);
        Variation e = (a * u) - (b * last) + Slope((voltage, slow) =>
        {
            (Complex movedA, Complex movedB) = _rule.Oscillator(voltage, slow);
            return (movedA * _point.U) - (movedB * _point.I);
        });

        // At the limit the error pushes outwards, and only the current's angle is free.
        double gain = _control.Number(Parameters.Kp) * _stepS;
        double size = _point.I.Magnitude;
        Complex toward = Toward(_point.I);
        double push = _point.Limited ? (((a * _point.U) - (b * _point.I)) * toward).Real : 0;
        Variation i = last + (gain * e);
        Variation angle = Variation.Zero;
        if (_point.Limited)
        {
            angle = 1 / (size + (gain * push)) * (toward * i).Im;
            i = s_j * _point.I * angle;
        }

        // dw/dt = k_plli·Im(e·conj(i))/|i|, where the firmware divides by no less than 1/16.
        bool held = _control.Index(Parameters.Lvrt) == (int)LvrtRule.Continuous
            && _rule.DemandAt(_level, _level).Sag > Firmware.Float.Controller.HoldSag;
        double weight = held || size < 1e-3 ? 0 : Math.Min(size / Firmware.Float.Maths.Small, 1);
        Variation turn = _stepS * Integral(weight * _control.Number(Parameters.KPlli), (toward * e).Im - (push * angle));
        _system.Next(last, i + (s_j * _point.I * turn));
        return (i, turn);
    }

    public (Variation Reference, Variation Turn) Baseline(Variation u, Variation bridge, Complex restingBridge)
    {
        // dθ/dt = k_pllp·u_q + k_plli·∫u_q dt
        var tuning = new Tuning(_control);
        Complex toward = Toward(_point.U);
        Variation angle = _system.Scalar();
        Variation across = (toward * u).Im - (_level * angle);
        Variation turn = _stepS * ((tuning.PllKp * across) + Integral(tuning.PllKi, across));
        _system.Next(angle, angle + turn);

        // The rule sets the reactive current. At the limit it sets the active current too, and otherwise the power loop does.
        Variation current = Slope((voltage, slow) => _rule.Baseline(voltage, slow).Current);
        if (!_point.Limited)
        {
            Variation error = Slope((voltage, slow) => voltage * _rule.Baseline(voltage, slow).Current.Real)
                - ((Complex.Conjugate(restingBridge) * u) + (Complex.Conjugate(_point.U) * bridge)).Re;
            current = (_control.Number(Parameters.PowerKp) * error) + Integral(tuning.PowerKi, error) + (s_j * current.Im);
        }

        return ((Complex.Conjugate(toward) * current) + (s_j * _point.I * angle), turn);
    }

    /// <summary>The factor that turns this phasor onto the real axis.</summary>
    private static Complex Toward(Complex phasor) => Complex.FromPolarCoordinates(1, -phasor.Phase);

    private Variation Lag(Variation value, double share)
    {
        Variation last = _system.Scalar();
        Variation now = last + (share * (value - last));
        _system.Next(last, now);
        return now;
    }

    /// <summary>An integrator with no gain is no state.</summary>
    private Variation Integral(double gain, Variation value)
    {
        if (gain == 0)
        {
            return Variation.Zero;
        }

        Variation last = _system.Scalar();
        Variation now = last + (gain * _stepS * value);
        _system.Next(last, now);
        return now;
    }

    /// <summary>How a function of the voltage and its slow copy moves, on this side of the ride-through threshold.</summary>
    private Variation Slope(Func<double, double, Complex> of)
    {
        double low = Within(Math.Max(_level - Nudge, 0));
        double high = Within(_level + Nudge);
        return high == low
            ? Variation.Zero
            : ((of(high, _level) - of(low, _level)) / (high - low) * _voltage)
                + ((of(_level, high) - of(_level, low)) / (high - low) * _slowVoltage);

        double Within(double voltage) => _rule.RidesThrough(voltage) == _rule.RidesThrough(_level) ? voltage : _level;
    }
}
