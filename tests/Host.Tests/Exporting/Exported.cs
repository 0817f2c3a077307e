using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using Dcvoc.Firmware;
using Dcvoc.Host.Exporting;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Exporting;

/// <summary>What the tests of exports share.</summary>
internal static class Exported
{
    /// <summary>A start, a step of both set points, and an unbalanced sag with a jump.</summary>
    public const string Story =
        "duration_s=0.9 grid.scr=4 p_ref_pu=0.6 event.1.kind=setpoint event.1.at_s=0.4 event.1.p_ref_pu=0.812345 " +
        "event.1.q_ref_pu=-0.2 event.2.kind=sag event.2.at_s=0.5 event.2.duration_s=0.15 event.2.type=C " +
        "event.2.retained_pu=0.4 event.2.phase_jump_deg=10 ";

    public static string Source(string name) => Path.Combine(Needs.RepositoryRoot, "tests", "Host.Tests", "Exporting", name);

    /// <summary>Runs a program that must succeed without a word on standard error, and returns its output.</summary>
    public static string Run(Scratch scratch, string program, string options, params string[] more)
    {
        string path = program.Contains('/') ? program : Needs.Program(program);
        ShellResult result =
            Shell.Run(path, [.. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more], scratch.Folder);
        Assert.True(result is { ExitCode: 0, Error: "" }, $"{program}: {result}");
        return result.Output;
    }

    public static ControllerExport Save(Scratch scratch, Scenario scenario, ExportFormat format)
    {
        Needs.That(OperatingSystem.IsLinux(), "The exports are built and run on Linux.");
        var export = new ControllerExport(scenario, format);
        export.Save(scratch.Folder, Assert.Null);
        return export;
    }

    /// <summary>Exports, builds the binary and the player, and checks what the player gets.</summary>
    public static void Play(Tape tape, ExportFormat format, string compiler, string? winePrefix = null)
    {
        using var scratch = new Scratch();
        ControllerExport export = Save(scratch, tape.Scenario, format);
        Needs.Program(compiler);
        (string linked, string guid) = (winePrefix is null ? scratch["dcvoc.so"] : "dcvoc.dll", export.Id);
        if (format == ExportFormat.C)
        {
            linked = "dcvoc.c";
        }
        else
        {
            export.Save(scratch.Folder, [new Compiler(compiler).Build(scratch.Folder, export.Compiled)]);
        }

        if (format == ExportFormat.Fmu)
        {
            using ZipArchive zip = ZipFile.OpenRead(scratch["dcvoc.fmu"]);
            string binary = winePrefix is null ? "binaries/linux64/dcvoc.so" : "binaries/win64/dcvoc.dll";
            zip.GetEntry(binary)!.ExtractToFile(scratch[linked]);
            guid = XElement.Load(zip.GetEntry("modelDescription.xml")!.Open()).Attribute("guid")!.Value;
        }

        string options = $"-std=c99 {(format == ExportFormat.C ? "-O2" : "")} -I. -DFORM=\"form_{Names.Of(format)}.h\"";
        Run(scratch, compiler, options + " -o player.exe", Source("player.c"), linked);
        File.WriteAllBytes(scratch["samples"], MemoryMarshal.AsBytes<double>([.. tape.Samples.SelectMany(sample => sample)]));
        string[] command = winePrefix is null ? [] : [$"WINEPREFIX={winePrefix}", "WINEDEBUG=-all", Needs.Program("wine")];
        ShellResult played = Shell.Run(
            "env", ["LD_LIBRARY_PATH=.", .. command, "./player.exe", "samples", "outputs", guid], scratch.Folder);
        Assert.True(played is { ExitCode: 0, Output: "done" }, $"{format}: {played}");
        tape.Check([.. MemoryMarshal.Cast<byte, double>(File.ReadAllBytes(scratch["outputs"])).ToArray().Chunk(9)], format);
    }
}

/// <summary>The firmware in C# on the host's plant: each step's samples, in volts and in counts, and its answer.</summary>
internal sealed class Tape : IController, ISampleSink
{
    private readonly LocalController _firmware;
    private readonly List<double[]> _answers = [];
    private readonly Queue<(Complex U, Complex I)> _plant = [];
    private ParameterSet _set;

