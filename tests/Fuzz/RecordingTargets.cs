using System.IO.Compression;
using System.Numerics;
using System.Text;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Fuzz;

/// <summary>
/// Any bytes, as files of these endings, must end in a finite voltage or in a refusal. The first is the one opened, and
/// <see cref="Cut"/> parts the input among them.
/// </summary>
internal abstract class RecordingTarget(params string[] endings) : IFuzzTarget
{
    private readonly string[] _paths =
        [.. endings.Select(ending => Path.Combine(Path.GetTempPath(), $"dcvoc-fuzz-{Environment.ProcessId}{ending}"))];

    public string Assembly => "Dcvoc.Files";

    protected static ReadOnlySpan<byte> Cut => "<cut>"u8;

    public abstract IEnumerable<byte[]> Seeds();

    public void Run(byte[] input)
    {
        ReadOnlySpan<byte> rest = input;
        foreach (string path in _paths)
        {
            int end = rest.IndexOf(Cut);
            File.WriteAllBytes(path, end < 0 ? rest : rest[..end]);
            rest = end < 0 ? [] : rest[(end + Cut.Length)..];
        }

        try
        {
            var summary = ProfileSummary.Read(_paths[0], new ProfileOptions { SampleRateHz = 1000, ToS = 5 });
            _ = summary.ToJson() + summary.ToText();
            if (summary.Profile is { } profile
                && Enumerable.Range(-1, 23).Any(n => !Complex.IsFinite(profile.At(n * profile.DurationS / 20))))
            {
                throw new InvalidOperationException("The voltage is not finite.");
            }
        }
        catch (InputException)
        {
            // A refusal is a right answer.
        }
        finally
        {
            Array.ForEach(_paths, File.Delete);
        }
    }

    /// <summary>Three cycles at 250 samples a second, for a format of {0} ms, {1} {2} {3} phases, {4} sample number.</summary>
    protected static string Rows(string format) =>
        string.Concat(Enumerable.Range(0, 16)
            .Select(n => string.Format(null, format, 4 * n, Phase(0, n), Phase(1, n), Phase(2, n), n + 1)));

    protected static short Phase(int k, int n) => (short)(99 * Math.Cos(Math.Tau * (n / 5.0 - k / 3.0)));
}

internal abstract class AnyComtradeTarget(params string[] endings) : RecordingTarget(endings)
{
    public override IEnumerable<byte[]> Seeds()
    {
        byte[] Seed(int year, string rates, string format, IEnumerable<byte> data) => Join(
            $"a,b,{year}\n4,3A,1D\n" + string.Concat("ABC".Select(p => $"1,bay, V{p},{p},,V,1,0,0,-99,99,9,1,S\n"))
            + $"1,d,,,0\n50\n{rates}\n1/1/20,1:1:1.0\n1/1/20,1:1:1.0\n{format}\n1000\n", format, [.. data]);

        static IEnumerable<byte> Records(Func<short, byte[]> value) => Enumerable.Range(0, 16).SelectMany(n => (byte[])
            [.. BitConverter.GetBytes(n + 1), .. BitConverter.GetBytes(4 * n), .. Enumerable.Range(0, 3)
                .SelectMany(k => value(Phase(k, n))), 0, 0]);

        yield return Seed(1999, "2\n250,16\n50,18", "ASCII",
            Encoding.ASCII.GetBytes(Rows("{4},{0},{1},{2},{3},0\n") + "17,,99,99,99,0\n18,,90,99,99,0\n"));
        yield return Seed(1991, "2\n250,7\n250,9", "BINARY", Records(BitConverter.GetBytes));
        yield return Seed(2013, "0\n250,16", "FLOAT32", Records(value => BitConverter.GetBytes((float)value)));
    }

    protected abstract byte[] Join(string config, string format, byte[] data);
}

/// <summary>COMTRADE as one .cff.</summary>
internal sealed class ComtradeTarget() : AnyComtradeTarget(".cff")
{
    protected override byte[] Join(string config, string format, byte[] data) =>
        [.. Encoding.ASCII.GetBytes($"--- file type: CFG ---\n{config}--- file type: DAT {format} ---\n"), .. data];
}

/// <summary>COMTRADE as a .cfg and its .dat.</summary>
internal sealed class PairTarget() : AnyComtradeTarget(".cfg", ".dat")
{
    protected override byte[] Join(string config, string format, byte[] data) =>
        [.. Encoding.ASCII.GetBytes(config), .. Cut, .. data];
}

