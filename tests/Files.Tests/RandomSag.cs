using System.Numerics;
using Dcvoc.Files.Export;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>
/// One known sag, written in a random combination of layout, naming, unit, clock and extra channels. The voltage is 1 pu, and
/// for 0.1 s has the sequences <see cref="Positive"/> and <see cref="Negative"/>.
/// </summary>
internal sealed class RandomSag
{
    public const double LengthS = 0.1;

    private static readonly string[][] PhaseNames =
    [
        ["Va Vb Vc", "Ia Ib Ic"], ["UL1 UL2 UL3", "IL1 IL2 IL3"], ["PccVa PccVb PccVc", "VscIa VscIb VscIc"],
        ["u_r u_s u_t", "i_r i_s i_t"], ["Inv_Ua Inv_Ub Inv_Uc", "UPS_Ia UPS_Ib UPS_Ic"],
        ["pccva pccvb pccvc", "vscia vscib vscic"],
        ["Vg1 Vg2 Vg3", "Ig1 Ig2 Ig3"], ["grid_a grid_b grid_c", "Vsc_a Vsc_b Vsc_c"], ["red yellow blue", "x y z"],
        ["U_U U_V U_W", "I_U I_V I_W"], ["", ""],
    ];

    private readonly Random _random;
    private readonly List<(string Name, string Unit, Func<double, double> Value)> _columns = [];
    private readonly List<string> _story = [];
    private readonly double _rateHz;
    private readonly double[] _times;

    public RandomSag(int seed, Scratch scratch)
    {
        _random = new Random(seed);
        bool waveform = _random.Next(3) > 0;
        FrequencyHz = Pick(50, 60, 49.8, 60.3);
        StartS = waveform ? Pick(0.1, 0.06, 0.031, 0.013) : 0.1;
        Positive = 0.2 + 0.65 * _random.NextDouble();
        Negative = Pick(0, Math.Min(Positive, 1 - Positive) * _random.NextDouble());
        _rateHz = waveform ? Pick(1000, 2000, 3200) : Pick(50, 100, 1000);
        _times = [.. Grid.Times(_rateHz, 0.3)];
        (waveform ? AddWaveforms : (Action)AddMagnitudes)();
        Path = Write(scratch, waveform);
    }

    public double FrequencyHz { get; }

    public double StartS { get; }

    public double Positive { get; }

    public double Negative { get; private set; }

    public string Path { get; }

    /// <summary>Where the file cannot tell: what a message must say, and the options that follow from it.</summary>
    public List<(string Cause, Func<ProfileOptions, ProfileOptions> Cure)> Doubts { get; } = [];

    public override string ToString() => $"{string.Join(", ", _story)}; {string.Join(' ', _columns.Select(c => c.Name))}";

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Choose(params string[] choices)
    {
        _story.Add(Pick(choices));
        return _story[^1];
    }

    private bool InSag(double t) => t > StartS - 1e-9 && t < StartS + LengthS - 1e-9;

    private Complex Phasor(int k, double t) => Complex.FromPolarCoordinates(InSag(t) ? Positive : 1, -k * Math.Tau / 3)
        + Complex.FromPolarCoordinates(InSag(t) ? Negative : 0, k * Math.Tau / 3);

    private Complex Line(int k, double t) => Phasor(k, t) - Phasor(k + 1, t);

    private void Add(string names, string unit, Func<int, double, double> value, int? at = null) => _columns.InsertRange(
        at ?? _columns.Count, names.Split(' ').Select((name, k) => (name, unit, (Func<double, double>)(t => value(k, t)))));

