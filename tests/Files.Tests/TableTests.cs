using System.Text;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class TableTests : FileTest
{
    private const string Head = "time,Va,Vb,Vc\n";

    [Theory]
    // Spreadsheets and scripts.
    [InlineData(Head, Plain)]
    [InlineData("", Plain)]
    [InlineData("t;Ua;Ub;Uc;\n", "{0};{1};{2};{3};")]
    [InlineData("sep=;\nZeit [ms];U L1 [V];U L2 [V];U L3 [V]\n", "{5};{1};{2};{3}")]
    [InlineData("t (µs)\tv_a\tv_b\tv_c\n", "{6}\t{1}\t{2}\t{3}")]
    [InlineData("t_us,V(a),V(b),V(c)\n", "{6},{1},{2},{3}")]
    [InlineData("Time in ms, U_R, U_S, U_T\n", "{5}, {1}, {2}, {3}")]
    [InlineData("t_ms,U_U,U_V,U_W\n", "{5},{1},{2},{3}")]
    [InlineData("# time (ms) Va (V) Vb (V) Vc (V)\n", "  {5,10}  {1,10} {2,10} {3,10}")]
    [InlineData("Fault test, bay 2,,,\n,,,\n2024,,,\nt,Va,Vb,Vc\nms,V,V,V\n,,,\n", "{5},{1},{2},{3}\n,,,")]
    [InlineData("A title\ns,V,V,V\nt,Va,Vb,Vc\n", Plain)]
    [InlineData("\"t\",\"Va, bus\",\"Vb, bus\",\"Vc, bus\"\n", "\"{0}\",\"{1}\",\"{2}\",\"{3}\"")]
    [InlineData(",t,va,vb,vc,note\n", "{4},{0},{1},{2},{3},fine")]
    [InlineData("Sample,Time (ms),Vc,Va,Vb\n", "{4},{5},{3},{1},{2}")]
    [InlineData("t,ia,ib,ic,va,vb,vc\n", "{0},{3},{1},{2},{1},{2},{3}")]
    [InlineData("t,Va,Vb,Vc,period (ms)\n", "{0},{1},{2},{3},20")]
    [InlineData("Time,Va [V],Vb [kV],Vc [mV]\n", "{0},{1},{2}e-3,{3}e3")]
    [InlineData("Timestamp,Va,Vb,Vc\n", "2024-03-01 12:00:{0:00.000000},{1},{2},{3}")]
    [InlineData("Start,-20 ms\nIncrement,0.25 ms\nVa,Vb,Vc\n", "{1},{2},{3}")]
    [InlineData("Sample rate (kHz),4\nn,Va,Vb,Vc\n", "{4},{1},{2},{3}")]
    // Rigol: DS1000Z, DS1000E, MSO5000 with and without a time column, DHO.
    [InlineData("X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-1.5e-01,2.500000e-04\n", "{4},{1:e4},{2:e4},{3:e4},")]
    [InlineData("X,CH1,CH2,CH3,\nSecond,Volt,Volt,Volt,\n", "{0:e7},{1},{2},{3}, ")]
    [InlineData("Time(s),CH1(V),CH2(V),CH3(V)\n", Plain)]
    [InlineData("CH1(V),CH2(V),CH3(V),t0 = -1.5e-01s, tInc = 2.5e-04,\n", "{1},{2},{3},,")]
    [InlineData("Time(s),CH1V,CH2V,CH3V,CH4V\n", "{0},{1},0.02,{2},{3}")]
    // Tektronix: MDO and MSO, MSO with a time column for each channel, TDS with settings to the left.
    [InlineData("Model,MDO3024\nFirmware Version,1.26\n\nWaveform Type,ANALOG,,\nHorizontal Units,s,s,s\n"
        + "Horizontal Scale,0.04,0.04,0.04\nSample Interval,0.00025,0.00025,0.00025\n"
        + "Record Length,1201,1201,1201\nVertical Units,V,V,V\n,,,\nLabel,,,\nTIME,CH1,CH2,CH3\n", Plain)]
    [InlineData("Model,MSO46\nVertical Units,V,,Vertical Units,V,,Vertical Units,V\nTIME,CH1,,TIME,CH2,,TIME,CH3\n",
        "{0},{1},,{0},{2},,{0},{3}")]
    // Siglent SDS1000X and later.
    [InlineData("Record Length,Analog:1201\nSample Interval,CH1:0.00025 CH2:0.00025 CH3:0.00025\n"
        + "Vertical Units,CH1:V CH2:V CH3:V\n"
        + "Horizontal Units,us\nModel Number,SDS1104X-E\nSource,CH1,CH2,CH3\nSecond,Value,Value,Value\n", Plain)]
    [InlineData("Source,CH1,CH2,CH3\nSecond,Volt,Volt,Volt\n", Plain)]
    // PicoScope, Keysight.
    [InlineData("Time,Channel A,Channel B,Channel C\n(ms),(V),(V),(mV)\n\n", "{5},{1},{2},{3}e3")]
    [InlineData("Time\tChannel A\tChannel B\tChannel C\tChannel D\n(us)\t(V)\t(V)\t(V)\t(V)\n\n", "{6}\t0.1\t{1}\t{2}\t{3}")]
    [InlineData("x-axis,1,2,3\nsecond,Volt,Volt,Volt\n", Plain)]
    // Simulink's Data Inspector and timetables, PLECS.
    [InlineData("time,Iabc(1),Iabc(2),Iabc(3),Vabc(1),Vabc(2),Vabc(3)\n,Unit: A,Unit: A,Unit: A,Unit: V,Unit: V,Unit: V\n"
        + ",Interp: zoh,Interp: zoh,Interp: zoh,Interp: zoh,Interp: zoh,Interp: zoh\n", "{0},{2},{3},{1},{1},{2},{3}")]
    [InlineData("Time,Data_1,Data_2,Data_3\n", "{0} sec,{1},{2},{3}")]
    [InlineData("\"Time / s\",\"Vm:Measured voltage:1\",\"Vm:Measured voltage:2\",\"Vm:Measured voltage:3\"\n", Plain)]
    public void Each_layout_plays_the_same_voltage(string head, string row) =>
        Grid.AssertPlays(Load(Table(head + Grid.Rows(row))));

    [Theory]
    [InlineData("t;Va;Vb;Vc\n", "{0};{1};{2};{3}")]
    [InlineData("t\tVa\tVb\tVc\n", "{0:E5}\t{1}\t{2}\t{3}")]
    [InlineData("t Va Vb Vc\n", "{0} {1} {2} {3}")]
    [InlineData(Head, "\"{0}\",\"{1}\",\"{2}\",\"{3}\"")]
    [InlineData("Zeit;Kanal A;Kanal B;Kanal C\n(ms);(V);(V);(V)\n\n", "{5};{1};{2};{3}")]
    [InlineData("X;CH1;CH2;CH3;Start;Increment\nSequence;Volt;Volt;Volt;-0.15;2.50E-04\n", "{4};{1};{2};{3};;")]
    public void Decimal_commas_play_the_same(string head, string row) =>
        Grid.AssertPlays(Load(Table((head + Grid.Rows(row)).Replace('.', ','))));

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\r")]
    [InlineData("windows-1252", false, "\r\r\n")]
    public void Any_encoding_and_line_end_plays_the_same(string name, bool mark, string lineEnd)
    {
        Encoding encoding = TextEncoding.Named(name)!;
        string text = ("t [µs],Va,Vb,Vc\n" + Grid.Rows("{6},{1},{2},{3}")).Replace("\n", lineEnd);
        Grid.AssertPlays(Load(Bytes("t.txt", [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(text)])));
    }

    [Fact]
    public void Settings_beside_the_data_are_no_channels()
    {
        string[] settings = ["Record Length,1201,", "Sample Interval,CH1:0.00025,", "Vertical Scale,100,"];
        string[] rows = ("Source,CH1,CH2,CH3\nSecond,Volt,Volt,Volt\n" + Grid.Rows(Plain)).TrimEnd().Split('\n');
        Grid.AssertPlays(
            Load(Table(string.Join('\n', rows.Select((row, n) => $"{settings.ElementAtOrDefault(n) ?? ",,"},{row}")))));
    }

    [Fact]
    public void A_file_for_each_channel_is_joined()
    {
        for (int k = 1; k <= 3; k++)
        {
            string[] settings =
                ["Record Length,1.201e+03,", "Sample Interval,2.5e-04,", ",,", $"Source,CH{k},", "Vertical Units,V,"];
            string[] rows = Grid.Rows($"  {{0}},  {{{k}}},").TrimEnd().Split('\n');
            Scratch.Write(
                $"F0001CH{k}.CSV", string.Join('\n', rows.Select((row, n) => $"{settings.ElementAtOrDefault(n) ?? ",,"},{row}")));
        }

        Assert.Equal(["CH1 V", "CH2 V", "CH3 V"], RecordingReader.Read(Scratch["F0001CH2.CSV"])
            .Channels.Select(c => $"{c.Name} {c.Unit}"));
        Grid.AssertPlays(Load(Scratch["F0001CH2.CSV"]));
    }

    [Fact]
    public void PSCAD_channels_run_across_its_files()
    {
        string[] names = [.. Enumerable.Range(1, 9).Select(n => $"P{n}"), "Es:1", "Es:2", "Es:3"];
        string index = Scratch.Write("case.inf", string.Concat(names.Select((name, i) =>
            $"PGB({i + 1})  Output  Desc=\"{name}\"  Group=\"Main\"  Max=2.0  Min=-2.0  Units=\"{(i < 9 ? "MW" : "kV")}\"\n")));
        Scratch.Write("case_01.out", "\n" + Grid.Rows("  {0:0.0000000E+00}  1 2 3 4 5 6 7 8 9  {1}"));
        AssertRefused(index, "case_02.out is not beside it");
        Grid.AssertPlays(Load(Scratch.Write("case_02.out", "A case\n" + Grid.Rows("  {0:0.0000000E+00}  {2}  {3}"))));
        Scratch.Write("case_02.out", Grid.Rows("{5} {2} {3}"));
        AssertRefused(index, "different runs");
    }

    [Fact]
    public void Uneven_and_repeated_steps_of_a_solver_play()
    {
        var random = new Random(5);
        double t = 0;
        double[] times =
            [0, .. Enumerable.Range(0, 3000).Select(n => t += n % 50 == 0 ? 0 : 4e-4 * Math.Pow(random.NextDouble(), 3))];
        Grid.AssertPlays(Load(Table(Head + Grid.Rows(Plain, times))), 0.003);
    }

    [Theory]
    [InlineData("F4", 12_800, 0.002)]
    [InlineData("F5", 12_800, 0.002)]
    [InlineData("G4", 6_400, 0.002)]
    [InlineData("E2", 10_000, 0.02)]
    public void Times_that_a_spreadsheet_rounded_are_even_again(string format, double rateHz, double tolerance) =>
        Grid.AssertPlays(Load(Table(Head + Grid.Rows($"{{0:{format}}},{{1}},{{2}},{{3}}", Grid.Times(rateHz)))), tolerance);

    [Fact]
    public void Times_rounded_beyond_repair_are_refused() =>
        AssertRefused(Table(Head + Grid.Rows("{0:F2},{1},{2},{3}")), "more digits");

    [Fact]
    public void A_lost_row_is_not_taken_for_rounding() =>
        Grid.AssertPlays(Load(Table(Head + Grid.Rows(Plain, Grid.Times(10_000).Where((_, n) => n != 1500)))));

    [Fact]
    public void Options_supply_a_time_base_that_the_file_lacks()
    {
        AssertRefused(Table(Head + Grid.Rows("{5},{1},{2},{3}")), "--time-unit");
        Grid.AssertPlays(Load(Scratch["table.csv"], new() { TimeUnit = "ms" }));
        AssertRefused(Table("Va,Vb,Vc\n" + Grid.Rows("{1},{2},{3}")), "--time-step");
        Grid.AssertPlays(Load(Scratch["table.csv"], new() { TimeStepS = 0.00025 }));
    }

    [Theory]
    [InlineData("")]
    [InlineData("NaN")]
    [InlineData("-∞")]
    [InlineData("#N/A")]
    [InlineData("9.9E+37")]
    public void A_missing_or_overrange_cell_is_bridged(string cell)
    {
        GridProfile profile =
            Load(Table(Head + Grid.Rows(Plain).Replace($"\n0.12,{Math.Round(Grid.Phase(0, 0.12), 3)},", $"\n0.12,{cell},")));
        AssertWarns(profile.Warnings, "1 in channel 1");
        Grid.AssertPlays(profile);
    }

    [Theory]
    [InlineData("Mean,1,2,3\n")]
    [InlineData("0.30025,12")]
    public void A_footer_or_a_cut_row_is_left_out_with_a_warning(string end)
    {
        GridProfile profile = Load(Table(Head + Grid.Rows(Plain) + end));
        AssertWarns(profile.Warnings, "from line 1203");
        Grid.AssertPlays(profile);
    }

    [Theory]
    [InlineData("0,1,2,3\n0.1,1,x2,3\n0.2,1,2,3\n0.3,1,2,3\n0.4,1,2,3\n0.5,1,2,3\n", "line 3: 'x2' is not a number")]
    [InlineData("0,1,2,3\n0.2,1,2,3\n0.1,1,2,3\n", "line 4: time goes backwards")]
    [InlineData("0,1,2,3\n0.1,1,2\n0.2,1,2,3\n0.3,1,2,3\n", "line 3: the row has 3 cells")]
    [InlineData("0,1,2,3\n" + Head + "0.1,1,2,3\n", "line 3: 'time' is not a number")]
    [InlineData("0,0,1,5,2,5,3,5\n0,1,1,5,2,5,3,5\n", "Decimal commas need semicolons")]
    [InlineData("0.5,\"1,234\",2,3\n0.6,1,2,3\n", "'1,234' does not have the decimal mark '.'")]
    [InlineData("#DIV/0!,5,2,3\n0.1,1,2,3\n0.2,1,2,3\n", "line 2: '#DIV/0!' is not a number")]
    [InlineData(",5,2,3\n0.1,1,2,3\n0.2,1,2,3\n", "line 2: the row has no time")]
    [InlineData("0,1,0,3\n1,1,0,3\n2,1,(20),3\n3,1,20-,3\n", "line 4: '(20)' is not a number")]
    [InlineData("", "no rows of numbers")]
    public void Damage_is_refused_with_its_line(string rows, string cause) => AssertRefused(Table(Head + rows), cause);

    [Fact]
    public void Grouped_thousands_are_read_where_they_cannot_be_decimals() =>
        Assert.Equal(11234.5, RecordingReader.Read(Table("t;Va\n0,5;11.234,5\n0,6;1,0\n")).Channels[0].First);

    [Fact]
    public void Files_that_are_no_text_say_what_they_are()
    {
        AssertRefused(Bytes("a.csv", [0x50, 0x4B, 3, 4, 0, 0]), "Office file");
        AssertRefused(Table(""), "is empty");
        AssertRefused(Scratch.Folder, "is a folder");
        AssertRefused(Table(new string('1', 3 << 20)), "characters long");
    }
}
