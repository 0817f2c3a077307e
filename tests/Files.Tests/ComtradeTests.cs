using System.Text;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

public class ComtradeTests : FileTest
{
    private static readonly ComtradeSample Sample = new(), Ascii = new() { Format = "ASCII" };

    [Theory]
    [InlineData(1991, "ASCII")]
    [InlineData(1991, "BINARY")]
    [InlineData(1999, "ASCII")]
    [InlineData(1999, "BINARY")]
    [InlineData(2013, "ASCII")]
    [InlineData(2013, "BINARY")]
    [InlineData(2013, "BINARY32")]
    [InlineData(2013, "FLOAT32")]
    public void Each_revision_and_format_plays_as_a_pair_and_as_one_file(int revision, string format)
    {
        var sample = new ComtradeSample { Revision = revision, Format = format };
        foreach (string path in new[] { sample.Save(Scratch), Scratch["r.dat"], Bytes("one.cff", sample.Combined()) })
        {
            Recording recording = RecordingReader.Read(path);
            Assert.Equal(
                ($"COMTRADE {revision} {format}", 1201, 50), (recording.Format, recording.Samples, recording.LineFrequencyHz));
            Assert.Equal(("IA", "A", 3.5), (recording.Channels[0].Name, recording.Channels[0].Unit, recording.Channels[0].Last));
            Assert.Equal(Grid.Phase(2, 0.3), recording.Channels[3].Last, ComtradeSample.Gain);
            GridProfile profile = Load(path);
            Assert.Empty(profile.Warnings);
            Grid.AssertPlays(profile);
        }
    }

    [Fact]
    public void Time_accumulates_over_several_rates()
    {
        double[] times = [.. Grid.Times(6400, 0.15), .. Grid.Times(1600, 0.15).Skip(1).Select(t => t + 0.15)];
        Grid.AssertPlays(Load((Sample with { Times = times, Rates = "2\n6400,961\n1600,1201" }).Save(Scratch)), 0.003);
    }

    [Theory]
    [InlineData(1, false, "0\n0,1201")]
    [InlineData(0.25, false, "1\n0,1201")]
    [InlineData(10, true, "0\n0,1201")]
    [InlineData(1, false, "0")]
    public void Timestamps_give_the_time_where_there_is_no_rate(double factor, bool nanoseconds, string rates)
    {
        double[] times = [.. Grid.Times().Select((t, n) => t + n % 3 * 5e-5)];
        var sample =
            new ComtradeSample { Revision = 2013, Times = times, Rates = rates, TimeFactor = factor, Nanoseconds = nanoseconds };
        Grid.AssertPlays(Load(sample.Save(Scratch)));
    }

    [Theory]
    [InlineData(961, 240)]
    [InlineData(161, 440)]
    public void A_rate_table_of_counts_is_read_so_where_the_records_show_it(int fast, int slow)
    {
        double[] times = [.. Enumerable.Range(0, fast + slow)
            .Select(n => n < fast ? n / 6400.0 : (fast - 1) / 6400.0 + (n - fast + 1) / 1600.0)];
        GridProfile profile = Load((Ascii with { Times = times, Rates = $"2\n6400,{fast}\n1600,{slow}" }).Save(Scratch));
        AssertWarns(profile.Warnings, "each rate's number of samples");
        Assert.Equal(0.3, profile.DurationS, 1e-9);
        Grid.AssertPlays(profile, 0.003);
    }

    [Theory]
    [InlineData("0\n4100,1201", 1, "The timestamps are used")]
    [InlineData("1\n4000,1201", 1.03, "The rate is used")]
    [InlineData("0\n4000,1201", 1e12, "the timestamps stand still")]
    public void Timestamps_are_held_against_the_stated_rate(string rates, double factor, string words)
    {
        GridProfile profile =
            Load((Sample with { Rates = rates, TimeFactor = factor }).Save(Scratch, c => c.Replace($"Y\n{factor}", "Y\n1")));
        AssertWarns(profile.Warnings, words);
        Grid.AssertPlays(profile);
    }