    private void AddWaveforms()
    {
        (double size, string unit) = Pick((325.0, "V"), (16.3, "kV"), (1, "pu"), (3.25, ""), (20_000, ""));
        (double shift, double noise, double fifth) = (Math.Tau * _random.NextDouble(), Pick(0, 0.002), Pick(0, 0.03));
        string flaw = Choose("clean", "clean", "clean", "offset", "clipped");
        double Wave(Complex phasor, double t) =>
            (phasor * Complex.FromPolarCoordinates(1, Math.Tau * FrequencyHz * t + shift)).Real;
        double Phase(int k, double t) => Wave(Phasor(k, t), t) + noise * (2 * _random.NextDouble() - 1)
            + fifth * Math.Cos(5 * (Math.Tau * (FrequencyHz * t - k / 3.0) + shift));
        double Probe(int k, double value, double peak) =>
            size * (flaw == "offset" ? value + 0.04 * k : flaw == "clipped" ? Math.Clamp(value, -0.8 * peak, 0.8 * peak) : value);

        string[] names = Pick(PhaseNames);
        bool lines = names[0].Length > 0 && Choose("phases", "phases", "lines") == "lines";
        Add(lines ? Pick("Uab Ubc Uca", "V12 V23", "U_ab U_bc") : names[0].PadRight(2), unit,
            (k, t) => lines ? Probe(k, Phase(k, t) - Phase(k + 1, t), Math.Sqrt(3)) : Probe(k, Phase(k, t), 1));
        var voltages = _columns.ToList();

        (double load, double rise) = (Pick(0.03, 0.9, 30) * size, Pick(1, 1.2, 3));
        if (Choose("currents first", "currents last", "currents between", "no currents") is var currents and not "no currents")
        {
            for (int k = 0; k < 3; k++)
            {
                Complex phasor = Complex.FromPolarCoordinates(load, -0.5 - k * Math.Tau / 3);
                Add(names[1].PadRight(2).Split(' ')[k], unit.EndsWith('V') ? "A" : "", (_, t) =>
                    Wave(phasor, t) * (InSag(t) ? rise : 1),
                    currents == "currents first" ? k : currents == "currents between"
                        ? Math.Min(2 * k + 1, _columns.Count) : null);
            }
        }

        bool bus = names[0].Length > 0 && Choose("one bus", "one bus", "healthy bus") == "healthy bus";
        if (bus)
        {
            Add("Bus2_Va Bus2_Vb Bus2_Vc", unit, (k, t) => size * Wave(Phasor(k, 0), t), Pick(0, _columns.Count));
        }

        Add(names[0].Length > 0 ? "Vdc" : "", unit, (_, t) => 2 * size + 0.01 * size * Math.Sin(2 * Math.Tau * FrequencyHz * t));
        _columns.RemoveRange(_columns.Count - 1, Pick(0, 1));
        string chosen = string.Join(',', voltages.Select(v => _columns.IndexOf(v) + 1));
        if (bus)
        {
            Doubts.Add(($"--channels can choose.* {chosen} ", options => options with { Channels = chosen }));
        }

        if (flaw == "clipped")
        {
            Doubts.Add(("clipped", options => options));
        }
    }

    private void AddMagnitudes()
    {
        (double size, string unit) = Pick((230.0, "V"), (63.5, "kV"), (1, "pu"), (100, "%"));
        (double turn, string angleUnit) = Pick((360.0, "deg"), (Math.Tau, "rad"), (360, ""), (Math.Tau, ""));
        double ratedHz = Math.Round(FrequencyHz / 10) * 10;
        double Angle(Complex phasor, double hz, double t) => turn * Math.IEEERemainder(phasor.Phase / Math.Tau + hz * t, 1);

        string kind =
            Choose("one magnitude", "running angle", "phase magnitudes", "line magnitudes", "sequences", "phasors", "buses");
        switch (kind)
        {
            case "one magnitude" or "running angle":
                Negative = 0;
                Add(Pick("u", "Vmag", "U_rms", "Voltage"), unit, (k, t) => size * Phasor(k, t).Magnitude);
                Add("theta", angleUnit, (_, t) => Angle(1, FrequencyHz - (kind == "running angle" ? 0 : ratedHz), t));
                break;
            case "phase magnitudes":
                Negative = 0;
                Add(Pick("Va Vb Vc", "U1_rms U2_rms U3_rms", "UL1 UL2 UL3"), unit, (k, t) => size * Phasor(k, t).Magnitude);
                break;
            case "line magnitudes":
                Add(Pick("Uab Ubc Uca", "U12_rms U23_rms U31_rms"), unit, (k, t) => size * Line(k, t).Magnitude / Math.Sqrt(3));
                break;
            case "sequences":
                Add(Pick("V1_mag V2_mag V0_mag", "Upos Uneg Uzero", "U1 U2 U0"), unit,
                    (k, t) => size * (k == 0 ? (InSag(t) ? Positive : 1) : k == 1 && InSag(t) ? Negative : 0.001));
                break;
            case "phasors":
                Add("VA_mag VB_mag VC_mag", unit, (k, t) => size * Phasor(k, t).Magnitude);
                Add("VA_ang VB_ang VC_ang", angleUnit, (k, t) => Angle(Phasor(k, t), FrequencyHz - ratedHz, t));
                break;
            default:
                Negative = 0;
                int faulted = _random.Next(3);
                Add(Pick("Bus1_Vmag Bus2_Vmag Bus3_Vmag", "V1_rms V2_rms V3_rms", "North_U East_U West_U"), unit,
                    (k, t) => size * Phasor(0, k == faulted ? t : 0).Magnitude);
                Doubts.Add(("buses.*--channels", options => options with { Channels = $"{faulted + 1},4" }));
                break;
        }

        Add(Pick("f", "Frequency"), "Hz", (_, _) => FrequencyHz);
        Add("I_rms", "A", (_, t) => InSag(t) ? 12 : 10);
        _columns.RemoveRange(_columns.Count - 1, Pick(0, 1));
    }

