namespace Dcvoc.Files.Recordings.Playback;

/// <summary>
/// Works out how a table's angles and frequency turn the voltage. The phase at a row is what <see cref="CarrierHz"/> has built
/// up, plus the angle. An angle may be a jump on top of the frequency, may hold the frequency's drift, or may be the whole phase.
/// </summary>
internal sealed class Rotation
{
    private const double Degree = Math.PI / 180, OneTurn = 1.001 * Math.Tau;

    private readonly Recording _recording;
    private readonly Series<double> _times;
    private readonly VoltageSet _set;

    public Rotation(Recording recording, VoltageSet set, double ratedHz, List<string> warnings)
    {
        (_recording, _times, _set) = (recording, recording.Times, set);
        CarrierHz = Hz =
            set.Frequency is { } column ? Frequencies(column, ratedHz) : [.. Enumerable.Repeat(ratedHz, _times.Count)];
        Reading reading = set.Angles.Count == 0 ? new Reading([], Degree, Kind.Jump) : Choose(warnings);
        (Angles, AngleUnit) = (reading.Angles, reading.Factor == 1 ? "rad" : "deg");
        if (reading.Kind != Kind.Jump)
        {
            double carrierHz = reading.Kind == Kind.Running ? 0 : NearestRatedHz;
            CarrierHz = [.. Enumerable.Repeat(carrierHz, _times.Count)];
            Hz = set.Frequency is null ? Slopes(Angles[0]) : Hz;
            warnings.Add(reading.Kind == Kind.Running
                ? $"Channel {set.Angles[0]} turns with the voltage, so it plays as the whole phase, and gives the frequency."
                : $"The angle already holds the frequency's drift from {carrierHz} Hz, so the drift plays once.");
        }
        else if (set.Frequency is { } hz && Angles.Length > 0 && IsMeasured && hz.Max > hz.Min
            && set.Angles[0].Max > set.Angles[0].Min)
        {
            warnings.Add($"The angle does not follow channel {hz}, so it plays on top of that frequency. If both show one event, "
                + $"--channels {(set with { Frequency = null }).Option()} plays the angle alone.");
        }

        if (set.Frequency is null && reading.Kind == Kind.Jump && ratedHz != recording.LineFrequencyHz)
        {
            warnings.Add($"The table gives no frequency; it plays at {ratedHz} Hz.");
        }

        Turns = Integral(CarrierHz);
        CheckFrequency();
    }

    private enum Kind
    {
        Jump,
        HoldsDrift,
        Running,
    }

    /// <summary>In radians and unwrapped, for each angle of the set.</summary>
    public double[][] Angles { get; }

    public string AngleUnit { get; }

    /// <summary>The voltage's own frequency at each row.</summary>
    public double[] Hz { get; }

    /// <summary>The part of that frequency which the angle does not hold.</summary>
    public double[] CarrierHz { get; }

    /// <summary>The integral of <see cref="CarrierHz"/>.</summary>
    public double[] Turns { get; }

    private double NearestRatedHz => Hz[0] < 55 ? 50 : 60;

    // Many close rows come from an instrument. A table written by hand has a row for each corner.
    private bool IsMeasured => _times.Count >= 10 && Rows.All(i => StepS(i) is > 0 and < 0.21);

    private IEnumerable<int> Rows => Enumerable.Range(1, _times.Count - 1);

    /// <summary>The factor to radians: the stated one, or degrees for an angle that passes a turn in radians.</summary>
    public static double LikelierUnit(Channel angle) =>
        Units.Radians(angle.Unit) ?? (Math.Max(-angle.Min, angle.Max) > OneTurn ? Degree : 1);

    private double StepS(int row) => _times[row] - _times[row - 1];

    private double[] Frequencies(Channel channel, double ratedHz)
    {
        double factor = Units.Hertz(channel.Unit) ?? Units.PerUnit(channel.Unit) * ratedHz ?? 1;
        return !(channel.Min * factor < Reference.LowestHz || channel.Max * factor > Reference.HighestHz)
            ? _recording.Filled(channel, factor)
            : throw _recording.Error($"channel {channel} runs from {channel.Min * factor:G5} to {channel.Max * factor:G5} Hz. "
                + $"It must be the whole frequency, {Reference.LowestHz} to {Reference.HighestHz} Hz, not a deviation.");
    }

    private double[] Integral(double[] hz)
    {
        double[] turns = new double[hz.Length];
        for (int i = 1; i < turns.Length; i++)
        {
            turns[i] = turns[i - 1] + (hz[i - 1] + hz[i]) / 2 * StepS(i);
        }

        return turns;
    }

    // Where no unit is stated, the one in which the angle agrees with the frequency is meant, and else the likelier one.
    private Reading Choose(List<string> warnings)
    {
        Channel first = _set.Angles[0];
        Reading reading = Read(_set.Angles.Min(LikelierUnit));
        if (Units.Radians(first.Unit) is { } stated)
        {
            double[] raw = _recording.Filled(first, 1);
            if (stated == 1 ? reading.Kind == Kind.Jump && Rows.Any(i => Math.Abs(raw[i] - raw[i - 1]) > 1.5 * Math.Tau)
                : first.Max - first.Min < OneTurn && Rows.Count(i => Math.Abs(raw[i] - raw[i - 1]) > 5.5) > 2)
            {
                warnings.Add($"Channel {first} is played in {first.Unit}, as stated, but looks like "
                    + $"{(stated == 1 ? "degrees" : "radians")}.");
            }
        }
        else if (_set.Angles.Any(angle => angle.Max > angle.Min))
        {
            if (reading.Kind == Kind.Jump && Read(reading.Factor == 1 ? Degree : 1) is var other
                && (other.Kind == Kind.HoldsDrift || (other.Kind == Kind.Running && Slopes(other.Angles[0])[0] is > 45 and < 65)))
            {
                reading = other;
            }

            warnings.Add($"Channel {first} could be in degrees or radians; {(reading.Factor == 1 ? "radians" : "degrees")} are "
                + "taken. --columns can say which, with [deg] or [rad].");
        }

        return reading;
    }

