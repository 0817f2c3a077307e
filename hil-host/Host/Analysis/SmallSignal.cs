using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using MathNet.Numerics.LinearAlgebra;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// The converter, filter and line, linearised by hand about an operating point, as the sampled system that they are.
/// It runs none of the control step: it takes the gains from <see cref="Tuning"/> and the rules' values from <see cref="Rule"/>.
/// </summary>
/// <remarks>
/// Every phasor is in the frame of the source. One that the controller keeps in its own frame is carried round by it,
/// which adds j·X·δω·Ts in a step. So dCVOC's frame angle, on which nothing depends, is no state and gives no eigenvalue.
/// </remarks>
internal sealed class SmallSignal
{
    private static readonly Complex s_j = Complex.ImaginaryOne;

    private readonly StateSpace _system;
    private readonly Tuning _tuning;
    private readonly Variation _source;
    private readonly Variation _probe;
    private readonly Variation _terminal;
    private readonly Variation _line;
    private readonly Variation _error;
    private readonly Complex _toTerminalFrame;

    /// <summary>e^(−jωTs): how a vector that stands still looks one step later.</summary>
    private readonly Complex _back;

    public SmallSignal(Condition condition, OperatingPoint point)
    {
        var circuit = new Circuit(condition.Scenario, condition.Line);
        _tuning = new Tuning(condition.Control);
        _system = new StateSpace(_tuning.StepS);
        _back = Complex.FromPolarCoordinates(1, -Math.Tau * condition.Hz * _tuning.StepS);
        _toTerminalFrame = Complex.FromPolarCoordinates(1, -point.U.Phase);
        _source = _system.Phasor();
        _probe = _system.Phasor();

        // The answer of the last step waits one more before it acts.
        Variation waiting = _system.Phasor();
        (Variation bridge, _line, _terminal) = Plant(circuit, waiting);
        Variation u = Sensed(_terminal, circuit.Delay);
        Variation i = Sensed(bridge, circuit.Delay);

        // The controller sees the whole operating point through its sensors.
        Complex late = 1 - circuit.Delay + (circuit.Delay * _back);
        (Complex bridgeCurrent, Complex bridgeVoltage) = condition.Bridge(point);
        OperatingPoint seen = point with { U = late * point.U, I = late * point.I };

        // du⁺/dt = k·r and du⁻/dt = −j2ω·u⁻ + k·r
        Variation lastPositive = _system.Phasor();
        Variation lastNegative = _system.Phasor();
        Variation residual = u - lastPositive - lastNegative;
        Variation add = _tuning.Observer * _tuning.StepS * residual;
        Variation positive = lastPositive + add;
        Variation negative = _back * _back * (lastNegative + add);

        Variation absorbed = point.Absorbed > 0 ? _system.Scalar() : Variation.Zero;
        (Variation reference, Variation turn) = condition.Model.Linearise(new LinearLaw(_system, condition, seen, positive)
        {
            U = _tuning.Supports ? positive
                : condition.Control.Index(Parameters.Lvrt) == (int)LvrtRule.Continuous ? u - negative : u,
            Sampled = u,
            Residual = residual,
            Absorbed = absorbed,
            Bridge = i,
            RestingBridge = late * bridgeCurrent,
        });
        _system.Next(lastPositive, positive + (s_j * seen.U * turn));
        _system.Next(lastNegative, negative);

        _error = reference + NegativeCurrent(condition.Control, negative) + (Complex.Conjugate(_toTerminalFrame) * _probe) - i
            + (_tuning.FilterG * positive) + (s_j * _tuning.FilterB * (positive - negative));
        Variation answer = CurrentLoop(
            condition.Control, (u, i, residual), turn, (seen.U, late * bridgeCurrent, late * bridgeVoltage));
        _system.Next(waiting, _back * answer);
        if (point.Absorbed > 0)
        {
            // It rises at three times the rate at which it falls. The mean of the two stands for both.
            Variation excess = (LinearLaw.Toward(late * bridgeVoltage * Lead) * answer).Re;
            _system.Next(absorbed, absorbed + (2 * Tuning.ReliefRate * _tuning.StepS * excess));
        }
    }

    /// <summary>The advance for the delay until a voltage acts.</summary>
    private Complex Lead => Complex.FromPolarCoordinates(1, _tuning.Omega * _tuning.DelayS);

    /// <inheritdoc cref="StateSpace.Eigenvalues"/>
    public List<Complex> Eigenvalues() => _system.Eigenvalues();

