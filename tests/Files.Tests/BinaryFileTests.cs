using System.Text;
using Dcvoc.Files.Recordings;
using static Dcvoc.Files.Tests.MatSample;

namespace Dcvoc.Files.Tests;

/// <summary>Workbooks, MAT-files, and the formats that are refused by name.</summary>
public class BinaryFileTests : FileTest
{
    private static readonly byte[] MatHeader = MatSample.File([]);

    [Fact]
    public void The_longest_sheet_of_a_workbook_plays_and_the_others_are_named()
    {
        static IEnumerable<string[]> Rows(string text) => text.Split('\n').Select(line => line.Split(','));

        string path = Bytes("a.xlsx", WorkbookSample.Of(("Dip", Rows("t_s,u\n0,90%\n1,90%")),
            ("Scope", Rows("Bay 2\n\nt,Va,Vb,Vc\nms,V,V,V\n" + Grid.Rows("{5},{1},{2},{3}"))),
                ("Bad", Rows("t,u\n0,1\n1,x\n2,1"))));
        Grid.AssertPlays(Load(path));
        AssertWarns(Load(path).Warnings, "--sheet can choose 'Dip', 'Bad'");
        AssertLevel(Load(path, new() { Sheet = "dip" }), 0.5, 0.9);
        AssertRefused(path, "row 3: 'x' is not a number", new() { Sheet = "Bad" });
        AssertRefused(path, "Its sheets are 'Dip', 'Scope', 'Bad'", new() { Sheet = "Other" });
    }

    /// <summary>Loose vectors, a matrix in each direction, Simulink's and dSPACE's structures, and a step as a scalar.</summary>
    [Fact]
    public void What_Octave_saves_plays()
    {
        Scratch.Write("in.csv", Grid.Rows(Plain));
        ShellResult result = Shell.Run(Needs.Program("octave"), ["--no-gui", "--norc", "--eval", """
            m = csvread('in.csv'); t = m(:, 1); v = m(:, 2:4); Va = v(:, 1)'; Vb = single(v(:, 2)); Vc = int32(v(:, 3) * 1000);
            Vc = double(Vc) / 1000; note = 'bay 2'; gains = [1 2 3]; z = 1i * t; zeit_s = t; w = m';
            fs = 4000; counts = int16(v * 50);
            out.time = t; out.signals(1).values = circshift(v, 5); out.signals(1).label = 'Iabc';
            out.signals(2).values = reshape(v', 3, 1, []); out.signals(2).label = 'Vabc';
            rec.X.Data = t'; for k = 1:3, rec.Y(k).Name = ['U' 'abc'(k)]; rec.Y(k).Unit = 'V'; rec.Y(k).Data = v(:, k)'; end
            save -v6 1.mat Va Vb Vc note gains z t; save -v7 2.mat m; save -v7 3.mat w; save -v7 4.mat out; save -v7 5.mat rec;
            save -v7 6.mat counts fs; save -v7 7.mat v zeit_s; save -v4 old.mat m; save -v7 none.mat note;
            """], Scratch.Folder);
        Assert.True(result.ExitCode == 0, result.Error);
        Assert.All(Enumerable.Range(1, 7), n => Grid.AssertPlays(Load(Scratch[$"{n}.mat"])));
        AssertWarns(Load(Scratch["1.mat"]).Warnings, "Left out: gains");
        Assert.Contains("(Ua, Ub, Uc); 1 pu is 398", Load(Scratch["5.mat"]).Description, StringComparison.Ordinal);
        AssertRefused(Scratch["old.mat"], "MATLAB level 4");
        AssertRefused(Scratch["none.mat"], "no array of real numbers");
    }

    [Fact]
    public void An_object_that_only_MATLAB_can_open_is_named_with_the_way_out()
    {
        AssertRefused(Bytes("a.mat",
            [.. MatHeader, .. Element(14, [.. Element(6, 17, 0, 0, 0, 0, 0, 0, 0), .. Element(1, [.. "v"u8]),
            .. Element(1, [.. "MCOS"u8]), .. Element(1, [.. "timeseries"u8])])]), "only v (a timeseries). In MATLAB");
    }

    [Theory]
    [InlineData("a.tdms", "TDSm", "NI TDMS file, which dcvoc does not read. Write it as .lvm")]
    [InlineData("a.csv", "#9000012345WAVEDESC", "LeCroy trace")]
    [InlineData("a.wfm", "\u000F\u000F:WFM#003", "Tektronix waveform")]
    [InlineData("a.bin", "AG10", "Keysight")]
    [InlineData("a.WDF", "", "Yokogawa")]
    [InlineData("a.mat", "MATLAB 7.3 MAT-file", "save -v7")]
    [InlineData("a", "\u0089HDF\r\n", "HDF5")]
    [InlineData("a.npz", "PK\u0003\u0004", "NumPy")]
    [InlineData("a.xls", "\u00D0\u00CF\u0011\u00E0", "Save it as .xlsx or CSV")]
    [InlineData("a.xlsx", "PK\u0003\u0004", "damaged or has a password")]
    public void Any_other_binary_format_is_refused_by_its_name(string name, string start, string words) =>
        AssertRefused(Bytes(name, [.. Encoding.Latin1.GetBytes(start), .. new byte[200], 1, 2]), words);

    [Fact]
    public void Text_is_read_whatever_its_extension() => Grid.AssertPlays(Load(Scratch.Write("a.xls", Grid.Rows(Plain))));
}
