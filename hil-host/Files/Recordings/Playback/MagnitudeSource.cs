using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Plays a table of magnitude, angle and frequency, in straight lines from row to row.</summary>
internal sealed class MagnitudeSource : IVoltageSource
{
    private readonly Recording _recording;
    private readonly TimeWindow _window;
    private readonly double[][] _magnitudes;
    private readonly double[][] _angles;
    private readonly double[] _frequencies;
    private readonly double[] _turns;
    private readonly double _endHz;
    private readonly bool _reversed;

    public MagnitudeSource(Recording recording, VoltageSet set, TimeWindow window, ProfileOptions options, List<string> warnings)
    {
        (_recording, _window) = (recording, window);
        if (recording.TimeUnitAssumed)
        {
            warnings.Add("The time column names no unit; seconds are taken. --time-unit states another.");
        }

        _magnitudes = [.. set.Channels.Select(c => Filled(c, set.Scale(c)))];
        Level = ScaleMagnitudes(set, options, warnings);
        _angles = [.. set.Angles.Select(Unwrapped)];
        double ratedHz = recording.LineFrequencyHz is >= Reference.LowestHz and <= Reference.HighestHz
            ? recording.LineFrequencyHz : options.DefaultFrequencyHz;
        _frequencies = set.Frequency is { } column
            ? Frequencies(column, ratedHz) : [.. Enumerable.Repeat(ratedHz, recording.Samples)];
        if (set.Frequency is null && ratedHz != recording.LineFrequencyHz)
        {
            warnings.Add($"The table gives no frequency; it plays at {ratedHz} Hz.");
        }

        _turns = new double[recording.Samples];
        for (int i = 1; i < _turns.Length; i++)
        {
            _turns[i] = _turns[i - 1]
                + (_frequencies[i - 1] + _frequencies[i]) / 2 * (recording.Times[i] - recording.Times[i - 1]);
        }

        (FrequencyHz, _endHz) = (Between(_frequencies, Locate(window.FromS)), Between(_frequencies, Locate(window.ToS)));
        if (_angles.Length > 0 && set.Frequency is not null)
        {
            CountDriftOnce(warnings);
        }

        _reversed = _angles.Length == 3 && Math.Sin(_angles[1][0] - _angles[0][0]) > 0.5;
        if (_reversed)
        {
            warnings.Add(WaveformSource.ReversedOrder);
        }
        else if (_angles.Length == 3 && Math.Sin(_angles[1][0] - _angles[0][0]) > -0.5)
        {
            throw recording.Error(
                "the three angles do not start about 120° apart. Give each phase its own full angle, or one for all.");
        }
    }

    public double FrequencyHz { get; }

    public string Level { get; }

    public Complex At(double timeS)
    {
        double insideS = Math.Clamp(timeS, 0, _window.DurationS);
        (int row, double share) = Locate(_window.FromS + insideS);
        double sinceRowS = _window.FromS + insideS - _recording.Times[row];
        double turns = _turns[row] + (_frequencies[row] + Between(_frequencies, (row, share))) / 2 * sinceRowS
            + (timeS - insideS) * (timeS < 0 ? FrequencyHz : _endHz);
        double phase = Math.Tau * turns + (_angles.Length == 1 ? Between(_angles[0], (row, share)) : 0);
        if (_magnitudes.Length < 3)
        {
            return Complex.FromPolarCoordinates(_magnitudes.Length == 0 ? 1 : Between(_magnitudes[0], (row, share)), phase);
        }

        Complex sum = 0;
        for (int k = 0; k < 3; k++)
        {
            double angle = _angles.Length == 3 ? Between(_angles[k], (row, share)) : -k * Math.Tau / 3;
            sum += Complex.FromPolarCoordinates(
                2 / 3.0 * Between(_magnitudes[k], (row, share)) * Math.Cos(phase + angle), k * Math.Tau / 3);
        }

        return _reversed ? Complex.Conjugate(sum) : sum;
    }

    private static double Between(double[] values, (int Row, double Share) at) =>
        at.Share == 0 ? values[at.Row] : double.Lerp(values[at.Row], values[at.Row + 1], at.Share);