    private string Write(Scratch scratch, bool waveform)
    {
        string layout = Choose("csv", "csv", "semicolons", "xlsx", "Yokogawa", "LabVIEW", "COMTRADE", "mat", "file each");
        bool numbered = Choose("plain names", "plain names", "numbered names") == "numbered names";
        string[] names =
            [.. _columns.Select((c, i) => c.Name.Length == 0 ? $"CH{i + 1}" : numbered ? $"{i + 2}-{c.Name}" : c.Name)];
        string[] heads = [.. names.Zip(_columns, (name, c) => c.Unit.Length == 0 ? name : $"{name} [{c.Unit}]")];
        double[][] values = [.. _times.Select(t => _columns.Select(c => c.Value(t)).ToArray())];
        string Cell(int n, int i) => $"{values[n][i]:G6}" + (_columns[i].Unit == "%" && layout != "semicolons" ? "%" : "");
        IEnumerable<string[]> Rows(Func<int, string[]> lead) =>
            _times.Select((_, n) => (string[])[.. lead(n), .. names.Select((_, i) => Cell(n, i))]);
        string Text(string name, char separator, IEnumerable<string[]> rows) =>
            scratch.Write(name, string.Concat(rows.Select(row => string.Join(separator, row) + "\n")));
        string[] Setting(string key, string value) => [key, .. names.Select(_ => value)];
        string[] units = [.. _columns.Select(c => c.Unit)];

        switch (layout)
        {
            case "Yokogawa":
                return Text("a.csv", ',', [["Model", "DL850"], ["TraceName", .. names], Setting("BlockSize", $"{_times.Length}"),
                    ["VUnit", .. units], Setting("HResolution", $"{1 / _rateHz:E6}"), Setting("HUnit", "s"), .. Rows(_ => [""])]);
            case "LabVIEW":
                return Text("a.lvm", '\t',
                    [["LabVIEW Measurement"], Setting("Samples", $"{_times.Length}"), ["Y_Unit_Label", .. units],
                    Setting("Delta_X", $"{1 / _rateHz:E6}"), ["***End_of_Header***"], ["X_Value", .. names, "Comment"],
                        .. Rows(_ => [""])]);
            case "COMTRADE" or "mat":
                string path = scratch[layout == "mat" ? "a.mat" : "a.cfg"];
                using (ITableWriter writer = TableWriter.Create(path, [new("t_s", "s"), .. _columns.Select((c, i) =>
                    new TableColumn(c.Name.Length == 0 ? names[i] : c.Name, c.Unit))], Math.Round(FrequencyHz / 10) * 10))
                {
                    _times.Index().ToList().ForEach(x => writer.Write([x.Item, .. values[x.Index]]));
                    writer.Commit();
                }

                return path;
            case "file each" when waveform && names.Length <= 8:
                return heads.Select((head, i) => Text($"C{i + 1}--trace--007.txt", ',', [["LECROYWR", "1", "Waveform"],
                    ["Time", _columns[i].Name.Length == 0 ? "Ampl" : head],
                        .. _times.Select((t, n) => new[] { $"{t}", Cell(n, i) })]))
                    .ToArray()[0];
        }

        (string timeHead, Func<double, string> time) = Clock();
        string[] counter = Pick<string[]>([], [], [""], ["Sample"]);
        _story.Add($"{counter.Length} counter");
        string[][] table = [[.. counter, timeHead, .. heads], .. Rows(n => [.. counter.Select(_ => $"{n}"), time(_times[n])])];
        if (layout == "xlsx")
        {
            File.WriteAllBytes(scratch["a.xlsx"], WorkbookSample.Of(("Data", table)));
            return scratch["a.xlsx"];
        }

        return layout == "semicolons"
            ? Text("a.csv", ';', table.Select(row => row.Select(cell => cell.Replace('.', ',')).ToArray()))
            : Text("a.csv", ',', table);
    }

    // The recording starts 0.15 s before the midnight from 3 to 4 March.
    private (string Head, Func<double, string> Cell) Clock()
    {
        static DateTime Date(double t) => new DateTime(2021, 3, 3, 23, 59, 59, 850).AddTicks((long)Math.Round(t * 1e7));
        static decimal Epoch(double t) => (Date(t) - DateTime.UnixEpoch).Ticks / 10_000_000m;

        switch (Choose("s", "ms", "bare ms", "ISO", "US", "British", "12 hours", "no date", "epoch", "epoch ns", "pandas"))
        {
            case "bare ms":
                Doubts.Add(("--time-unit|time base", options => options with { TimeUnit = "ms" }));
                return ("time", t => $"{t * 1e3:0.####}");
            case var clock:
                return (clock == "ms" ? "t [ms]" : Pick("time", "Timestamp", "t"), t => clock switch
                {
                    "s" => $"{t - 0.05:0.#######}",
                    "ms" => $"{t * 1e3:0.####}",
                    "ISO" => $"{Date(t):yyyy-MM-ddTHH:mm:ss.fffffff}00+01:00",
                    "US" => $"{Date(t):MM/dd/yyyy HH:mm:ss.fffffff}",
                    "British" => $"{Date(t):dd/MM/yy H:mm:ss.FFFFFFF}",
                    "12 hours" => $"{Date(t):d-MMM-yyyy h:mm:ss.fffffff tt}",
                    "no date" => $"{Date(t):HH:mm:ss.fffffff}",
                    "epoch" => $"{Epoch(t)}",
                    "epoch ns" => $"{Epoch(t) * 1_000_000_000:0}",
                    _ => $"0 days {DateTime.MinValue.AddTicks((long)Math.Round(t * 1e7)):HH:mm:ss.FFFFFFF}",
                });
        }
    }
}