    private Reading Read(double factor)
    {
        double[][] angles = [.. _set.Angles.Select(c => _recording.Filled(c, Units.Radians(c.Unit) ?? factor))];
        bool[] wraps = [.. angles.Select(angle => angle.Max() - angle.Min() <= OneTurn)];

        // An angle that stays within one turn may have wrapped. Its change is the one nearest to what is expected.
        double Change(int k, int row, double expectedHz) => angles[k][row] - angles[k][row - 1] is var change && wraps[k]
            ? change - Math.Tau * Math.Round((change / Math.Tau - expectedHz * StepS(row)) * 0.99999 - 1e-12) : change;
        bool Runs(int row) => StepS(row) > 0 && Change(0, row, 0) / Math.Tau / StepS(row) is var hz && Math.Abs(hz) > 5
            && (hz > Reference.LowestHz || Math.Abs(Change(0, row, Hz[row]) / Math.Tau / StepS(row) - Hz[row]) < Math.Abs(hz));

        bool running = Rows.Where(Runs).Sum(StepS) > _recording.DurationS / 2;
        for (int k = 0; k < angles.Length; k++)
        {
            for (int i = 1; i < _times.Count; i++)
            {
                angles[k][i] = angles[k][i - 1] + Change(k, i, running ? Hz[i] : 0);
            }
        }

        return new Reading(angles, factor, running ? Kind.Running
            : _set.Frequency is not null && HoldsDrift(angles.Length == 3 ? angles : angles[..1]) ? Kind.HoldsDrift : Kind.Jump);
    }

    // A phasor measurement unit gives its angle against the rated frequency, and works out the frequency from that angle.
    // A slow drift agrees row by row. A jump shows in the frequency later and spread out, and agrees only in the sum.
    private bool HoldsDrift(double[][] angles)
    {
        double[] angle = [.. Enumerable.Range(0, _times.Count).Select(i => angles.Average(a => a[i] - a[0]))];
        double[] drift = Integral([.. Hz.Select(hz => Math.Tau * (hz - NearestRatedHz))]);
        double Expected(int i) => Math.Abs(drift[i] - drift[i - 1]);
        double Missed(int i) => Math.Min(Expected(i), Math.Abs(angle[i] - angle[i - 1] - drift[i] + drift[i - 1]));
        double Apart(double lagS) => Rows.Sum(i => Math.Abs(angle[_times.Floor(_times[i] - lagS)] - drift[i]));

        double total = Rows.Sum(Expected), size = Math.Max(angle.Sum(Math.Abs), drift.Sum(Math.Abs));
        return total > 0.01 && (Rows.Sum(Missed) < total / 2
            || (IsMeasured && Enumerable.Range(-1, 12).Any(n => Apart(0.02 * n + 1e-9) < 0.5 * size)));
    }

    // The frequency of a running angle: the middle one of its slopes over each of the next five cycles or rows, which
    // passes over a jump.
    private double[] Slopes(double[] angle)
    {
        double[] hz = new double[angle.Length];
        int stride = Math.Max(1, Math.Min(_times.Floor(0.02), (hz.Length - 1) / 5));
        for (int i = 0; i < hz.Length; i += stride)
        {
            int from = Math.Max(0, Math.Min(i, hz.Length - 1 - 5 * stride));
            double[] slopes = [.. Enumerable.Range(0, 5).Select(n => from + n * stride)
                .Where(n => n + stride < hz.Length && _times[n + stride] > _times[n])
                .Select(n => (angle[n + stride] - angle[n]) / Math.Tau / (_times[n + stride] - _times[n])).Order()];
            hz.AsSpan(i, Math.Min(stride, hz.Length - i)).Fill(slopes.Length == 0 ? Hz[i] : slopes[slopes.Length / 2]);
        }

        return hz;
    }

    // What would play, against what the table says, for most of its time.
    private void CheckFrequency()
    {
        double PlayedHz(int i) => (Turns[i] - Turns[i - 1] + (Angles[0][i] - Angles[0][i - 1]) / Math.Tau) / StepS(i);
        bool Agrees(int i) => _set.Frequency is null ? PlayedHz(i) is >= Reference.LowestHz and <= Reference.HighestHz
            : Math.Abs(PlayedHz(i) - (Hz[i - 1] + Hz[i]) / 2) < 5;

        int[] odd = Angles.Length == 0 ? [] : [.. Rows.Where(i => StepS(i) > 0 && !Agrees(i))];
        if (odd.Sum(StepS) > _recording.DurationS / 2)
        {
            throw _recording.Error($"with channel {_set.Angles[0]} as its angle, the voltage would play at "
                + $"{PlayedHz(odd[0]):G4} Hz"
                + (_set.Frequency is null ? "" : $", where the table says {Hz[odd[0]]:G4} Hz")
                + $". Check its unit, or leave it out with --channels {(_set with { Angles = [] }).Option()}.");
        }
    }

    private sealed record Reading(double[][] Angles, double Factor, Kind Kind);
}
