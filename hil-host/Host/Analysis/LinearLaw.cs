using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Analysis;

/// <summary>What a <see cref="LawModel"/> linearises its law with: the point, the changes about it, and a few blocks.</summary>
internal sealed class LinearLaw
{
    /// <summary>The rules' slopes are taken over this much voltage: well above the steps of the firmware's reciprocal.</summary>
    private const double Nudge = 0.004;

    private readonly Variation _voltage;
    private readonly Variation _slowVoltage;

    public LinearLaw(StateSpace system, Condition condition, OperatingPoint point, Variation positive)
    {
        System = system;
        Condition = condition;
        Point = point;
        Positive = positive;
        Rule = new Rule(condition.Control, condition.UsualVoltage) { Absorbed = point.Absorbed, Retreated = point.Retreated };

        _voltage = Held((Toward(point.U) * positive).Re);
        _slowVoltage = Lag(_voltage, StepS / Tuning.SlowVoltageS);
    }

    public StateSpace System { get; }

    public Condition Condition { get; }

    /// <summary>The operating point as the sensors show it.</summary>
    public OperatingPoint Point { get; }

    public Rule Rule { get; }

    /// <summary>The change of the terminal voltage that the law acts on.</summary>
    public required Variation U { get; init; }

    /// <summary>The change of the voltage as sampled, of its positive sequence, and of what neither sequence explains.</summary>
    public required Variation Sampled { get; init; }

    public Variation Positive { get; }

    public required Variation Residual { get; init; }

    /// <summary>That of its negative sequence: the rest, with this step's share of the residual, and turned a step on.</summary>
    public Variation Negative => Complex.FromPolarCoordinates(1, -2 * Math.Tau * Condition.Hz * StepS)
        * (Sampled - Positive - ((1 - (2 * new Tuning(Rule.Control).Observer * StepS)) * Residual));

    /// <summary>The change of the bridge current.</summary>
    public required Variation Bridge { get; init; }

    public required Complex RestingBridge { get; init; }

    /// <summary>The change of the reactive power absorbed for lack of DC voltage.</summary>
    public required Variation Absorbed { get; init; }

    public double StepS => Rule.Control.StepS;

    /// <summary>The terminal voltage's magnitude at rest.</summary>
    public double Level => Point.U.Magnitude;

    /// <summary>The factor that turns this phasor onto the real axis.</summary>
    public static Complex Toward(Complex phasor) => Complex.FromPolarCoordinates(1, -phasor.Phase);

    public Variation Lag(Variation value, double share)
    {
        Variation last = System.Scalar();
        Variation now = last + (share * (value - last));
        System.Next(last, now);
        return now;
    }

    /// <summary>A lag that stands for the slow stages. What they give acts from the next step, for a cycle.</summary>
    public Variation Held(Variation value) =>
        Lag(value, 1 / (2 + Condition.Model.SlowStages + (((int)Rule.Settings.LastStage - 1) / 2.0)));

    /// <summary>An integrator with no gain is no state.</summary>
    public Variation Integral(double gain, Variation value)
    {
        if (gain == 0)
        {
            return Variation.Zero;
        }

        Variation last = System.Scalar();
        Variation now = last + (gain * StepS * value);
        System.Next(last, now);
        return now;
    }

    /// <summary>How a function of the voltage and its slow copy moves, on this side of the ride-through threshold.</summary>
    public Variation Slope(Func<double, double, Complex> of)
    {
        double low = Within(Math.Max(Level - Nudge, 0));
        double high = Within(Level + Nudge);
        Rule.Absorbed += Nudge;
        Complex relieved = of(Level, Level);
        Rule.Absorbed = Point.Absorbed;
        return high == low
            ? Variation.Zero
            : ((of(high, Level) - of(low, Level)) / (high - low) * _voltage)
                + ((of(Level, high) - of(Level, low)) / (high - low) * _slowVoltage)
                + ((relieved - of(Level, Level)) / Nudge * Absorbed);

        double Within(double voltage) => Rule.RidesThrough(voltage) == Rule.RidesThrough(Level) ? voltage : Level;
    }
}
