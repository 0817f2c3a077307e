using System.Numerics;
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

    /// <summary>
    /// It learns the inductor with 0.03 of the stated one to spare, and then allows 0.15 pu and 0.008 pu of voltage.
    /// </summary>
    [Theory]
    [InlineData("", 1, 1)]
    [InlineData("sample_rate_hz=5000", 0.7, 1.2)]
    [InlineData("sample_rate_hz=20000 sensor.current_full_scale_pu=10 sensor.voltage_full_scale_pu=5", 1.2, 0.6)]
    public void It_trips_on_a_quarter_of_the_rated_current_that_the_sensors_do_not_show(string changes, double ratio, double i)
    {
        var inductor = new Inductor(changes);
        Assert.Equal(Trip.None, inductor.Play(0, i, ratio, 0, 0.5));
        Assert.Equal(Trip.None, inductor.Play(0, i, ratio + (0.205 / i), 0, 1));
        Assert.Equal(Trip.SensorDrift, inductor.Play(0, i, ratio + (0.245 / i), 0, 0.04));
    }

    [Theory]
    [InlineData(0.83, "None")]
    [InlineData(0.93, "SensorDrift")]
    public void A_current_under_half_the_overcurrent_level_is_let_be(double shown, string cause) =>
        Assert.Equal(cause, $"{new Inductor().Play(0, 0.4, shown / 0.4, 0)}");

    [Theory]
    [InlineData(1.5, "None")]
    [InlineData(1.56, "SensorDrift")]
    public void Sensors_that_are_weak_from_the_start_meet_four_thirds_of_the_stated_inductor(double ratio, string cause) =>
        Assert.Equal(cause, $"{new Inductor().Play(0, 1, ratio, 0)}");

    /// <summary>
    /// A gain error of 3% at 1 pu of voltage looks like 0.2 pu of current, and learning allows for half as much again.
    /// </summary>
    [Theory]
    [InlineData(0.68, "None")]
    [InlineData(0.78, "SensorDrift")]
    public void A_reactive_current_is_given_room_for_the_gains_of_the_voltage_sensors(double unseen, string cause)
    {
        var inductor = new Inductor();
        inductor.Play(1, Complex.ImaginaryOne, 0.8, 0, 0.5);
        Assert.Equal(cause, $"{inductor.Play(1, Complex.ImaginaryOne, 0.8 + unseen, 0)}");
    }

    /// <summary>
    /// With 3 µs, 0.096 pu is lost. The margins are then 0.24 and 0.49 pu of current, and the learning adds 0.04.
    /// </summary>
    [Theory]
    [InlineData(0.25, 0.1, "None")]
    [InlineData(0.3, 0.02, "SensorDrift")]
    [InlineData(0.45, 0.01, "None")]
    [InlineData(0.45, 0.013, "SensorDrift")]
    [InlineData(0.62, 0.007, "SensorDrift")]
    [InlineData(0.9, 0.002, "None")]
    public void A_long_dead_time_widens_that_and_what_its_ripple_could_explain_must_last(double unseen, double forS, string cause)
    {
        var inductor = new Inductor("pwm.dead_time_ns=3000");
        inductor.Play(0, 1, 1, 0, 0.5);
        Assert.Equal(cause, $"{inductor.Play(0, 1, 1 + unseen, 0, forS)}");
    }

    [Theory]
    [InlineData(0.002, "SensorDrift")]
    [InlineData(0.004, "None")]
    public void An_excess_that_comes_and_goes_trips_only_if_its_gaps_are_short(double gapS, string cause)
    {
        var inductor = new Inductor("pwm.dead_time_ns=3000");
        inductor.Play(0, 1, 1, 0, 0.5);
        Trip Round(int round) => round % 2 == 0 ? inductor.Play(0, 1, 1.36, 0, 0.009) : inductor.Play(0, 1, 1.18, 0, gapS);
        Assert.Equal(cause, $"{Enumerable.Range(0, 20).Max(Round)}");
    }

    /// <summary>
    /// At 5 kHz, a capacitor of 0.01 pu adds 0.021 pu of voltage: 0.14 pu of current, and half of that in learning.
    /// </summary>
    [Theory]
    [InlineData(0.41, "None")]
    [InlineData(0.46, "SensorDrift")]
    public void So_does_the_ripple_of_a_small_capacitor(double unseen, string cause)
    {
        var inductor = new Inductor("sample_rate_hz=5000 filter.c_pu=0.01");
        inductor.Play(0, 1, 1, 0, 0.5);
        Assert.Equal(cause, $"{inductor.Play(0, 1, 1 + unseen, 0)}");
    }

    [Theory]
    [InlineData(0.03, "None")]
    [InlineData(0.06, "SensorDrift")]
    public void It_learns_twice_the_inductor_in_a_second(double seconds, string cause)
    {
        var inductor = new Inductor();
        inductor.Play(0, 1, 1, 0, 0.5);
        inductor.Play(0, 1, 0.7, 0, seconds);
        Assert.Equal(cause, $"{inductor.Play(0, 1, 1.14, 0)}");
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