    public Tape(string changes)
    {
        Scenario = Simulate.Scenario(changes);
        _set = Scenario.Control;
        _firmware = new LocalController(_set);
        new LockstepRun(new TestPlan(Scenario), this, this).Run(TestContext.Current.CancellationToken);
    }

    public Scenario Scenario { get; }

    public List<double[]> Samples { get; } = [];

    public Trip Trip => (Trip)_answers[^1][5];

    public void Configure(ParameterSet set) => _firmware.Configure(_set = set);

    public void Add(in Sample sample)
    {
    }

    public long AddStep(long step, Complex u, Complex i)
    {
        _plant.Enqueue((u, i));
        return step + 1;
    }

    public void Step(short[][] adc, int count, Span<Drive> drives, Span<short> frequencies)
    {
        _firmware.Step(adc, count, drives, frequencies);
        for (int step = 0; step < count; step++)
        {
            (Drive drive, double peak) = (drives[step], _set.PwmPeak);
            double[] setPoint =
                [.. new[] { Parameters.PRef, Parameters.QRef }.Select(p => _set.Number(p) * Scenario.Bases.PowerW)];
            Samples.Add([.. Physical(adc[step]), .. setPoint, .. adc[step].Select(counts => (double)counts)]);
            _answers.Add([
                drive.CompareA / peak, drive.CompareB / peak, drive.CompareC / peak, drive.Flags.Switching ? 1 : 0,
                (int)drive.Flags.State, (int)drive.Flags.Trip, Scenario.Bases.NominalHz + (frequencies[step] * 4.0 / 8192),
                .. setPoint,
            ]);
        }
    }

    /// <summary>The player's three passes. Each row acts in its period, so it is the answer to the sample before.</summary>
    public void Check(double[][] rows, ExportFormat format)
    {
        int count = Samples.Count;
        int[] all = [.. Enumerable.Range(0, count)];
        int[] steps = [.. all, .. all[(count / 2)..], .. all];
        Assert.Equal(steps.Length, rows.Length);
        Assert.True(_answers.Count(answer => answer[3] == 1) > count / 4, "The converter hardly ran.");
        foreach ((int at, int step) in steps.Index().Where(item => item.Item > 0))
        {
            (double[] wanted, double[] got) = (_answers[step - 1], rows[at]);
            bool inCounts = format == ExportFormat.C && at >= steps.Length - count;

            // The link's form of the frequency is rounded to 0.0005 Hz, and ends at 16 Hz from the nominal.
            bool rest = inCounts
                || ((Math.Abs(wanted[6] - got[6]) < 0.0003 || Math.Abs(wanted[6] - Scenario.Bases.NominalHz) > 15.9)
                    && wanted.AsSpan(7).SequenceEqual(got.AsSpan(7)));
            if (!wanted.AsSpan(0, 6).SequenceEqual(got.AsSpan(0, 6)) || !rest)
            {
                Assert.Fail($"{format}, row {at}, step {step}: {string.Join(' ', got)} for {string.Join(' ', wanted)}");
            }
        }
    }

    /// <summary>
    /// The plant shows its line current, which is the bridge's only with no capacitor. With one, the wiring must be standard,
    /// and the counts are turned back. The voltages get a common part, as against a ground that is not the star point.
    /// </summary>
    private IEnumerable<double> Physical(short[] adc)
    {
        (Complex u, Complex i) = _plant.Dequeue();
        double Read(int channel, Parameter scale) => adc[channel] / 32768.0 * Scenario[scale];
        double Phase(Complex x, int phase) => (x * Complex.Conjugate(SpaceVector.Axis(phase))).Real;
        bool direct = Scenario[Parameters.FilterC] == 0;
        for (int phase = 0; phase < 3; phase++)
        {
            yield return ((direct ? Phase(u, phase) : Read(phase, Parameters.VoltageScale)) + u.Imaginary) * Scenario.Bases.PeakV;
        }

        for (int phase = 0; phase < 3; phase++)
        {
            yield return (direct ? Phase(i, phase) : Read(Adc.Ia + phase, Parameters.CurrentScale)) * Scenario.Bases.PeakA;
        }

        yield return Scenario[Keys.Dc] * Scenario.Bases.PeakV;
    }
}