    /// <summary>From a sine on the current reference to the loop's error, with d along the terminal voltage.</summary>
    public Matrix<Complex> Sensitivity(double hz) => _system.Response(hz, _probe, _toTerminalFrame * _error)[0];

    /// <summary>From the terminal voltage to the current into the converter and its filter, with d along that voltage.</summary>
    public Matrix<Complex> Admittance(double hz)
    {
        Matrix<Complex>[] response = _system.Response(hz, _source, _toTerminalFrame * _terminal, _toTerminalFrame * _line);
        return -response[1] * response[0].Inverse();
    }

    /// <summary>The circuit is the same along α and β, so its real weights apply to phasors as they stand.</summary>
    private (Variation Bridge, Variation Line, Variation Terminal) Plant(Circuit circuit, Variation waiting)
    {
        Variation applied = Delayed(waiting);
        Variation bridge = _system.Phasor();
        Variation[] before =
            circuit.HasCapacitor ? [bridge, _system.Phasor(), _system.Phasor()] : [bridge, Variation.Zero, bridge];
        Variation[] inputs = [.. before, applied, Delayed(_source), _source];
        Variation[] now = [.. circuit.Step.Chunk(PlantWord.RowLength).Select(row => Weighted(row, inputs))];
        for (int state = 0; state < (circuit.HasCapacitor ? 3 : 1); state++)
        {
            _system.Next(before[state], _back * now[state]);
        }

        return (now[0], now[2], Weighted(circuit.Terminal, [.. now, applied, waiting, _source]));
    }

    private static Variation Weighted(double[] weights, Variation[] terms) =>
        weights.Zip(terms, (weight, term) => weight * term).Aggregate((sum, term) => sum + term);

    private Variation Delayed(Variation value)
    {
        Variation last = _system.Phasor();
        _system.Next(last, _back * value);
        return last;
    }

    private Variation Sensed(Variation value, double delay) => ((1 - delay) * value) + (delay * Delayed(value));

    /// <summary>i⁻ follows −j·k·u⁻ through a filter that turns with the negative sequence.</summary>
    private Variation NegativeCurrent(ParameterSet control, Variation negative)
    {
        if (!_tuning.Supports)
        {
            return Variation.Zero;
        }

        Complex gain = Complex.FromPolarCoordinates(control.Number(Parameters.KNegative), _tuning.NegativeAngle);
        Variation last = _system.Phasor();
        Variation now = last + (_tuning.NegativeRate * _tuning.StepS * ((gain * negative) - last));
        _system.Next(last, _back * _back * now);

        // It is worked out after the duties, and so acts from the next step.
        return last;
    }

    private Variation Damper(Variation residual)
    {
        DamperTuning k = _tuning.Damper;
        if (k.Share == 0)
        {
            return Variation.Zero;
        }

        Variation last = _system.Phasor();
        Variation slope = _system.Phasor();
        Variation now = last + slope + (k.Direct * residual);
        _system.Next(last, now);
        _system.Next(slope, ((1 - k.Decay) * slope) + (k.Drive * residual) - (k.Spring * now));
        return now;
    }

    /// <summary>v = K_p·e + ∫K_i·e dt + the negative sequence's integral + jX·i + the feed-forward + the damper's.</summary>
    private Variation CurrentLoop(
        ParameterSet control, (Variation, Variation, Variation) sampled, Variation turn, (Complex U, Complex I, Complex V) rest)
    {
        (Variation u, Variation i, Variation residual) = sampled;
        double share = control.Number(Parameters.FeedForward);
        Complex decoupling = s_j * control.Number(Parameters.FilterL);
        Variation integral = _system.Phasor();
        Variation negative = _system.Phasor();
        Variation lastForward = _system.Phasor();
        Variation forward = lastForward + (_tuning.ForwardFilter * ((share * u) - lastForward));
        Complex restingIntegral = rest.V - (share * rest.U) - (decoupling * rest.I);
        _system.Next(lastForward, forward + (s_j * share * rest.U * turn));
        _system.Next(integral, integral + (_tuning.CurrentKi * _tuning.StepS * _error) + (s_j * restingIntegral * turn));
        _system.Next(negative, _back * _back * (negative + (_tuning.NegativeKi * _tuning.StepS * _error)));
        return Lead * ((_tuning.CurrentKp * _error) + integral + negative + forward + (decoupling * i) + Damper(residual));
    }
}