internal sealed class PscadTarget() : RecordingTarget(".inf", "_01.out", "_02.out")
{
    public override IEnumerable<byte[]> Seeds() =>
    [
        [
            .. Encoding.ASCII.GetBytes(string.Concat("P P P P P P P P P Va Vb Vc".Split(' ')
                .Select((name, i) => $"PGB({i + 1}) Desc=\"{name}\" Units=\"kV\"\n"))),
            .. Cut, .. Encoding.ASCII.GetBytes("\n" + Rows("{0}e-3 1 1 1 1 1 1 1 1 1 {1}\n")),
            .. Cut, .. Encoding.ASCII.GetBytes("Case\n" + Rows("{0}e-3 {2} {3}\n")),
        ],
    ];
}

/// <summary>A file for each channel.</summary>
internal sealed class ChannelsTarget() : RecordingTarget("-C1.csv", "-C2.csv", "-C3.csv")
{
    public override IEnumerable<byte[]> Seeds() =>
        [[.. Enumerable.Range(1, 3).SelectMany(k => Encoding.ASCII.GetBytes($"Time,Ampl\n{Rows($"{{0}}e-3,{{{k}}}\n")}<cut>"))]];
}

internal sealed class MatTarget() : RecordingTarget(".mat")
{
    public override IEnumerable<byte[]> Seeds()
    {
        static byte[] Words(params int[] words) => [.. words.SelectMany(BitConverter.GetBytes)];
        static byte[] Element(int type, byte[] data) => [.. Words(type, data.Length), .. data, .. new byte[-data.Length & 7]];
        static byte[] Matrix(int kind, string name, int rows, int columns, byte[] body) => Element(14,
            [.. Element(6, Words(kind, 0)), .. Element(5, Words(rows, columns)), .. Element(1, Encoding.ASCII.GetBytes(name)),
                .. body]);

        byte[] head = [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)), 0, 1, .. "IM"u8];
        byte[] samples = Element(1, [.. Enumerable.Range(0, 48).Select(i => (byte)Phase(i / 16, i % 16))]);
        byte[] time = Matrix(6, "t_ms", 1, 16, Element(2, [.. Enumerable.Range(0, 16).Select(n => (byte)(4 * n))]));
        yield return [.. head, .. time, .. Matrix(6, "V", 16, 3, samples)];
        yield return [.. head, .. Matrix(6, "fs", 1, 1, Element(9, BitConverter.GetBytes(250.0))), .. Matrix(2, "s", 1, 1,
        [
            .. Element(5, Words(8)), .. Element(1, [.. "values\0\0label\0\0\0"u8]), .. Matrix(6, "", 16, 3, samples),
            .. Matrix(4, "", 1, 1, Element(4, [(byte)'U', 0])),
        ])];

        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.NoCompression, leaveOpen: true))
        {
            zlib.Write(Matrix(1, "V", 1, 1, Matrix(6, "", 16, 3, samples)));
        }

        yield return [.. head, .. time, .. Words(15, (int)packed.Length), .. packed.ToArray()];
    }
}

internal sealed class TableTarget() : RecordingTarget(".csv")
{
    public override IEnumerable<byte[]> Seeds() => new[]
    {
        "t [ms];Va;Vb;Vc\n" + Rows("{0},0;{1};{2};{3}\n"),
        "X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,0,4e-3\n" + Rows("{4},{1},{2},{3},\n"),
        "# Time (ms) Uab (V) Ubc (V)\n" + Rows("{0} {1} {2}\n"),
        "Record Length,16,,Source,CH1,CH2,CH3\nSample Interval,CH1:4e-3,,ms,Volt,Volt,Volt\n" + Rows(",,,{0},{1},{2},{3}\n"),
        "time,\"u_pu\",angle_deg,f_hz\n10:00:00,1,0,50\n10:00:01,0.5,NaN,49\n",
        ",time,V1_mag,V2_mag,V1_ang,f\n0,3/4/21 11:59:59.9 PM,99%,1%,0,50\n1,4/4/21 12:00:00.1 AM,50%,9%,3,49\n",
        "t,Uab,Ubc,Uca,theta\n0 days 00:00:00,4,4,4,0\n0 days 00:00:00.005,3,0,3,1.6\nP0DT0.01S,4,4,4,3.1\n",
        "TraceName,U1,U2,U3\nVUnit,V,V,V\nHResolution,4,4,4\nHUnit,ms,ms,ms\n" + Rows(",{1},{2},{3}\n"),
        "Delta_X\t0.004\nX_Value\ta\tb\tc\n" + Rows("\t{1}\t{2}\t{3}\n") + "Samples\t1\nX_Value\ta\n\t1\t1\t1\n",
        "t_us,Va,Vb,Vc\n"
            + string.Concat(Enumerable.Range(0, 180).Select(n => $"{n}00,{n / 3 % 2},{(n + 1) / 3 % 2},{(n + 2) / 3 % 2}\n")),
    }.Select(Encoding.UTF8.GetBytes);
}
