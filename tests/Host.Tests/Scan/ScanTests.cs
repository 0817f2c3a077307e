using System.Numerics;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scan;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Scan;

public sealed class ScanTests : IDisposable
{
    private static readonly ScanOptions s_quick = new() { FromHz = 200, ToHz = 2500, PerDecade = 4 };

    private readonly HostedDevice _device = new(pipe: true);
    private readonly DeviceLink _link;

    public ScanTests() => _link = _device.Connect();

    public void Dispose()
    {
        _link.Dispose();
        _device.Dispose();
    }

    [Theory]
    [InlineData("grid.scr=10 control.numeric=fixed")]
    [InlineData("grid.scr=10 control.numeric=float")]
    [InlineData("grid.scr=1.5 control.p_ref_pu=0.6 control.numeric=fixed")]
    [InlineData("grid.scr=1.5 control.p_ref_pu=0.6 control.numeric=float")]
    [InlineData("grid.scr=5 control.law=pll")]
    [InlineData("grid.scr=10 filter.l_grid_pu=0.1 transformer.x_pu=0.15 transformer.r_pu=0.03")]
    [InlineData("filter.c_pu=0 grid.frequency_hz=60 control.p_ref_pu=-0.5 control.q_ref_pu=0.3")]
    public void Every_curve_is_within_1_dB_and_5_degrees_of_the_model_from_2_Hz_to_1_kHz(string settings)
    {
        ScanResult scan = Scan(new ScanOptions { ToHz = 1000 }, settings);
        Assert.Null(scan.Stopped);
        Assert.Empty(scan.Warnings);
        Assert.Equal(6, scan.Loop.Count + scan.Admittance.Count);
        foreach (Curve curve in scan.Loop.Concat(scan.Admittance))
        {
            Assert.True(curve.Points is [{ Hz: <= 2 }, .., { Hz: >= 1000 }] and { Count: >= 23 });
            AssertNearModel(curve);
        }
    }

    [Theory]
    [InlineData("grid.scr=1")]
    [InlineData("grid.scr=2 control.p_ref_pu=0.7 control.law=droop")]
    public void The_loop_is_cut_along_the_terminal_voltage_wherever_the_controllers_frame_lies(string settings)
    {
        // At an SCR of 1 it rests so near the threshold of ride-through that the usual sines cross it.
        var small = new ScanOptions { FromHz = 10, ToHz = 250, PerDecade = 4, CurrentAmplitude = 0.01, VoltageAmplitude = 0.005 };
        ScanResult scan = Scan(small, settings);
        Assert.DoesNotContain(scan.Warnings, warning => warning.Contains("did not stay linear", StringComparison.Ordinal));
        Assert.All(scan.Loop, AssertNearModel);
    }

    [Fact]
    public void On_a_stiff_grid_the_loop_gain_is_the_textbook_one()
    {
        // L = (ω_c/s)·e^(−s·T_d), with 1.5 steps of delay: a late conversion cancels the sensors'.
        // The integrators lag 3° more at 500 Hz.
        Margins margins = Scan(s_quick, "grid.scr=1000 filter.c_pu=0 current_loop.bandwidth_hz=500 control.lvrt=off")
            .Loop[0].Margins;
        Assert.Equal(500, margins.Phase!.Hz, 20.0);
        Assert.Equal(90 - (360 * 500 * 150e-6) - 3, margins.Phase.Margin, 2.0);
        Assert.Equal(1 / (4 * 150e-6), margins.Gain!.Hz, 50.0);
        Assert.Equal(20 * Math.Log10(1 / (4 * 150e-6) / 500), margins.Gain.Margin, 0.5);
    }

