using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>
/// One known sag, written in a random combination of layout, header, naming, unit, time base, phasor form and extra channels.
/// The voltage is 1 pu, and for 0.1 s has the sequences <see cref="Positive"/> and <see cref="Negative"/>.
/// </summary>
internal sealed partial class RandomSag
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
    private readonly List<Signal> _columns = [];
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

    public double RatedHz => Math.Round(FrequencyHz / 10) * 10;

    public double StartS { get; }

    public double Positive { get; }

    public double Negative { get; private set; }

    public string Path { get; }

    /// <summary>What the columns are, as one who knows would state it.</summary>
    public string Columns { get; private set; } = "";

    /// <summary>The phase that the voltage has gained after the sag, in radians.</summary>
    public double Jump { get; private set; }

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

    // The roles are those of --columns, and the unit that is true comes last among them. A group is a name's upper row.
    private void Add(string names, string unit, Func<int, double, double> value, string roles = "", string group = "",
        int? at = null) =>
        _columns.InsertRange(at ?? _columns.Count, names.Split(' ').Select((name, k) => new Signal(name, unit, t => value(k, t),
            roles.Split(' ')[..^1].ElementAtOrDefault(k), roles.Split(' ')[^1], group)));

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
            (k, t) => lines ? Probe(k, Phase(k, t) - Phase(k + 1, t), Math.Sqrt(3)) : Probe(k, Phase(k, t), 1),
            $"{(lines ? "uab ubc uca" : "ua ub uc")} {(unit == "" ? "V" : unit)}", "Voltage");

        (double load, double rise) = (Pick(0.03, 0.9, 30) * size, Pick(1, 1.2, 3));
        double idle = rise > 2 && Choose("loaded", "idle") == "idle" ? Pick(0, 0.01, 0.1) : 1;
        if (Choose("currents first", "currents last", "currents between", "no currents") is var currents and not "no currents")
        {
            for (int k = 0; k < 3; k++)
            {
                Complex phasor = Complex.FromPolarCoordinates(load, -0.5 - k * Math.Tau / 3);
                Add(names[1].PadRight(2).Split(' ')[k], unit.EndsWith('V') ? "A" : "", (_, t) =>
                    Wave(phasor, t) * (InSag(t) ? rise : idle) + noise * load * _random.NextDouble(), $"i{"abc"[k]} A", "Current",
                    currents == "currents first" ? k : currents == "currents between"
                        ? Math.Min(2 * k + 1, _columns.Count) : null);
            }
        }

        bool bus = names[0].Length > 0 && Choose("one bus", "one bus", "healthy bus") == "healthy bus";
        if (bus)
        {
            Add("Bus2_Va Bus2_Vb Bus2_Vc", unit, (k, t) => size * Wave(Phasor(k, 0), t), at: Pick(0, _columns.Count));
        }

        Add(names[0].Length > 0 ? "Vdc" : "", unit, (_, t) => 2 * size + 0.01 * size * Math.Sin(2 * Math.Tau * FrequencyHz * t));
        _columns.RemoveRange(_columns.Count - 1, Pick(0, 1));
        if (bus)
        {
            Doubts.Add(("several sets of voltages.*--channels can choose", options => options with { Columns = Columns }));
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
        double Angle(Complex phasor, double hz, double t) => turn * Math.IEEERemainder(phasor.Phase / Math.Tau + hz * t, 1);

        string trueAngle = turn > 7 ? "deg" : "rad", inside = Pick("", $"_{trueAngle}_meas");
        double Drift(double t) => Math.Tau * (FrequencyHz - RatedHz) * t + (t > StartS - 1e-9 ? Jump : 0);
        double Part(int k, Complex phasor, double t) =>
            size * (phasor * Complex.FromPolarCoordinates(1, Drift(t) - k % 2 * Math.PI / 2)).Real;

        string kind = Choose("one magnitude", "running angle", "phase magnitudes", "line magnitudes", "sequences", "phasors",
            "buses", "rectangular", "three rectangular");
        switch (kind)
        {
            case "one magnitude" or "running angle":
                Negative = 0;
                Add(Pick("u", "Vmag", "U_rms", "Voltage"), unit, (k, t) => size * Phasor(k, t).Magnitude, $"mag {unit}");
                Add("theta", angleUnit, (_, t) => Angle(1, FrequencyHz - (kind == "running angle" ? 0 : RatedHz), t),
                    $"angle {trueAngle}");
                break;
            case "rectangular":
                (Negative, Jump) = (0, Pick(-0.7, 2));
                Add(Pick("V_re V_im", "Ureal Uimag", "ur ui", "Vd Vq"), unit, (k, t) =>
                    Part(k, Phasor(0, t), t), $"re im {unit}");
                break;
            case "three rectangular":
                Jump = Pick(-0.7, 2);
                Add(Pick("Va_re Va_im Vb_re Vb_im Vc_re Vc_im", "ReU1 ImU1 ReU2 ImU2 ReU3 ImU3"), unit,
                    (k, t) => Part(k, Phasor(k / 2, t), t), $"re_a im_a re_b im_b re_c im_c {unit}");
                break;
            case "phase magnitudes":
                Negative = 0;
                Add(Pick("Va Vb Vc", "U1_rms U2_rms U3_rms", "UL1 UL2 UL3"), unit, (k, t) => size * Phasor(k, t).Magnitude,
                    $"mag_a mag_b mag_c {unit}");
                break;
            case "line magnitudes":
                Add(Pick("Uab Ubc Uca", "U12_rms U23_rms U31_rms"), unit, (k, t) => size * Line(k, t).Magnitude / Math.Sqrt(3),
                    $"mag_ab mag_bc mag_ca {unit}");
                break;
            case "sequences":
                Add(Pick("V1_mag V2_mag V0_mag", "Upos Uneg Uzero", "U1 U2 U0"), unit,
                    (k, t) => size * (k == 0 ? (InSag(t) ? Positive : 1) : k == 1 && InSag(t) ? Negative : 0.001),
                    $"mag mag_neg {unit}");
                break;
            case "phasors":
                Add("VA_mag VB_mag VC_mag", unit, (k, t) => size * Phasor(k, t).Magnitude, $"mag_a mag_b mag_c {unit}");
                Add(inside == "" ? "VA_ang VB_ang VC_ang" : $"VA{inside} VB{inside} VC{inside}", angleUnit,
                    (k, t) => Angle(Phasor(k, t), FrequencyHz - RatedHz, t), $"angle_a angle_b angle_c {trueAngle}");
                break;
            default:
                Negative = 0;
                int faulted = _random.Next(3);
                Add(Pick("Bus1_Vmag Bus2_Vmag Bus3_Vmag", "V1_rms V2_rms V3_rms", "North_U East_U West_U"), unit,
                    (k, t) => size * Phasor(0, k == faulted ? t : 0).Magnitude);
                _columns[faulted] = _columns[faulted] with { Role = "mag", TrueUnit = unit };
                Doubts.Add(("buses.*--channels", options => options with { Columns = Columns }));
                break;
        }

        (string name, string shown, string meant, double perHz) = Pick(("f", "Hz", "Hz", 1.0), ("Frequency", "Hz", "Hz", 1),
            ("fmeas", "", "Hz", 1), ("omega", "", "rad/s", Math.Tau), ("GridFrequencyPu", "", "pu", 1 / RatedHz));
        Add(name, shown, (_, _) => FrequencyHz * perHz, $"frequency {meant}");
        Add("I_rms", "A", (_, t) => InSag(t) ? 12 : 10);
        _columns.RemoveRange(_columns.Count - 1, Pick(0, 1));
    }

    private sealed record Signal(string Name, string Unit, Func<double, double> Value, string? Role, string TrueUnit,
        string Group);
}
