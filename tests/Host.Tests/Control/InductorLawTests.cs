using System.Numerics;
using System.Reflection;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Control;

/// <summary>
/// The allowances of the two checks on the filter inductor, from either side. The bridge gives v = u + ρ·jX·i + e, for sines
/// of voltage and measured current that the test chooses. X is 0.15 pu.
/// </summary>
public class InductorLawTests
{
    private const string Lean = "pwm.dead_time_ns=100 filter.r_pu=0 filter.c_pu=0";

    /// <summary>
    /// A sine loses 8% in the check's memory, and an error in phase with the voltage meets an allowance that leads it.
    /// </summary>
    [Theory]
    [InlineData("", 0, 0.025)]
    [InlineData("filter.r_pu=0.02", 0, 0.059)]
    [InlineData("protection.device_drop_pu=0.03", 0, 0.065)]
    [InlineData("", 1, 0.0875)]
    public void With_no_current_the_voltages_may_differ_by_the_stated_allowance(string changes, double u, double allowed)
    {
        foreach (Complex axis in new[] { Complex.One, -Complex.One, Complex.ImaginaryOne })
        {
            Assert.Equal(Trip.None, new Inductor(changes, hz: 0).Play(u * axis, 0, 1, 0.96 * allowed * axis));
            Assert.Equal(Trip.SensorMismatch, new Inductor(changes, hz: 0).Play(u * axis, 0, 1, 1.04 * allowed * axis));
        }

        Assert.Equal(Trip.None, new Inductor("sensor_check=false").Play(1, 1, 3, 0.2));
    }

    /// <summary>At 1.5 pu, the constant allowance is another 0.14 of the inductor's voltage.</summary>
    [Theory]
    [InlineData(0.37, "None")]
    [InlineData(0.31, "SensorMismatch")]
    public void The_inductor_may_be_down_to_half_its_size(double ratio, string cause) =>
        Assert.Equal(cause, $"{new Inductor().Play(0, 1.5, ratio, 0)}");

    [Theory]
    [InlineData(1, 0.15, "None")]
    [InlineData(1, 0.2, "SensorMismatch")]
    [InlineData(0, 0.03, "SensorMismatch")]
    public void The_dead_time_is_allowed_for_only_while_a_current_shows(double i, double lost, string cause) =>
        Assert.Equal(cause, $"{new Inductor("pwm.dead_time_ns=3000").Play(0, i, 1.25, lost)}");

    /// <summary>The margin is 0.1 pu of current, and 0.0015 pu of voltage over the current.</summary>
    [Theory]
    [InlineData("", 1, 1)]
    [InlineData("sample_rate_hz=5000", 0.7, 1.2)]
    [InlineData("sample_rate_hz=20000 sensor.current_full_scale_pu=10 sensor.voltage_full_scale_pu=5", 1.2, 0.6)]
    public void It_trips_on_a_tenth_of_the_rated_current_that_the_sensors_do_not_show(string changes, double ratio, double i)
    {
        double unseen = 0.1 + (0.0015 / (0.15 * i));
        Inductor inductor = Settled(changes, i, ratio);
        Assert.Equal(Trip.None, inductor.Play(0, i, ratio + ((unseen - 0.02) / i), 0, 1));
        Assert.Equal(Trip.SensorDrift, inductor.Play(0, i, ratio + ((unseen + 0.02) / i), 0, 0.03));
    }

    [Fact]
    public void That_holds_for_a_drift_of_10_s_on_an_operating_point_that_trembles()
    {
        Inductor inductor = Settled();
        int steps = Enumerable.Range(1, 200)
            .First(step => inductor.Play(new Complex(0, 0.15 * (step % 2)), 1, 1 + (step * 0.001), 0, 0.1) != Trip.None);
        Assert.InRange(steps, 100, 120);
    }

    [Theory]
    [InlineData(0.687, "None")]
    [InlineData(0.702, "SensorDrift")]
    public void A_current_under_0_4_of_the_overcurrent_level_is_let_be(double shown, string cause) =>
        Assert.Equal(cause, $"{new Inductor().Play(0, 0.3, shown / 0.3, 0, 0.6)}");

    /// <summary>
    /// To 15/16 and 1/3 of the inductor come the margin's 0.11, half of what a rise of the current may explain, and at 1 pu of
    /// reactive power 0.04 pu of voltage. With 3 µs, the dead time takes 0.096 pu.
    /// </summary>
    [Theory]
    [InlineData("", 0, 1.44)]
    [InlineData("", 1, 1.707)]
    [InlineData("", -1, 1.707)]
    [InlineData("pwm.dead_time_ns=3000", 0, 1.634)]
    [InlineData("protection.device_drop_pu=0.05", 0, 1.545)]
    public void Sensors_that_are_weak_from_the_start_meet_the_largest_likely_inductor(string changes, double q, double ratio)
    {
        var inductor = new Inductor(changes);
        inductor.Play(new Complex(0, q), 1, 1, 0, 0.03);
        Assert.Equal(Trip.None, inductor.Play(new Complex(0, q), 1, ratio - 0.025, 0, 1));
        Assert.Equal(Trip.SensorDrift, inductor.Play(new Complex(0, q), 1, ratio + 0.025, 0, 0.03));
    }

    /// <summary>0.04 pu of voltage, its part beyond 0.02 again, and the margin make 0.51 pu of current.</summary>
    [Theory]
    [InlineData(0.485, "None")]
    [InlineData(0.535, "SensorDrift")]
    public void A_change_of_reactive_power_is_given_room_for_the_gains_of_the_voltage_sensors(double unseen, string cause) =>
        Assert.Equal(cause, $"{Settled().Play(Complex.ImaginaryOne, 1, 1 + unseen, 0)}");