    private (int Row, double Share) Locate(double timeS)
    {
        Series<double> times = _recording.Times;
        int row = times.Floor(timeS);
        return (row, row == times.Count - 1 ? 0 : (timeS - times[row]) / (times[row + 1] - times[row]));
    }

    // An empty cell keeps the value above it.
    private double[] Filled(Channel channel, double factor)
    {
        if (double.IsNaN(channel.First))
        {
            throw _recording.Error($"channel {channel} has no value in the first row.");
        }

        double[] values = new double[_recording.Samples];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = float.IsNaN(channel.Values[i]) ? values[i - 1] : channel.Values[i] * factor;
        }

        return values;
    }

    private string ScaleMagnitudes(VoltageSet set, ProfileOptions options, List<string> warnings)
    {
        if (_magnitudes.Length == 0)
        {
            return "1 pu throughout";
        }

        Channel first = set.Voltages[0].Channel;
        double? perUnit = Units.PerUnit(first.Unit);
        double level = options.NominalVoltage / set.VoltsPerUnit ?? 1 / perUnit ?? _magnitudes.Average(m => m[0]);
        int from = Locate(_window.FromS).Row, to = Math.Min(Locate(_window.ToS).Row + 1, _recording.Samples - 1);
        double peak = Enumerable.Range(from, to - from + 1).Max(i => _magnitudes.Average(m => m[i])) / level;
        LevelCheck.Peak(_recording, peak, stated: options.NominalVoltage is not null || perUnit is not null, warnings);
        foreach (double[] values in _magnitudes)
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] /= level;
            }
        }

        return $"1 pu is {$"{level:G5} {first.Unit}".Trim()}"
            + (options.NominalVoltage is not null ? " (stated)" : perUnit is null ? " (first row)" : "");
    }

    private double[] Unwrapped(Channel channel)
    {
        double largest = Math.Max(-channel.Min, channel.Max);
        double factor = Units.Radians(channel.Unit) ?? (largest is 0 or > Math.Tau ? Math.PI / 180
            : throw _recording.Error($"channel {channel} could be in degrees or radians. End its name in _deg or _rad."));
        double[] angles = Filled(channel, factor);

        // An angle that stays within one turn may have wrapped, and takes the short way. A half turn is a real jump.
        for (int i = 1; i < angles.Length && (channel.Max - channel.Min) * factor <= Math.Tau * 1.0001; i++)
        {
            angles[i] -= Math.Tau * Math.Round((angles[i] - angles[i - 1]) / Math.Tau * 0.99999 - 1e-12);
        }

        return angles;
    }

    private double[] Frequencies(Channel channel, double ratedHz)
    {
        double factor = Units.Hertz(channel.Unit) ?? Units.PerUnit(channel.Unit) * ratedHz ?? 1;
        return channel.Min * factor >= Reference.LowestHz && channel.Max * factor <= Reference.HighestHz ? Filled(channel, factor)
            : throw _recording.Error($"channel {channel} runs from {channel.Min * factor:G5} to {channel.Max * factor:G5} Hz. "
                + $"It must be the whole frequency, {Reference.LowestHz} to {Reference.HighestHz} Hz, not a deviation.");
    }

    // A phasor measurement unit gives its angle against the rated frequency, so the angle already holds the drift that the
    // frequency column describes. In a table written by hand the angle is a jump on top of it.
    private void CountDriftOnce(List<string> warnings)
    {
        double ratedHz = Math.Abs(_frequencies[0] - 50) < Math.Abs(_frequencies[0] - 60) ? 50 : 60, drift = 0, unexplained = 0;
        for (int i = 1; i < _turns.Length; i++)
        {
            double expected = Math.Tau * (_turns[i] - _turns[i - 1] - ratedHz * (_recording.Times[i] - _recording.Times[i - 1]));
            drift += Math.Abs(expected);
            unexplained += Math.Min(Math.Abs(_angles[0][i] - _angles[0][i - 1] - expected), Math.Abs(expected));
        }

        if (unexplained < drift / 2 && drift > 0.01)
        {
            warnings.Add(
                $"The angle already holds the frequency's drift from {ratedHz} Hz, so the drift is played once, from the angle.");
            for (int i = 0; i < _turns.Length; i++)
            {
                (_frequencies[i], _turns[i]) = (ratedHz, ratedHz * _recording.Times[i]);
            }
        }
    }
}