    [Fact]
    public void At_low_frequency_the_admittance_is_the_laws_own()
    {
        // di/dt = k_p·(u − S·i) with S = 1 gives Y = −k_p/(s + k_p) along d, once the voltage no longer moves S.
        ScanResult scan = Scan(
            new ScanOptions { FromHz = 2, ToHz = 4, PerDecade = 3 },
            "control.dispatch=paper control.kp=20 filter.c_pu=0 control.lvrt=off");
        Assert.All(scan.Admittance[0].Points, p =>
            Assert.Equal(0, (p.Measured + (20 / new Complex(20, Math.Tau * p.Hz))).Magnitude, 0.02));
    }

    [Fact]
    public void Margins_are_those_of_a_known_loop()
    {
        // 4/(1 + jf)³ has unit gain at f = √(4^(2/3) − 1), and half that gain at f = √3, where its phase is −180°.
        IEnumerable<double> hz = Enumerable.Range(-40, 80).Select(n => Math.Pow(10, n / 40.0));
        var margins = Margins.Of([.. hz.Select(f => (f, 4 / Complex.Pow(new(1, f), 3)))]);
        double unity = Math.Sqrt(Math.Pow(4, 2.0 / 3) - 1);
        Assert.Equal(unity, margins.Phase!.Hz, 0.002);
        Assert.Equal(180 - (3 * double.RadiansToDegrees(Math.Atan(unity))), margins.Phase.Margin, 0.05);
        Assert.Equal(Math.Sqrt(3), margins.Gain!.Hz, 0.002);
        Assert.Equal(6.02, margins.Gain.Margin, 0.02);
    }

    [Fact]
    public void The_device_gets_its_parameters_back_even_after_a_trip()
    {
        _link.SetParameters([(DcvocInfo.Kp, Parameter.Millionths(33))]);
        ScanResult scan = Scan(s_quick with { CurrentAmplitude = 0.2 }, "control.i_max_pu=1.05 protection.overcurrent_pu=1.1");
        Assert.Equal("The converter tripped: overcurrent.", scan.Stopped!.Message);
        Assert.Equal(33, _link.GetParameters().Number(DcvocInfo.Kp));
        Assert.Equal(ConverterState.Idle, _link.Status().Flags.State);
    }

    [Fact]
    public void A_rest_in_ride_through_is_pointed_out() => Assert.Contains(
        Scan(new ScanOptions { FromHz = 100, ToHz = 100 }, "grid.scr=1").Warnings,
        warning => warning.Contains("rests in ride-through", StringComparison.Ordinal));

    [Fact]
    public void A_sine_that_crosses_the_ride_through_threshold_is_pointed_out() =>
        Assert.Contains(
            "did not stay linear",
            Assert.Single(Scan(new ScanOptions { FromHz = 10, ToHz = 10 }, "grid.voltage_pu=0.91").Warnings));

    [Fact]
    public void With_real_power_it_measures_what_HIL_does_and_leaves_the_gates_off()
    {
        var options = new ScanOptions { FromHz = 150, ToHz = 600, PerDecade = 1, CurrentAmplitude = 0.02 };
        Margins hil = Scan(options, "duration_s=1").Loop[1].Margins;
        _link.Arm(Mode.Power);
        ScanResult real = new Scanner(_link, new Scenario([]), options, realPower: true)
            .Run(cancel: TestContext.Current.CancellationToken);
        Assert.Null(real.Stopped);
        Assert.Empty(real.Admittance);
        Assert.Equal(hil.Phase!.Margin, real.Loop[1].Margins.Phase!.Margin, 0.5);
        Assert.Equal(ConverterState.Idle, _link.Status().Flags.State);
    }

    [Fact]
    public void Real_power_is_never_armed_retuned_or_taken_for_HIL()
    {
        var defaults = new Scenario([]);
        Assert.Contains("never arms", Refusal(defaults, s_quick));
        Assert.False(_link.Status().PowerArmed);
        _link.SetParameters([(Parameters.LinkTimeout, Parameter.Millionths(60))]);
        _link.Arm(Mode.Power);
        Assert.Contains("keeps its own parameters", Refusal(defaults.With("control.kp=30"), s_quick));
        Assert.Contains("0.05 pu with real power", Refusal(defaults, s_quick with { CurrentAmplitude = 0.1 }));
        Assert.Contains("armed with real power", Assert.Throws<InputException>(() => Scan(s_quick, "duration_s=1")).Message);
        Assert.True(_link.Status().PowerArmed);

        string Refusal(Scenario scenario, ScanOptions options) =>
            Assert.Throws<InputException>(() => new Scanner(_link, scenario, options, realPower: true)).Message;
    }