    /// <summary>The point waits for 0.4 s. Then it moves to the jump, and the way back forgives as much again.</summary>
    [Theory]
    [InlineData(0.3, "SensorDrift")]
    [InlineData(0.5, "None")]
    public void What_it_knew_before_a_short_jump_still_holds_after_it(double jumpS, string cause)
    {
        Inductor inductor = Settled();
        Assert.Equal(Trip.None, inductor.Play(Complex.ImaginaryOne, 1, 1.15, 0, jumpS));
        Assert.Equal(cause, $"{inductor.Play(0, 1, 1.15, 0)}");
    }

    [Fact]
    public void It_follows_an_operating_point_that_moves_slowly()
    {
        Inductor inductor = Settled();
        Assert.Equal(Trip.None, Enumerable.Range(1, 20).Max(step => inductor.Play(new Complex(0, step / 20.0), 1, 1, 0, 0.01)));
        Assert.Equal(Trip.None, inductor.Play(Complex.ImaginaryOne, 1, 1, 0, 0.15));
        Assert.Equal(Trip.SensorDrift, inductor.Play(Complex.ImaginaryOne, 1, 1.2, 0, 0.03));
    }

    /// <summary>From a few of ten instants across a half cycle, a short burst's echo reaches into the next.</summary>
    [Theory]
    [InlineData(0.002, 1, 5)]
    [InlineData(0.013, 10, 10)]
    public void An_excess_trips_only_if_it_shows_in_two_half_cycles(double forS, int least, int most)
    {
        int trips = Enumerable.Range(0, 10).Count(late =>
        {
            Inductor inductor = Settled();
            inductor.Play(0, 1, 1, 0, late * 0.001);
            return inductor.Play(0, 1, 1.3, 0, forS) != Trip.None || inductor.Play(0, 1, 1, 0) != Trip.None;
        });
        Assert.InRange(trips, least, most);
    }

    [Theory]
    [InlineData(0.05, "None")]
    [InlineData(0.1, "SensorDrift")]
    public void It_learns_a_smaller_inductor_by_an_eighth_in_each_half_cycle(double seconds, string cause)
    {
        Inductor inductor = Settled();
        inductor.Play(0, 1, 0.8, 0, seconds);
        Assert.Equal(cause, $"{inductor.Play(0, 1, 1, 0)}");
    }

    [Fact]
    public void With_the_gates_off_it_forgets_all_that_it_has_learnt()
    {
        Inductor used = Settled(ratio: 0.7);
        used.Play(Complex.ImaginaryOne, 1, 0.7, 0, 0.6);
        Assert.Equal(Trip.SensorDrift, used.Play(0, 1, 1.6, 0));
        Assert.Equal(new Inductor().AtRest(), used.AtRest());
    }

    private static Inductor Settled(string changes = "", double i = 1, double ratio = 1)
    {
        var inductor = new Inductor(changes);
        Assert.Equal(Trip.None, inductor.Play(0, i, ratio, 0, 1));
        return inductor;
    }

    private sealed class Inductor
    {
        private readonly ControlUnit _unit = new();
        private readonly SensorGuard _guard = new();
        private readonly ParameterSet _set;
        private readonly double _hz;
        private long _step;

        public Inductor(string changes = "", double hz = 50)
        {
            _hz = hz;
            _set = Simulate.Scenario($"{Lean} grid_trips=false {changes}").Control;
            _unit.Configure(new Design(_set));
        }

        /// <summary>The fields of the drift's guard after a step with the gates off.</summary>
        public object?[] AtRest()
        {
            const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;
            _guard.Reset(SlowStage.Grid);
            _guard.CheckSense(_unit.Settings.Sensors, new short[Adc.Count], _unit, switching: false);
            object drift = typeof(SensorGuard).GetField("_drift", Private)!.GetValue(_guard)!;
            return [.. typeof(DriftGuard).GetFields(Private).Select(field => field.GetValue(drift))];
        }

        /// <summary>The first call fades the sines in over 20 ms.</summary>
        public Trip Play(Complex u, Complex i, double ratio, Complex error, double seconds = 0.1)
        {
            double Fade(double step) => Math.Clamp((step * _set.StepS / 0.02) - 0.1, 0, 1);
            Complex Turn(double step) => Fade(step) * Complex.FromPolarCoordinates(1, Math.Tau * _hz * step * _set.StepS);
            short[] Counts(Complex x, Parameter scale) =>
                SpaceVector.Phases(x * 32768 / _set.Number(scale)) is var (a, b, c) ? [(short)a, (short)b, (short)c] : [];
            SettingsBank bank = _unit.Settings;
            Trip trip = Trip.None;
            for (long end = _step + (long)(seconds / _set.StepS); _step < end && trip == Trip.None; _step++)
            {
                short[] adc =
                [
                    .. Counts(u * Turn(_step), Parameters.VoltageScale), .. Counts(i * Turn(_step), Parameters.CurrentScale),
                    (short)(2.6 / 4 * 32768),
                ];
                _unit.Drive(bank, adc);

                // The duties act between the next two samples.
                Complex across = ratio * 0.15 * i * (Turn(_step + 2) - Turn(_step + 1)) / (Math.Tau * 50 * _set.StepS);
                Complex bridge = ((u + error) * Turn(_step + 1.5)) + across;
                (double a, double b, double c) = SpaceVector.Phases(bridge / 2.6 * _set.PwmPeak);
                Converter converter = _unit.Converter;
                (converter.Compares[0], converter.Compares[1]) = ((int)Math.Round(a), (int)Math.Round(b));
                converter.Compares[2] = (int)Math.Round(c);
                trip = _guard.CheckSense(bank.Sensors, adc, _unit, switching: _step > 0);
            }

            return trip;
        }
    }
}
