using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Dcvoc.Bench.Tests;

/// <summary>The Python and MATLAB clients and their examples, run as a user runs them.</summary>
public sealed partial class ClientTests : IDisposable
{
    private readonly Cable _cable = new();
    private readonly Scratch _scratch = new();
    private readonly TestBench _bench;

    public ClientTests()
    {
        _bench = new TestBench(_cable.Source);
        foreach (string file in Directory.GetFiles(Path.Combine(Needs.RepositoryRoot, "hil-host", "Clients")))
        {
            File.Copy(file, _scratch[Path.GetFileName(file)]);
        }
    }

    [Theory]
    [InlineData("python3", "power_step.py")]
    [InlineData("octave-cli", "--norc", "--no-history", "--eval", "power_step();")]
    public async Task The_example_gets_the_rise_time_and_leaves_the_gates_off(string program, params string[] arguments)
    {
        Needs.Program(program == "python3" ? program : "curl");
        await _bench.Ask("set", new { ramp_pu_per_s = 1.5 });
        using Process script = Start(program, arguments);
        ShellResult result = Shell.Finish(script);
        Assert.True(result.ExitCode == 0, result.Error);

        // 80% of 0.3 pu at 1.5 pu/s.
        Assert.Equal(0.16, double.Parse(RiseTime().Match(result.Output).Groups[1].Value), 0.02);
        Assert.Equal(0, (int)(await _bench.Ask("wait", new { state = "idle", timeout_s = 0 }))["scripts"]!);
        Assert.True(_cable.SoftStops > 0, "The end of the script is an ordinary stop.");
        Assert.InRange(File.ReadLines(_scratch["power_step.py"]).Count(), 1, 19);
    }

    [Theory]
    [InlineData("python3", "-c", """
        from dcvoc import Bench
        with Bench() as bench:
            bench.arm("power", confirm="ARM")
            bench.wait("running", steady_s=3000)
        """)]
    [InlineData("octave-cli", "--norc", "--no-history", "--eval",
        "b = DcvocBench(); b.arm('power', 'ARM'); b.wait('running', 3000);")]
    public async Task Killing_the_script_turns_the_gates_off(string program, params string[] arguments)
    {
        using var page = await _bench.Watch();
        using Process script = Start(program, arguments);
        try
        {
            await _bench.Until("state", "running");
            await _bench.Settle(2);
        }
        finally
        {
            script.Kill();
        }

        Assert.Equal("none", (string?)(await _bench.Until("state", "idle"))["trip"]);
    }

    [Theory]
    [InlineData("python3", "-c", """
        from dcvoc import Bench
        with Bench() as bench:
            bench.arm()
            bench.wait("running")
            raise KeyboardInterrupt
        """)]
    [InlineData("octave-cli", "--norc", "--no-history", "--eval",
        "b = DcvocBench('', 60); b.arm('stream'); b.wait('running'); try, b.set('kpp', 1); end; b.close();")]
    public async Task A_script_that_fails_stops_the_converter_with_no_ramp(string program, params string[] arguments)
    {
        using Process script = Start(program, arguments);
        Shell.Finish(script);
        await _bench.Ask("wait", new { state = "idle", timeout_s = 0 });
        Assert.Equal((0, false), (_cable.SoftStops, double.IsNaN(_cable.StoppedAtMs)));
    }

    [Fact]
    public async Task The_Python_client_does_the_rest_of_an_experiment_and_stops_on_an_exception()
    {
        using Process script = Start("python3", "-c", """
            import dcvoc, unittest
            check = unittest.TestCase()
            bench = dcvoc.Bench(dcvoc.Bench().url.replace("127.0.0.1", "localhost"), timeout_s=60)
            class NumpyFalse:
                __float__, tolist = lambda _: 0.0, lambda _: False
            check.assertRaisesRegex(dcvoc.BenchError, "with Bench", bench.arm)
            with check.assertRaises(ZeroDivisionError), bench, bench.log("soak") as log:
                check.assertRaisesRegex(dcvoc.BenchError, "nearest known name is control.kp", bench.set, kpp=1)
                check.assertRaises(dcvoc.Timeout, bench.wait, "running", timeout_s=0)
                bench.set({"control.kp": 40}, grid_trips=NumpyFalse())
                check.assertEqual((bench.get("kp"), bench.get("control.law")), (40, "dcvoc"))
                bench.arm()
                bench.wait("running", steady_s=0.5, timeout_s=120)
                bench.scope(["voltage"], trigger="ride_through")
                bench.event("sag", retained_pu=0.5, duration_s=0.3)
                sag = bench.capture(timeout_s=120)
                check.assertLess(sag["voltage"][-1], 0.7)
                check.assertIn(0, sag.t_s)
                bench.keep(sag, "sag")
                check.assertEqual([bench.export(sag, "sag.csv").name for _ in "12"], ["sag.csv", "sag-2.csv"])
                bench.set(dc_max_pu=2.3)
                check.assertRaisesRegex(dcvoc.Tripped, "dc overvoltage", bench.wait, "running", steady_s=100)
                check.assertIn("dc", bench.last_trip().signals)
                bench.clear()
                bench.set(dc_max_pu=3)
                check.assertEqual(bench.scan(from_hz=500, per_decade=1)["loop"][0]["name"], "l_d")
                bench.arm()
                bench.wait("running", steady_s=0.5, timeout_s=120)
                bench.units = "si"
                check.assertAlmostEqual(bench.step(p_ref_w="4 kW").steps["p"].final, 4000, delta=40)
                1 / 0
            check.assertGreater(len(log.read_text().splitlines()), 25)
            """);
        ShellResult result = Shell.Finish(script);
        Assert.True(result.ExitCode == 0, result.Error);
        await _bench.Ask("wait", new { state = "idle", timeout_s = 0 });
    }

    public void Dispose()
    {
        _bench.Dispose();
        _cable.Dispose();
        _scratch.Dispose();
    }

    [GeneratedRegex(@"p went from 0.50 to 0.80 pu, with a rise time of (\S+) s")]
    private static partial Regex RiseTime();

    private Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(Needs.Program(program), arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = _scratch.Folder,
            Environment = { ["DCVOC_BENCH"] = _bench.Url.ToString() },
        })!;
}
