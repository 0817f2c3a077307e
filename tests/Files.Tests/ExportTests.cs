using Dcvoc.Files.Export;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class ExportTests : FileTest
{
    private static readonly TableColumn[] Columns = [new("t_s", "s"), new("u_pu", "pu"), new("=p, total", "W"), new("flat", "")];

    [Fact]
    public void CSV_is_plain_and_exact() => Assert.Equal(
        "t_s,u_pu,\"'=p, total\",flat\n0,0,-0.3333333,7\n0.3,0.2955202,299.6667,7\n3600.00005,-0.2620357,3600000,7\n",
        File.ReadAllText(Write("a.csv", [0, 0.1 + 0.2, 3600.00005])));

    [Fact]
    public void Numbers_have_the_librarys_digits()
    {
        var random = new Random(1);
        byte[] text = new byte[32];
        double[] edges = [1e-4, 0.99999995, 0.999999949, 1, 9.9999996, 10, 0.12345675, 999_998.96, 1e7, 1e-300, double.NaN];
        foreach (double value in edges.Concat(Enumerable.Range(0, 200_000).Select(n =>
            Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-6, 8)), n % 16) + 0.0)))
        {
            Assert.Equal($"{value:G7}", System.Text.Encoding.ASCII.GetString(text, 0, CsvText.Number(value, text)));
            Assert.Equal(
                $"{Math.Round(value, 9) + 0.0:G15}", System.Text.Encoding.ASCII.GetString(text, 0, CsvText.Time(value, text)));
        }
    }

    [Fact]
    public void COMTRADE_keeps_the_trigger_at_time_0() =>
        Assert.Contains(
            "\n31/12/1999,23:59:59.980000\r\n01/01/2000,00:00:00.000000\r", File.ReadAllText(Write("a.cfg", [-0.02, 0, 0.02])));

    [Theory]
    [InlineData("plain", "plain")]
    [InlineData("a \"b\"\nc", "\"a \"\"b\"\"\nc\"")]
    [InlineData("=1+1", "'=1+1")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("a;=1", "\"a;=1\"")]
    public void Text_stays_text(string text, string field) => Assert.Equal(field, CsvText.Field(text));

    [Theory]
    [InlineData(0, 1e-3)]
    [InlineData(1e-8, 1e-3)]
    [InlineData(1e-5, 1)]
    public void COMTRADE_reads_back_within_a_count(double stretch, double stepS)
    {
        double[] times = [.. Enumerable.Range(0, 9000).Select(n => n * stepS + stretch * n * n)];
        Recording back = RecordingReader.Read(Write("a.cfg", times));
        Assert.Equal(("COMTRADE 2013 BINARY", 9000, 60), (back.Format, back.Samples, back.LineFrequencyHz));
        Assert.Empty(back.Warnings);
        Assert.Equal(["u_pu pu", "=p  total W", "flat NONE"], back.Channels.Select(c => $"{c.Name} {c.Unit}"));
        for (int n = 0; n < times.Length; n++)
        {
            Assert.Equal(times[n], back.Times[n], 3e-6);
            Assert.Equal(Math.Sin(times[n]), back.Channels[0].Values[n], 2 / 65534.0);
            Assert.Equal(Row(times[n])[2], back.Channels[1].Values[n], 1000 * times[^1] / 65534);
            Assert.Equal(7, back.Channels[2].Values[n]);
        }
    }

    [Fact]
    public void SciPy_opens_the_mat_file()
    {
        // A distribution's SciPy belongs to the distribution's Python, which need not be first on PATH.
        string? python = new[] { "/usr/bin/python3", Needs.Program("python3") }
            .FirstOrDefault(p => File.Exists(p) && Shell.Run(p, ["-c", "import scipy.io"]).ExitCode == 0);
        Needs.That(python is not null, "SciPy is not installed.");
        const string Script = """
            import sys, numpy, scipy.io
            m = scipy.io.loadmat(sys.argv[1])
            t = numpy.arange(10000).reshape(-1, 1) / 1000
            print(*(k for k in m if k[0] != "_"), m["t_s"].shape,
                  (m["t_s"] == t).all(), abs(m["u_pu"] - numpy.sin(t)).max() < 1e-15)
            """;
        ShellResult result = Shell.Run(python!, ["-c", Script, Write("a.mat", Grid.Times(1000, 9.999))]);
        Assert.Equal("t_s u_pu x_p__total flat (10000, 1) True True", (result.Output + result.Error).Trim());
    }

    [Theory]
    [InlineData("a.csv")]
    [InlineData("a.cfg")]
    [InlineData("a.mat")]
    public void Nothing_appears_without_a_commit(string name)
    {
        using (ITableWriter writer = TableWriter.Create(Scratch[name], Columns, 50))
        {
            writer.Write(Row(0));
            Assert.False(File.Exists(Scratch[name]));
        }

        Assert.Empty(Directory.GetFiles(Scratch.Folder));
    }

    [Fact]
    public void An_unknown_extension_lists_the_known() =>
        Assert.Contains(".mat", Assert.Throws<InputException>(() => Write("a.xlsx", [0])).Message, StringComparison.Ordinal);

    private static double[] Row(double t) => [t, Math.Sin(t), 1000 * t - 1 / 3.0, 7];

    private string Write(string name, IEnumerable<double> times)
    {
        using ITableWriter writer = TableWriter.Create(Scratch[name], Columns, 60);
        foreach (double t in times)
        {
            writer.Write(Row(t));
        }

        writer.Commit();
        return Scratch[name];
    }
}
