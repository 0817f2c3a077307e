using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Plays a table of magnitude, angle and frequency, in straight lines from row to row.</summary>
internal sealed class MagnitudeSource : IVoltageSource
{
    private const double LongestStartUpS = 0.25;

    private readonly Recording _recording;
    private readonly VoltageSet _set;
    private readonly TimeWindow _window;
    private readonly double[][] _magnitudes;
    private readonly double[]? _negative;
    private readonly Rotation _rotation;
    private readonly double _level = 1;
    private readonly double _endHz;
    private readonly bool _reversed;

    public MagnitudeSource(Recording recording, VoltageSet set, TimeWindow window, ProfileOptions options, List<string> warnings)
    {
        (_recording, _set, _window) = (recording, set, window);
        if (recording.TimeUnitAssumed)
        {
            warnings.Add("The time column names no unit; seconds are taken. --time-unit states another.");
        }

        _magnitudes = [.. set.Channels.Select(c => recording.Filled(c, set.Scale(c)))];
        _negative = set.Negative is { } negative ? recording.Filled(negative, set.Scale(negative)) : null;
        (_level, Level) = _magnitudes.Length == 0 ? (1, "1 pu throughout") : ChooseLevel(options, warnings);
        _rotation = new Rotation(recording, set, recording.LineFrequencyHz is >= Reference.LowestHz and <= Reference.HighestHz
            ? recording.LineFrequencyHz : options.DefaultFrequencyHz, warnings);
        (FrequencyHz, _endHz) = (Between(_rotation.Hz, Locate(window.FromS)), Between(_rotation.Hz, Locate(window.ToS)));
        if (_rotation.Angles is [var a, var b, _])
        {
            double turn = Math.Sin(b[0] - a[0]) * set.Voltages[0].Role.Sign * set.Voltages[1].Role.Sign;
            _reversed = Math.Abs(turn) > 0.5 ? turn > 0 : throw recording.Error(
                "the three angles do not start about 120° apart. Give each phase its own full angle, or one for all.");
            warnings.AddRange(_reversed ? [WaveformChecks.ReversedOrder] : []);
        }
        else if (set.LineToLine && Enumerable.Range(0, recording.Samples).FirstOrDefault(IsNoTriangle, -1) is var row and >= 0)
        {
            warnings.Add($"At {recording.Times[row]:G5} s one line-to-line voltage exceeds the sum of the other two, which "
                + "cannot be. The nearest voltage that can plays there.");
        }
        else if (set is { LineToLine: false, Voltages.Count: 3 } && Enumerable.Range(0, recording.Samples).Any(IsUnbalanced))
        {
            warnings.Add("The phases differ in size and have no angles of their own, so they stay 120° apart. A fault between "
                + "two phases turns them too: for that, give three angles, or line-to-line magnitudes named Uab, Ubc and Uca.");
        }
    }

    public double FrequencyHz { get; }

    public string Level { get; }

    /// <summary>The unit taken for angles that state none.</summary>
    public string AngleUnit => _rotation.AngleUnit;

    public Complex At(double timeS)
    {
        double insideS = Math.Clamp(timeS, 0, _window.DurationS);
        (int Row, double Share) at = Locate(_window.FromS + insideS);
        double sinceRowS = _window.FromS + insideS - _recording.Times[at.Row];
        double carrier = Math.Tau * (_rotation.Turns[at.Row]
            + (_rotation.CarrierHz[at.Row] + Between(_rotation.CarrierHz, at)) / 2 * sinceRowS
            + (timeS - insideS) * (timeS < 0 ? FrequencyHz : _endHz));
        double[][] angles = _rotation.Angles;
        double Phase(int k) => carrier + (angles.Length == 0 ? 0 : Between(angles[Math.Min(k, angles.Length - 1)], at));
        double Size(double[] values) => Between(values, at) / _level;

        if (_magnitudes.Length < 3)
        {
            return Complex.FromPolarCoordinates(_magnitudes.Length == 0 ? 1 : Size(_magnitudes[0]), Phase(0))
                + (_negative is null ? 0 : Complex.FromPolarCoordinates(Size(_negative), -Phase(1)));
        }

        if (_set.LineToLine && angles.Length < 3)
        {
            return FromLines([Size(_magnitudes[0]), Size(_magnitudes[1]), Size(_magnitudes[2])], Phase(0));
        }

        Complex sum = 0;
        for (int k = 0; k < 3; k++)
        {
            double wave = Size(_magnitudes[k]) * Math.Cos(Phase(k) - (angles.Length == 3 ? 0 : k * Math.Tau / 3));
            sum += Complex.FromPolarCoordinates(
                2 / 3.0 * _set.Voltages[k].Role.Sign * wave, k * Math.Tau / 3 - (_set.LineToLine ? Math.PI / 6 : 0));
        }

        return _reversed ? Complex.Conjugate(sum) : sum;
    }

