using System.Numerics;
using System.Text;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Fuzz;

/// <summary>Any bytes, as a file, must end in a finite voltage or in a refusal.</summary>
internal abstract class RecordingTarget(string extension) : IFuzzTarget
{
    private readonly string _path = Path.Combine(Path.GetTempPath(), $"dcvoc-fuzz-{Environment.ProcessId}{extension}");

    public string Assembly => "Dcvoc.Files";

    public abstract IEnumerable<byte[]> Seeds();

    public void Run(byte[] input)
    {
        File.WriteAllBytes(_path, input);
        try
        {
            var summary = ProfileSummary.Read(_path, new ProfileOptions { SampleRateHz = 1000, ToS = 5 });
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
            File.Delete(_path);
        }
    }

    /// <summary>Three cycles at 250 samples a second, for a format of {0} ms, {1} {2} {3} phases, {4} sample number.</summary>
    protected static string Rows(string format) =>
        string.Concat(Enumerable.Range(0, 16)
            .Select(n => string.Format(null, format, 4 * n, Phase(0, n), Phase(1, n), Phase(2, n), n + 1)));

    protected static short Phase(int k, int n) => (short)(99 * Math.Cos(Math.Tau * (n / 5.0 - k / 3.0)));
}

/// <summary>The single-file form, which holds configuration and data and so reaches every COMTRADE parser.</summary>
internal sealed class ComtradeTarget() : RecordingTarget(".cff")
{
    public override IEnumerable<byte[]> Seeds()
    {
        static byte[] Head(int year, string rates, string format) => Encoding.ASCII.GetBytes(
            $"--- file type: CFG ---\na,b,{year}\n4,3A,1D\n"
            + string.Concat("ABC".Select(p => $"1,V{p},{p},,V,1,0,0,-99,99,9,1,S\n"))
            + $"1,d,,,0\n50\n{rates}\n1/1/20,1:1:1.0\n1/1/20,1:1:1.0\n{format}\n1000\n--- file type: DAT {format} ---\n");

        static IEnumerable<byte> Records(Func<short, byte[]> value) => Enumerable.Range(0, 16).SelectMany(n => (byte[])
            [.. BitConverter.GetBytes(n + 1), .. BitConverter.GetBytes(4 * n), .. Enumerable.Range(0, 3)
                .SelectMany(k => value(Phase(k, n))), 0, 0]);

        yield return [.. Head(1999, "2\n250,16\n50,18", "ASCII"),
            .. Encoding.ASCII.GetBytes(Rows("{4},{0},{1},{2},{3},0\n") + "17,,99,99,99,0\n18,,90,99,99,0\n")];
        yield return [.. Head(1991, "1\n250,16", "BINARY"), .. Records(BitConverter.GetBytes)];
        yield return [.. Head(2013, "0\n0,16", "FLOAT32"), .. Records(value => BitConverter.GetBytes((float)value))];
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
    }.Select(Encoding.UTF8.GetBytes);
}