    [Theory]
    [InlineData(1991, "ASCII", 999999)]
    [InlineData(1999, "ASCII", 99999)]
    [InlineData(2013, "ASCII", double.NaN)]
    [InlineData(1991, "BINARY", -1)]
    [InlineData(1999, "BINARY", short.MinValue)]
    [InlineData(2013, "BINARY32", int.MinValue)]
    [InlineData(2013, "FLOAT32", float.MinValue)]
    public void A_missing_value_is_bridged_and_never_played(int revision, string format, double marker)
    {
        var sample = new ComtradeSample
        {
            Revision = revision,
            Format = format,
            Count = (k, n, count) => k == 0 && n is 30 or 470 or 471 ? marker : count,
        };
        GridProfile profile = Load(sample.Save(Scratch));
        AssertWarns(profile.Warnings, "3 in channel 2 'VA'");
        Grid.AssertPlays(profile, 0.004);
    }

    [Fact]
    public void Skew_is_undone()
    {
        ComtradeSample late = Sample with
        {
            Count = (k, n, count) => k == 2 ? Math.Round((Grid.Phase(2, n / 4000.0 + 120e-6) - 1.5) / 0.02) : count,
        };
        Grid.AssertPlays(Load(late.Save(Scratch, c => c.Replace("VC,C,,V,0.02,1.5,0,", "VC,C,,V,0.02,1.5,120,"))), 0.003);
    }

    [Theory]
    [InlineData("VB,B,,V,0.02,1.5,0,-32767,32767,20000,100,S", "VB,B,,kV,0.004,0.3,0,-32767,32767,20000,100,p")]
    [InlineData("VB,B,,V,0.02,1.5", "VB,B,,mV,20,1500")]
    [InlineData("VB,B,,V,0.02,1.5", "VB,B,,KV,2e-5,0.0015")]
    [InlineData(",0,-32767,32767,20000,100,S", ",,,,,,")]
    [InlineData("Bay 1,relay", ",")]
    [InlineData(",V,0.02", ",V/kV,0.02")]
    [InlineData("VB,B,,", "Bay 1, bus 2, VB,B,,")]
    [InlineData("VB,B,,", "VB,B,Feeder 3, north,")]
    [InlineData("\n50\n", "\n\n")]
    [InlineData("01/02/2020,10:00:00.000000", ",")]
    [InlineData("BINARY\n1\n", "binary\n\u001A\u001A")]
    [InlineData("21,4A,17D", " 21, 4a, 17d")]
    [InlineData("\n", ",,\n")]
    public void A_configuration_that_says_the_same_plays_the_same(string plain, string other) =>
        Grid.AssertPlays(Load(Sample.Save(Scratch, c => c.Replace(plain, other))));

    [Theory]
    [InlineData(500)]
    [InlineData(100_000)]
    public void The_nominal_voltage_may_be_primary_or_secondary(double volts) =>
        Grid.AssertPlays(Load(Sample.Save(Scratch), new() { NominalVoltage = volts }), scale: Grid.Peak * Math.Sqrt(1.5) / 500);

    [Fact]
    public void Names_match_in_any_letter_case()
    {
        Bytes("FAULT.Dat", Sample.Data());
        Grid.AssertPlays(Load(Scratch.Write("fault.CFG", Sample.Config()), new() { Channels = "va, Vb,4" }));
    }

    [Theory]
    [InlineData("windows-1251", "Напряжение фазы")]
    [InlineData("gb18030", "母线电压")]
    [InlineData("shift_jis", "母線の電圧")]
    [InlineData("windows-1252", "Tensão Überspannung")]
    [InlineData("utf-16", "Spannung µ")]
    public void Legacy_code_pages_keep_their_names(string encoding, string name)
    {
        Sample.Save(Scratch);
        string path = Bytes("r.cfg", TextEncoding.Named(encoding)!.GetBytes(Sample.Config().Replace("VA", name)));
        Assert.Equal(name, RecordingReader.Read(path).Channels[1].Name);
        Grid.AssertPlays(Load(path));
    }

    [Theory]
    [InlineData("ASCII", 1)]
    [InlineData("BINARY", 1)]
    [InlineData("BINARY", 100)]
    public void Padding_is_no_data(string format, int bytes) => Assert.Empty(
        Load((Sample with { Format = format }).Save(Scratch, data: d => [.. d, .. Enumerable.Repeat((byte)0x1A, bytes)]))
            .Warnings);

    [Theory]
    [InlineData(1000, 1000)]
    [InlineData(40_000_000, 1201)]
    public void A_wrong_sample_count_is_a_warning_with_both_counts(int declared, int used)
    {
        Recording recording = RecordingReader.Read((Sample with { Rates = $"1\n4000,{declared}" }).Save(Scratch));
        Assert.Equal(used, recording.Samples);
        AssertWarns(recording.Warnings, $"declares {declared} samples and the data holds 1201");
    }

