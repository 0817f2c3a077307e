using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using FormingLimits = Dcvoc.Firmware.Float.FormingLimits;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// A grid-forming law: a voltage e behind the virtual impedance, which the law turns and lengthens. Its margin is the
/// restoring term, the part of the source that is in phase with e.
/// </summary>
internal abstract class FormingModel<TInfo>(Parameter kp, Parameter kv) : LawModel<TInfo>
    where TInfo : LawInfo
{
    private const int MostSteps = 200_000;
    private const double Nudge = 1e-5;
    private const double MostTurn = Math.Tau * Firmware.Float.Synchroniser.FrequencyBoundHz;

    /// <summary>The power limit holds a point that has less current than this to spare.</summary>
    private const double AtLimit = 1e-3;

    public override string NoPoint => "the line cannot carry the power asked for, so the converter slips poles if this lasts";

    public override IEnumerable<(Parameter Key, int Power)> OuterGains => [(kp, 1), (kv, 1)];

    /// <summary>Follows the law's slow motion from the source's own voltage, until it rests or has slipped a turn.</summary>
    public override IEnumerable<OperatingPoint> Points(Rule rule, Complex line, Complex source, double offHz)
    {
        ParameterSet control = rule.Control;
        Complex inner = Impedance(control);
        double gain = FormingInfo.PowerLimitGain(control);
        double quickest = ((control.Number(kp) + gain) / inner.Magnitude) + control.Number(kv)
            + control.Number(Parameters.FormingUnwind);
        double stepS = 0.1 / quickest;
        (double size, double angle, double down, double up) = (1, 0, 0, 0);
        for (int step = 0; Math.Abs(angle) < 1.5 * Math.Tau; step++)
        {
            // In the law's frame. The limit passes 1/overload of the virtual current, which is like a larger impedance.
            Complex behind = Complex.FromPolarCoordinates(source.Magnitude, -angle);
            double overload = Overload((size - behind).Magnitude / control.Number(Parameters.IMax), line, inner);
            Complex i = (size - behind) / (line + (overload * inner));
            Complex u = behind + (line * i);
            (double above, double below) = (Spare(control, u, i, overload * i, 1), Spare(control, u, i, overload * i, -1));
            double before = down + up;
            down = Math.Clamp(down + (stepS * FormingLimits.PowerCorner * gain * above), -MostTurn, 0);
            up = Math.Clamp(up - (stepS * FormingLimits.PowerCorner * gain * below), 0, MostTurn);
            double turned = Math.Min(down + (gain * above), 0) + Math.Max(up - (gain * below), 0);
            Complex rate = Rate(control, u, i, (overload - 1) * i, size) + (J * (turned - (Math.Tau * offHz)));
            double next = Math.Clamp(
                size + (stepS * rate.Real), Firmware.Float.Maths.Small, Firmware.Float.FormingSource.HighestVoltage);
            if (step == MostSteps
                || ((Math.Abs(next - size) + Math.Abs(down + up - before)) / stepS) + Math.Abs(rate.Imaginary) < 1e-7)
            {
                Complex turn = Complex.FromPolarCoordinates(1, source.Phase + angle);
                var point = new OperatingPoint(u * turn, i * turn, behind.Real, overload > 1, rule.RidesThrough(u.Magnitude));
                return [point with { Overload = overload }];
            }

            (size, angle) = (next, angle + (stepS * rate.Imaginary));
        }

        return [];
    }

    public override (Variation Reference, Variation Turn) Linearise(LinearLaw law)
    {
        (ParameterSet control, OperatingPoint point, StateSpace system) = (law.Rule.Control, law.Point, law.System);
        Complex inner = Impedance(control);
        Complex wanted = point.Overload * point.I;
        Complex e = point.U + (inner * wanted);
        Complex toward = LinearLaw.Toward(e);
        (Variation size, Variation angle, Variation last) = (system.Scalar(), system.Scalar(), system.Phasor());

        // L·di/dt = e − u − Z·i, then the damping, then the limit, which leaves only the angle free.
        Complex decay = Complex.Exp(-inner * Math.Tau * control.Number(Parameters.NominalHz) * law.StepS / inner.Imaginary);
        Variation across = (Complex.Conjugate(toward) * size) + (J * e * angle) - law.Sampled
            - (new Complex(FormingInfo.NegativeGain(control, false), FormingInfo.NegativeGain(control, true)) * law.Negative);
        Variation through = (decay * last) + ((1 - decay) / inner * across);
        Variation damped = through - (control.Number(Parameters.FormingDamping) * law.Residual);
        Variation i = point.Limited ? J * point.I / wanted.Magnitude * (LinearLaw.Toward(wanted) * damped).Im : damped;

        // The law's slopes, in its own frame. It acts once a slow cycle, for which a lag stands.
        Complex[] rest = [toward * point.U, toward * point.I, toward * (wanted - point.I), e.Magnitude];
        Variation[] moves =
            [.. new[] { law.Positive, i, damped - i }.Zip(rest, (move, at) => (toward * move) - (J * at * angle)), size];
        Variation Change(Func<Complex[], Complex> of)
        {
            Complex Moved(int input, Complex by) => of([.. rest.Select((at, n) => n == input ? at + by : at)]);
            Complex Slope(int input, Complex by) => (Moved(input, Nudge * by) - Moved(input, -Nudge * by)) / (2 * Nudge);
            return moves.Select((move, input) => (Slope(input, 1) * move.Re) + (Slope(input, J) * move.Im))
                .Aggregate((sum, term) => sum + term);
        }

        Variation rate = Change(at => Rate(control, at[0], at[1], at[2], at[3].Real));
        if (HeldWay(control, point) is not 0 and var way)
        {
            Variation spare = way * FormingInfo.PowerLimitGain(control)
                * Change(at => Spare(control, at[0], at[1], at[1] + at[2], way)).Re;
            rate += J * (spare + law.Integral(FormingLimits.PowerCorner, spare));
        }

        double share = 2.0 / (SlowCycle.Steps + 2);
        Variation turn = law.StepS * law.Lag(rate.Im, share);
        system.Next(size, size + (law.StepS * law.Lag(rate.Re, share)));
        system.Next(angle, angle + turn);
        system.Next(last, through + (J * wanted * turn));
        return (i, turn);
    }

    public override IEnumerable<string> Notes(Condition condition, OperatingPoint point) => HeldWay(condition.Control, point) == 0
        ? []
        : ["The power limit holds it short of what the law asks for, to keep the current under control.i_max_pu."];

    public override IEnumerable<IEnumerable<string>> Remedies(Scenario scenario) =>
    [
        Cures.Scaled(kp, scenario[kp], 0.7, 0.5, 0.25),
        Cures.Scaled(kv, scenario[kv], 0.5, 0.25),
        Cures.Scaled(Parameters.FormingR, scenario[Parameters.FormingR], 1.5, 2),
        Cures.Scaled(Parameters.FormingX, scenario[Parameters.FormingX], 1.5, 2),
        Cures.Scaled(Parameters.FormingDamping, scenario[Parameters.FormingDamping], 1.5, 2),
    ];

    /// <summary>The law itself: d|e|/dt, and as the imaginary part dθ/dt − ω0.</summary>
    protected abstract Complex Law(ParameterSet control, Complex u, Complex i, double size);

    /// <summary>The active part gives way in a sag, unless the DC loop sets it.</summary>
    protected static Complex SetPoint(ParameterSet control, Complex u) => new(
        control.Number(Parameters.PRef) * Math.Pow(Math.Min(u.Magnitude / 0.9, 1), control.Index(Parameters.DcLoop) == 0 ? 6 : 0),
        control.Number(Parameters.QRef));

    /// <summary>The current that the power limit has to spare, for delivering (1) or for charging (−1).</summary>
    private static double Spare(ParameterSet control, Complex u, Complex i, Complex wanted, int way) => Math.Max(
        (FormingLimits.PowerShare * control.Number(Parameters.IMax)) - wanted.Magnitude,
        (FormingLimits.ActiveShare * control.Number(Parameters.IMax)) - (way * (LinearLaw.Toward(u) * i).Real));

    /// <summary>The way in which the power limit holds this point, or 0.</summary>
    private static int HeldWay(ParameterSet control, OperatingPoint point) =>
        (point.Power.Real < 0 ? -1 : 1) is var way && Spare(control, point.U, point.I, point.Overload * point.I, way) < AtLimit
            ? way
            : 0;

    private static Complex Impedance(ParameterSet control) =>
        new(control.Number(Parameters.FormingR), control.Number(Parameters.FormingX));

    /// <summary>The least μ ≥ 1 at which |line + μ·inner| reaches the impedance that the limit needs.</summary>
    private static double Overload(double needed, Complex line, Complex inner)
    {
        Complex ratio = line / inner;
        double room = Math.Pow(needed / inner.Magnitude, 2) - (ratio.Imaginary * ratio.Imaginary);
        return Math.Max(1, Math.Sqrt(Math.Max(room, 0)) - ratio.Real);
    }

    private Complex Rate(ParameterSet control, Complex u, Complex i, Complex cut, double size) =>
        Law(control, u, i, size) - (control.Number(Parameters.FormingUnwind) * Impedance(control) * cut);
}