    // Three line voltages close a triangle, so their sizes fix both sequences. With u = P exp(j x) + N exp(-j x), the square
    // of line k is P² + |N|² + 2 Re(P N exp(j (60° - 240° k))).
    private static Complex FromLines(ReadOnlySpan<double> lines, double phase)
    {
        (double mean, Complex product) = (0, 0);
        for (int k = 0; k < 3; k++)
        {
            double third = lines[k] * lines[k] / 3;
            (mean, product) = (mean + third, product + Complex.FromPolarCoordinates(third, (4 * k - 1) * Math.PI / 3));
        }

        double difference = Math.Sqrt(Math.Max(0, mean * mean - 4 * product.Magnitude * product.Magnitude));
        return Complex.FromPolarCoordinates(Math.Sqrt((mean + difference) / 2), phase)
            + Complex.FromPolarCoordinates(Math.Sqrt(Math.Max(0, mean - difference) / 2), product.Phase - phase);
    }

    private static double Between(double[] values, (int Row, double Share) at) =>
        at.Share == 0 ? values[at.Row] : double.Lerp(values[at.Row], values[at.Row + 1], at.Share);

    private bool IsNoTriangle(int row) => 2 * _magnitudes.Max(m => m[row]) - 3 * Mean(row) > 0.05 * _level;

    private bool IsUnbalanced(int row) => Mean(row) - _magnitudes.Min(m => m[row]) > 0.03 * _level;

    private double Mean(int row) => _magnitudes.Average(m => m[row]);

    private (int Row, double Share) Locate(double timeS)
    {
        Series<double> times = _recording.Times;
        int row = times.Floor(timeS);
        return (row, row == times.Count - 1 ? 0 : (timeS - times[row]) / (times[row + 1] - times[row]));
    }

    private (double Level, string Words) ChooseLevel(ProfileOptions options, List<string> warnings)
    {
        Channel first = _set.Voltages[0].Channel;
        double? stated = options.NominalIn(first, first.Max) ?? 1 / Units.PerUnit(first.Unit);
        int from = Locate(_window.FromS).Row, to = Math.Min(Locate(_window.ToS).Row + 1, _recording.Samples - 1);
        int row = stated is null ? PreFaultRow(from, to, warnings) : 0;
        double level = stated ?? Mean(row);
        from = Math.Max(from, row);
        LevelCheck.Judge(
            _recording, Enumerable.Range(from, to - from + 1).Max(Mean) / level, Mean(to) / level, stated is not null, warnings);
        string where = row == 0 ? "first row" : $"at {_recording.Times[row]:G4} s";
        if (row > 0)
        {
            warnings.Add(
                $"The voltage starts at {Mean(0) / level:G3} pu, and its level is taken {where}. What comes before plays as a "
                + "disturbance; --from skips it, and --nominal-voltage states another level.");
        }

        if (stated is null && _magnitudes.Min(m => m[row]) < 0.9 * level)
        {
            warnings.Add("The magnitudes differ from the start, and their mean plays as 1 pu. If it starts in a fault, state "
                + "--nominal-voltage.");
        }

        return (level, $"1 pu is {$"{level:G5} {first.Unit}".Trim()}"
            + (options.NominalVoltage is not null ? " (stated)" : stated is null ? $" ({where})" : ""));
    }

    // The first row, unless a meter or a simulation starts up there, or the window skips a fault that is there. A start-up
    // rises from a low value or overshoots, and then holds a level, from which the voltage later dips.
    private int PreFaultRow(int from, int to, List<string> warnings)
    {
        Series<double> times = _recording.Times;
        int Until(int row) => Math.Min(to, times.Floor(times[row] + Math.Max(0.02, times[row] / 2)) + 1);
        bool Near(int row, double level, double share) => Math.Abs(Mean(row) - level) < share * level;
        bool Holds(int row) => Enumerable.Range(row, Until(row) - row + 1).All(i => Near(i, Mean(row), 0.01));

        int last = Math.Min(to, times.Floor(LongestStartUpS));
        int[] early = [.. Enumerable.Range(0, last + 1).Where(i => i % (1 + last / 500) == 0 && Mean(i) > 0)];
        int held = early.FirstOrDefault(Holds, -1);
        int row = held > 0 ? Until(held) : held == 0 || early.Length == 0 ? 0 : early.OrderBy(Mean).ElementAt(early.Length / 2);
        bool passing = held > 0 && _recording.Samples >= 10 && Mean(0) < 1.6 * Mean(row) && !Near(to, Mean(0), 0.01);
        bool dips = Enumerable.Range(row, to - row + 1).Any(i => Mean(i) < 0.97 * Mean(row));
        bool overshoots = early.Any(i => i < held && Mean(i) > 1.02 * Math.Max(Mean(0), Mean(row)));
        bool settles = passing && (overshoots || dips);
        if (passing && !settles && Mean(0) > 1.03 * Mean(row))
        {
            warnings.Add("The first row is taken as 1 pu, though the voltage falls at once. If that row is a meter's overshoot, "
                + $"give --nominal-voltage {Mean(row):G5}.");
        }

        row = settles || Mean(0) < Mean(row) / 2 ? row : 0;
        return from > row && (Mean(from) > 1.6 * Mean(row) || (Mean(from) > 1.03 * Mean(row) && Near(to, Mean(from), 0.03)))
            ? from : row;
    }
}