    [Fact]
    public void An_interrupt_with_real_power_turns_the_gates_off_and_keeps_the_points()
    {
        _link.Arm(Mode.Power);
        using var cancel = new CancellationTokenSource();
        ScanResult scan = new Scanner(_link, new Scenario([]), s_quick, realPower: true)
            .Run(done => (done > 0 ? cancel : null)?.Cancel(), cancel.Token);
        Assert.IsType<OperationCanceledException>(scan.Stopped);
        Assert.Single(scan.Loop[0].Points);
        Assert.False(_link.Status().PowerArmed);
    }

    [Fact]
    public void The_sine_ends_when_the_gates_go_off()
    {
        var stepper = new Stepper();
        stepper.Unit.Configure(new Design(new ParameterSet()));
        var request = new Frame();
        request.Begin((int)Message.AnalyserStart, 0);
        request.PutByte((int)Injection.CurrentD);
        Array.ForEach([1 << 24, Analyser.MaxAmplitude, 0, 1 << 20], request.PutInt);
        request.Open(request.Length, Protocol.HeaderSize);
        Assert.Equal(Result.Ok, stepper.Analyser.Start(request, Mode.Power));
        stepper.PowerDrive(new short[Adc.Count]);
        stepper.PowerFinish(new short[Adc.Count]);
        Assert.Equal((Injection.None, 0), (stepper.Analyser.Target, stepper.Analyser.Along));
    }

    [Fact]
    public void The_command_writes_its_tables_summary_and_page()
    {
        using var scratch = new Scratch();
        ShellResult result = Shell.Dcvoc("scan", "--from", "100", "--per-decade", "3", "--out", scratch.Folder);
        Assert.Equal(0, result.ExitCode);
        JsonNode summary = JsonNode.Parse(File.ReadAllText(scratch["summary.json"]))!;
        double margin = (double)summary["margins"]!["l_d"]!["phase_margin_deg"]!;
        Assert.Contains($"phase margin {margin:0.0} deg", result.Output);
        Assert.StartsWith("f_hz,l_d_db,l_d_deg,l_d_model_db,l_d_model_deg,l_q_db", File.ReadAllText(scratch["loop_gain.csv"]));
        Assert.All(File.ReadAllLines(scratch["admittance.csv"]), line => Assert.Equal(17, line.Split(',').Length));
        Assert.Equal(6, File.ReadAllText(scratch["report.html"]).Split("<svg").Length - 1);
    }

    [Theory]
    [InlineData(0, null, "--from 0 is out of range")]
    [InlineData(500, 100.0, "--from 500 is out of range")]
    [InlineData(2, 5000.0, "--to 5000 is out of range")]
    [InlineData(double.NaN, null, "--from NaN is out of range")]
    public void A_bad_range_is_named(double from, double? to, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(
            () => Scan(new ScanOptions { FromHz = from, ToHz = to }, "duration_s=1")).Message);

    private static void AssertNearModel(Curve curve) => Assert.All(curve.Points, p => Assert.True(
        Math.Abs(p.ErrorDb!.Value) <= 1 && Math.Abs(p.ErrorDeg!.Value) <= 5,
        $"{curve.Name} at {p.Hz} Hz: {p.ErrorDb} dB, {p.ErrorDeg} deg"));

    private ScanResult Scan(ScanOptions options, string settings) =>
        new Scanner(_link, new Scenario([]).With(settings.Split(' ')), options)
            .Run(cancel: TestContext.Current.CancellationToken);
}