    [Fact]
    public void A_cut_record_is_named_and_left_out()
    {
        AssertWarns(
            Load(Sample.Save(Scratch, data: d => d[..^7])).Warnings, "24013 bytes are not a whole number of 20-byte records");
        AssertWarns(Load(Ascii.Save(Scratch, data: d => d[..^40])).Warnings, "not a whole record");
    }

    [Fact]
    public void Lost_records_keep_their_time()
    {
        GridProfile profile = Load(Sample.Save(Scratch, data: d => [.. d[..(20 * 450)], .. d[(20 * 452)..]]));
        AssertWarns(profile.Warnings, "skip 2 samples");
        Grid.AssertPlays(profile, 0.004);
    }

    [Theory]
    [InlineData("BINARY", "BINARY32", "not a whole number of 28-byte records")]
    [InlineData("BINARY", "ASCII", "the data is binary")]
    [InlineData("BINARY", "BINARY64", "must be ASCII, BINARY")]
    [InlineData("21,4A,17D", "21,3A,18D", "line 6: expected status channel 1")]
    [InlineData("21,4A,17D", "21,5A,16D", "analog channel 5 has 5 fields")]
    [InlineData("21,4A,17D", "4000000000,3999999999A,1D", "claims 4000000000 channels; the limit is 10000")]
    [InlineData("4000,1201", "4000,9000000000", "claims 9000000000 samples; the limit is 50000000")]
    [InlineData("V,0.02,1.5", "V,0,02,1,5", "may hold a comma")]
    [InlineData("V,0.02,1.5,0,", "V,0.02,1.5,1e30,", "skew of 1E+24 s")]
    [InlineData("V,0.02,1.5", "V,,1.5", "multiplier must be a number")]
    public void A_configuration_that_does_not_fit_is_refused(string right, string wrong, string cause) =>
        AssertRefused(Sample.Save(Scratch, c => c.Replace(right, wrong)), cause);

    [Fact]
    public void Half_of_a_pair_names_the_other_half()
    {
        AssertRefused(Scratch.Write("a.cfg", Sample.Config()), "a.dat is not beside it");
        AssertRefused(Bytes("b.dat", Ascii.Data()), "needs its .cfg");
        AssertRefused(Bytes("c.dat", Sample.Data()), "needs its .cfg");
    }

    [Fact]
    public void Text_data_may_be_saved_by_Notepad()
    {
        static byte[] Utf16(byte[] ascii) => [0xFF, 0xFE, .. Encoding.Convert(Encoding.ASCII, Encoding.Unicode, ascii)];
        Grid.AssertPlays(Load(Ascii.Save(Scratch, data: Utf16)));
        Grid.AssertPlays(Load(Bytes("a.cff", Utf16(Ascii.Combined()))));
        Grid.AssertPlays(Load(Bytes("b.cff", [0xEF, 0xBB, 0xBF, .. Ascii.Combined()])));
    }

    [Theory]
    [InlineData(50, 1)]
    [InlineData(50, 0.70711)]
    [InlineData(400, 0.70711)]
    [InlineData(4000, 1)]
    public void A_stretch_of_magnitudes_plays_as_a_sinusoid_of_that_size(int rateHz, double toStored)
    {
        var steady = new Grid { Sag = 0, Fifth = 0 };
        double[] times =
        [
            .. Grid.Times(4000, 0.1),
            .. Grid.Times(rateHz, 0.6).Skip(1).Select(t => t + 0.1),
            .. Grid.Times(4000, 0.1).Skip(1).Select(t => t + 0.7),
        ];
        int last = 401 + (int)(0.6 * rateHz);
        static double Size(double t) => 1 - 0.5 * Math.Exp(-Math.Pow((t - 0.4) / 0.1, 2));
        var sample = new ComtradeSample
        {
            Grid = steady,
            Times = times,
            Rates = $"3\n4000,401\n{rateHz},{last}\n4000,{times.Length}",
            Count = (_, n, count) =>
                n > 400 && n < last ? Math.Round((Grid.Peak * toStored * Size(times[n]) - 1.5) / 0.02) : count,
        };
        GridProfile profile = Load(sample.Save(Scratch));
        AssertWarns(profile.Warnings, "(magnitudes)");
        Assert.All(Grid.Times(2000, 0.8), t => Assert.InRange((profile.At(t) - Size(t) * steady.Vector(t)).Magnitude, 0, 0.01));
    }
}
