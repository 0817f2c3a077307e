using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>Text files as instruments write them.</summary>
public class InstrumentTests : FileTest
{
    private const string Yokogawa = """
        "Model","DLM3000"
        "BlockNumber",1,1,1
        "TraceName","U1      ","U2      ","U3      "
        "BlockSize",1201,1201,1201
        "Date","2021/04/03","2021/04/03","2021/04/03"
        "Time","09:15:07.25","09:15:07.25","09:15:07.25"
        "VUnit","V   ","V   ","V   "
        "SampleRate",4000.0,4000.0,4000.0
        "HResolution",2.500000E-04,2.500000E-04,2.500000E-04
        "HOffset",-1.000000E-01,-1.000000E-01,-1.000000E-01
        "HUnit","s","s","s"
        "DisplayBlockSize",1201,1201,1201
        "DisplayPointNo.",1,1,1

        """;

    [Theory]
    [InlineData(",{1},{2},{3},", -0.1)]
    [InlineData("{1},{2},{3}", -0.1)]
    [InlineData("{0},{1},{2},{3}", 0)]
    public void Yokogawa_with_or_without_a_time_column(string row, double startS)
    {
        Recording recording = RecordingReader.Read(Table(Yokogawa + Grid.Rows(row)));
        Assert.Equal(["U1 V", "U2 V", "U3 V"], recording.Channels.Select(c => $"{c.Name} {c.Unit}"));
        Assert.Equal((1201, startS), (recording.Samples, recording.StartS));
        Assert.Empty(Load(recording.Path).Warnings);
        Grid.AssertPlays(Load(recording.Path));
    }

    [Fact]
    public void Channels_at_different_rates_are_refused() => AssertRefused(
        Table(Yokogawa.Replace("4000.0,4000.0,4000.0", "4000.0,4000.0,2000.0") + Grid.Rows(",{1},{2},{3}")), "different sample");

    [Theory]
    [InlineData("\t{1}\t{2}\t{3}", '.', 2000)]
    [InlineData("\t{1}\t{2}\t{3}", ',', 100)]
    [InlineData("{0:F6}\t{1}\t{2}\t{3}", '.', 100)]
    [InlineData("{0:F6}\t{1}\t{2}\t{3}", ',', 500)]
    public void LabVIEW_in_one_segment_or_many(string row, char mark, int segment)
    {
        Recording recording = RecordingReader.Read(Scratch.Write("a.lvm", LabView(row, 4000, segment).Replace('.', mark)));
        Assert.Equal(["Voltage_0 V", "Voltage_1 V", "Voltage_2 V"], recording.Channels.Select(c => $"{c.Name} {c.Unit}"));
        Grid.AssertPlays(Load(recording.Path));
    }

    [Fact]
    public void A_step_that_the_header_has_rounded_is_named()
    {
        string path = Scratch.Write("a.lvm", LabView("\t{1}\t{2}\t{3}", 12_800, 5000));
        AssertWarns(Load(path).Warnings, "may be rounded, by up to 0.64 %");
        Grid.AssertPlays(Load(path, new() { TimeStepS = 1 / 12_800.0 }));
    }

    [Theory]
    [InlineData("C{0}--Trace--00003.txt", "1", "2", "4")]
    [InlineData("C{0}00003.dat", "2", "3", "4")]
    [InlineData("sag 2 channel_{0}.csv", "0", "1", "2")]
    [InlineData("test_V{0}.csv", "a", "b", "c")]
    public void A_file_for_each_channel_is_joined_with_those_of_its_capture(string pattern, params string[] ids)
    {
        const string Head = "LECROYWR625Zi\0\0,61392,Waveform\nSegments,1,SegmentSize,1201\nSegment,TrigTime,TimeSinceSegment1\n"
            + "#1,03-Apr-2021 09:15:07,0\nTime,Ampl\n";
        string[] files = [.. ids.Select((id, k) => Scratch.Write(string.Format(null, pattern, id),
            Head + Grid.Rows($"{{0}},{{{k + 1}}}", Grid.Times().Select(t => t + 2e-5 * k))))];
        Scratch.Write("C3--Trace--00004.txt", Head + Grid.Rows("{0},{1}"));
        Grid.AssertPlays(Load(files[0]));
        Assert.Equal(3, RecordingReader.Read(files[2]).Channels.Count);
    }

    [Fact]
    public void Captures_that_are_only_numbered_are_not_joined()
    {
        string[] runs =
            [.. Enumerable.Range(1, 3).Select(k => Scratch.Write($"run{k}.csv", "t,V\n" + Grid.Rows($"{{0}},{{{k}}}")))];
        string[] dips = [.. Enumerable.Range(1, 3).Select(k => Scratch.Write($"bench{k}.csv", $"t,u_pu\n0,1\n1,0.{k}\n"))];
        Assert.All([runs[0], dips[0]], path => Assert.Single(RecordingReader.Read(path).Channels));
    }

    [Theory]
    [InlineData("u", "100%", "50%")]
    [InlineData("U%", "100", "50")]
    [InlineData("Voltage", "230 V", "115 V")]
    public void A_unit_in_the_cells_is_the_columns(string name, string before, string during) =>
        AssertLevel(Load(Table($"t_s,{name},f_hz\n0,{before},50\n0.1,{during},50\n0.2,{during},50\n")), 0.15, 0.5);

    [Theory]
    [InlineData("100%", "0.5", "line 3: '0.5' is not a number that ends in %")]
    [InlineData("230 volts or so", "115 volts or so", "line 2: '230 volts or so' in the column 'u' is not a number")]
    public void A_voltage_column_is_never_dropped(string before, string during, string cause) =>
        AssertRefused(Table($"t_s,u,f_hz\n0,{before},50\n0.1,{during},50\n0.2,{before},50\n"), cause);

    [Theory]
    [InlineData("")]
    [InlineData("name,")]
    public void Time_along_a_row_is_refused(string label) => AssertRefused(Table(string.Concat(Enumerable.Range(0, 4).Select(k =>
        label + string.Join(',', Grid.Times().Select(t => k == 0 ? t : Grid.Phase(k, t))) + "\n"))), "down the rows");

    [Fact]
    public void So_is_a_short_table_on_its_side() =>
        AssertRefused(Table("t_s,0,0.2,0.2,0.4\nu_pu,1,1,0.5,0.5\n"), "down the rows");

    [Fact]
    public void The_numbers_that_pandas_gives_to_columns_are_no_sample() =>
        Grid.AssertPlays(Load(Table("0,1,2,3\n" + Grid.Rows(Plain))));

    private static string LabView(string row, double rateHz, int segment) =>
        "LabVIEW Measurement\t\nWriter_Version\t2\nSeparator\tTab\nMulti_Headings\tYes\nDate\t2021/04/03\n"
        + "Time\t09:15:07.1970510124996275989\n***End_of_Header***\t\n"
        + string.Concat(Grid.Times(rateHz).Chunk(segment).Select(times =>
        {
            static string Each(string key, string value) => $"{key}\t{value}\t{value}\t{value}\t\n";

            return "\t\nChannels\t3\t\t\t\n" + Each("Samples", $"{times.Length}") + Each("Date", "2021/04/03")
                + Each("Time", "09:15:07.7271890640258789063") + Each("Y_Unit_Label", "Volts") + Each("X_Dimension", "Time")
                + Each("X0", $"{times[0]:E16}") + Each("Delta_X", $"{1 / rateHz:F6}")
                + "***End_of_Header***\t\t\t\t\nX_Value\tVoltage_0\tVoltage_1\tVoltage_2\tComment\n" + Grid.Rows(row, times);
        }));
}
