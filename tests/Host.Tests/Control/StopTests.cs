using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;

namespace Dcvoc.Host.Tests.Control;

/// <summary>The event that stops the converter, and what the filter then does.</summary>
public class StopTests
{
    private const double AtS = 1;

    private const string Stop = "duration_s=1.4 event.kind=stop event.at_s=1";

    public static TheoryData<string> Laws => [.. LawInfo.Keys()];

    [Theory]
    [MemberData(nameof(Laws))]
    public void An_ordinary_stop_from_full_power_is_quick_and_does_not_ring(string law)
    {
        Watch soft = Run($"{Stop} law={law} grid.scr=3");
        Assert.InRange(soft.HighestPu, 0.95, 1.15);
        Assert.InRange(soft.OffAtS - AtS, 0.02, 0.3);
        Assert.Equal(ConverterState.Idle, soft.Last.State);
        Assert.InRange(Run($"{Stop} law={law} grid.scr=3 event.soft=false").HighestPu, 1.6, 2.2);
    }

    [Theory]
    [InlineData("lockstep")]
    [InlineData("stream")]
    public void A_device_stops_on_the_same_step_and_an_older_one_says_that_it_cannot(string modeName)
    {
        Mode mode = Enum.Parse<Mode>(modeName, ignoreCase: true);
        using var link = new DeviceLink(new Wire());
        Assert.Equal(Run(Stop).OffAtS, Run(Stop, new Rig(link, mode)).OffAtS, mode == Mode.Stream ? 0.002 : 0);
        using var older = new DeviceLink(new Revision0(new Wire(), device: true));
        Assert.Contains("cannot stop softly", Assert.Throws<InputException>(() => Run(Stop, new Rig(older, mode))).Message);
        Assert.Equal(AtS, Run($"{Stop} event.soft=false", new Rig(older, mode)).OffAtS, 0.001);
    }

    [Fact]
    public void A_stop_for_another_converter_leaves_the_first_running()
    {
        const string Two = $"{Stop} p_ref_pu=0.3 converter.1.control.p_ref_pu=0.3";
        Watch one = Run($"{Two} event.converter=1");
        Assert.Equal((ConverterState.Running, ConverterState.Idle), (one.Last.State, one.Second[^1].Flags.State));
        Assert.Equal(ConverterState.Idle, Run(Two).Last.State);
    }

    [Fact]
    public void A_stop_is_no_condition_to_check_and_cannot_end()
    {
        Assert.Single(new Check(Scenario(Stop)).Findings);
        Assert.Contains("lasts to the end", Assert.Throws<InputException>(() => Scenario($"{Stop} event.duration_s=1")).Message);
    }

    /// <summary>With no diode conducting, the line and the capacitor are a series circuit that the source drives.</summary>
    [Theory]
    [InlineData(0.2, 0.5)]
    [InlineData(0.4, 0.3)]
    public void Check_gives_the_ringing_of_the_series_circuit(double x, double p)
    {
        const double B = 0.02;
        var check = new Check(Scenario(
            $"grid.r_pu=0 grid.x_pu={x} p_ref_pu={p} filter.c_pu={B} filter.r_damping_pu=0.1 filter.l_pu=0.1 plant.dc_pu=6 " +
            "dc_max_pu=7 sensor.dc_full_scale_pu=8"));
        OperatingPoint at = check.Findings[0].Point!;
        (double rate, double steady) = (1 / Math.Sqrt(x * B), 1 / (1 - (x * B)));
        Complex slope = (-at.I / B) - new Complex(0, steady);
        double peak = Enumerable.Range(0, 2000).Select(n => n * Math.Tau / 2000).Max(t =>
            (Complex.FromPolarCoordinates(steady, t) + (Math.Exp(-0.1 / (2 * x) * t)
                * (((at.U - steady) * Math.Cos(rate * t)) + (slope / rate * Math.Sin(rate * t))))).Magnitude);
        Assert.Equal(peak, check.StopPeakPu!.Value, 0.05 * peak);
        Assert.Contains($"rings the terminal to {check.StopPeakPu:0.00} pu", check.ToText());
    }

    private static Watch Run(string settings, Rig? rig = null)
    {
        var plan = new TestPlan(Scenario(settings));
        var watch = new Watch((long)(AtS / plan.StepS));
        (rig ?? Rig.InProcess).Run(plan, watch, TestContext.Current.CancellationToken);
        return watch;
    }

    private sealed class Watch(long fromStep) : ISampleSink
    {
        public double HighestPu { get; private set; }

        public double OffAtS { get; private set; }

        public Host.Plant.ConverterFlags Last { get; private set; }

        public SampleList Second { get; } = [];

        public ISampleSink? Converter(int index) => Second;

        public void Add(in Sample sample) => (OffAtS, Last) = (sample.Flags.Switching ? sample.TimeS : OffAtS, sample.Flags);

        public long AddStep(long step, Complex u, Complex i)
        {
            HighestPu = step < fromStep ? 0 : Math.Max(HighestPu, u.Magnitude);
            return Math.Max(step + 1, fromStep);
        }
    }
}
