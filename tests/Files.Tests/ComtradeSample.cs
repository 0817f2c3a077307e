using System.Text;

namespace Dcvoc.Files.Tests;

/// <summary>Writes a <see cref="Grid"/> as a recorder would: a current, three voltages and 17 status channels.</summary>
internal sealed record ComtradeSample
{
    public const double Gain = 0.02, Offset = 1.5;

    public Grid Grid { get; init; } = new();

    public int Revision { get; init; } = 1999;

    public string Format { get; init; } = "BINARY";

    public double[] Times { get; init; } = [.. Grid.Times()];

    public string Rates { get; init; } = "1\n4000,1201";

    public double TimeFactor { get; init; } = 1;

    public bool Nanoseconds { get; init; }

    /// <summary>
    /// Changes a voltage's count, given its phase, its sample from 0, and the count. NaN leaves a text field empty.
    /// </summary>
    public Func<int, int, double, double> Count { get; init; } = (_, _, count) => count;

    public string Config()
    {
        string ratings = Revision == 1991 ? "" : ",20000,100,S";
        string clock = "01/02/2020,10:00:00.000000" + (Nanoseconds ? "000" : "");
        string[] lines =
        [
            "Bay 1,relay" + (Revision == 1991 ? "" : $",{Revision}"), "21,4A,17D", $"1,IA,A,,A,0.5,0,0,-32767,32767{ratings}",
            .. "ABC".Select((p, k) => $"{k + 2},V{p},{p},,V,{Gain},{Offset},0,-32767,32767{ratings}"),
            .. Enumerable.Range(1, 17).Select(n => Revision == 1991 ? $"{n},D{n},0" : $"{n},D{n},,,0"),
            "50", Rates, clock, clock, Format, Revision == 1991 ? "" : $"{TimeFactor}", Revision == 2013 ? "0,0\n0,0\n" : "",
        ];
        return string.Join('\n', lines);
    }

    public byte[] Data()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        for (int n = 0; n < Times.Length; n++)
        {
            uint stamp = (uint)Math.Round(Times[n] * (Nanoseconds ? 1e9 : 1e6) / TimeFactor);
            double[] counts =
                [7, .. Enumerable.Range(0, 3).Select(k => Count(k, n, Math.Round((Grid.Phase(k, Times[n]) - Offset) / Gain)))];
            if (Format == "ASCII")
            {
                string fields = string.Join(',', counts.Select(count => double.IsNaN(count) ? "" : $"{count}"));
                writer.Write(Encoding.ASCII.GetBytes($"{n + 1},{stamp},{fields},{string.Join(',', new int[17])}\r\n"));
                continue;
            }

            writer.Write(n + 1);
            writer.Write(stamp);
            Array.ForEach(counts, count => writer.Write(Format switch
            {
                "BINARY" => BitConverter.GetBytes((short)count),
                "BINARY32" => BitConverter.GetBytes((int)count),
                _ => BitConverter.GetBytes((float)count),
            }));
            writer.Write(0x0001_0003);
        }

        return stream.ToArray();
    }

    public byte[] Combined() =>
    [
        .. Encoding.UTF8.GetBytes(
            ($"--- file type: CFG ---\n{Config()}\n--- file type: INF ---\n--- file type: HDR ---\nA note.\n"
            + $"--- file type: DAT {Format}: {Data().Length} ---\n").ReplaceLineEndings("\r\n")),
        .. Data(),
    ];

    /// <summary>Saves the pair, after any changes to either part, and returns the path of the .cfg.</summary>
    public string Save(Scratch scratch, Func<string, string>? config = null, Func<byte[], byte[]>? data = null)
    {
        File.WriteAllBytes(scratch["r.dat"], data?.Invoke(Data()) ?? Data());
        return scratch.Write("r.cfg", (config?.Invoke(Config()) ?? Config()).ReplaceLineEndings("\r\n"));
    }
}
