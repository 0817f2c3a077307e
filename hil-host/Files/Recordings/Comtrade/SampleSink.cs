namespace Dcvoc.Files.Recordings.Comtrade;

/// <summary>Turns data records into a recording: gives each its time, scales it, and checks it against the header.</summary>
internal sealed class SampleSink(string path, ComtradeConfig config)
{
    private readonly Recording _recording = new(
        path,
        $"COMTRADE {config.Revision} {config.Format.ToString().ToUpperInvariant()}",
        [.. config.Analogs.Select(a => a.Channel)])
    {
        LineFrequencyHz = config.LineFrequencyHz,
        FromRecorder = true,
    };

    private readonly bool _stamped = config.UsesTimestamps;
    private readonly List<string> _holes = [];
    private int _segment;
    private int _position;
    private (int Position, double TimeS) _segmentStart = (1, 0);
    private (double Number, double Stamp, int Segment) _last;
    private int _lost;
    private int _misnumbered;
    private string? _badStamp;

    // The time that each source gives to the steps for which both give one.
    private (double ByRatesS, double ByStampsS) _compared;

    /// <summary>The records seen, those beyond the declared number included.</summary>
    public long Count { get; private set; }

    /// <summary>There are as many records as the rate table's numbers add up to, and not as many as its last one.</summary>
    public bool FitsSegmentCounts =>
        !config.CountsSegments && Count > config.Samples && Count == config.Rates.Sum(rate => (long)rate.LastSample);

    /// <summary>How the size of binary data fits the configuration.</summary>
    public string? Layout { get; set; }

    /// <summary>The size of the data counts where the header declares no number of samples.</summary>
    public void Expect(long records) => Recording.CheckSize(path, config.Samples > 0 ? 0 : records, config.Analogs.Length);

    public void Warn(string warning) => _recording.Warnings.Add(warning);

    public InputException Error(string message) => _recording.Error(message);

    public void Add(double number, double stamp, ReadOnlySpan<double> raw)
    {
        Count++;
        if (config.Samples > 0 && _position >= config.Samples)
        {
            return;
        }

        // Numbers that skip ahead mean lost records, whose time has passed all the same.
        double step = Count == 1 ? 1 : number - _last.Number;
        bool skips = step > 1 && _position + step <= config.Samples;
        _lost += skips ? (int)step - 1 : 0;
        _misnumbered += step is 0 or 1 or double.NaN || skips ? 0 : 1;
        _position += skips ? (int)step : 1;

        _recording.AddTime(_stamped ? TimeFromStamp(stamp) : TimeFromRates(stamp, step));
        for (int i = 0; i < raw.Length; i++)
        {
            AnalogScale scale = config.Analogs[i];
            scale.Channel.Add(scale.Gain * raw[i] + scale.Offset);
        }

        _last = (number, stamp, _segment);
    }

    public Recording Finish()
    {
        if (4 * _misnumbered > _recording.Samples || (Layout is not null && _misnumbered > 0 && _recording.Warnings.Count > 0))
        {
            throw Error("the data does not match the configuration: its sample numbers do not count up. "
                + (Layout is null ? "" : $"{Layout}. ") + "Check the data format and the channel counts.");
        }

        if (config.CountsSegments)
        {
            Warn(Count != config.Samples
                ? throw Error($"the sample numbers in its rate table fall, and do not add up to its {Count} records either.")
                : "The rate table gives each rate's number of samples, where its last sample's number belongs. It is read so.");
        }

        _recording.Warnings.AddRange(config.Warnings);
        if (Count != config.Samples && config.Rates.Count > 0)
        {
            Warn($"The header declares {config.Samples} samples and the data holds {Count}; {_recording.Samples} are used.");
        }

        if (_lost + _misnumbered > 0)
        {
            Warn($"The sample numbers skip {_lost} samples and are out of order {_misnumbered} times.");
        }

        if (_holes.Count > 0)
        {
            Warn($"The timestamps show pauses that the rate table does not, at {Quote.List(_holes)}. The rate table is used, "
                + "so the phase may jump there.");
        }

        if (_stamped)
        {
            FinishStamps();
        }
        else if (_compared.ByStampsS > 0 && Disagree(_compared.ByRatesS, _compared.ByStampsS))
        {
            Warn($"The timestamps span {_compared.ByStampsS:G6} s where the sample rate gives {_compared.ByRatesS:G6} s. The "
                + "rate is used, as the standard asks. To use the timestamps, set the rate to 0 in the configuration.");
        }

        return _recording;
    }

    private bool Disagree(double byRatesS, double byStampsS) =>
        Math.Abs(byRatesS - byStampsS) > 0.002 * byRatesS + 2 * config.TimestampUnitS * config.Rates.Count;

    private void FinishStamps()
    {
        double rateHz = config.Rates is [var only] ? only.RateHz : 0, byRateS = (_position - 1) / rateHz;
        _badStamp ??= _recording.Samples > 1 && _recording.DurationS == 0 && rateHz > 0 ? "the timestamps stand still" : null;
        if (_badStamp is null)
        {
            new RoundedTimes(config.TimestampUnitS, digits: 17).Straighten(_recording);
            if (rateHz > 0 && _recording.Samples > 1 && Disagree(byRateS, _recording.DurationS))
            {
                Warn($"The timestamps span {_recording.DurationS:G6} s where the stated {rateHz} Hz gives {byRateS:G6} s. The "
                    + "timestamps are used, since the number of rates is 0. To use the rate, set that number to 1.");
            }

            return;
        }

        Warn(rateHz > 0 && _lost == 0 && byRateS < 1e12
            ? $"The number of rates is 0, but {_badStamp}. The stated {rateHz} Hz is used."
            : throw Error($"it has no rate table, and {_badStamp}."));
        for (int i = 0; i < _recording.Samples; i++)
        {
            _recording.Times[i] = i / rateHz;
        }
    }

    private double TimeFromStamp(double stamp)
    {
        if (!double.IsFinite(stamp) || (Count > 1 && stamp < _last.Stamp))
        {
            _badStamp ??= $"the timestamp of sample {Count} {(double.IsFinite(stamp) ? "goes backwards" : "is missing")}";
        }

        return _badStamp is null ? stamp * config.TimestampUnitS : _recording.StartS;
    }

    // Time accumulates segment by segment: the step into a sample is one period of that sample's rate.
    private double TimeFromRates(double stamp, double step)
    {
        while (_position > config.Rates[_segment].LastSample && _segment + 1 < config.Rates.Count)
        {
            int end = Math.Max(1, config.Rates[_segment].LastSample);
            _segmentStart = (end, _segmentStart.TimeS + (end - _segmentStart.Position) / config.Rates[_segment].RateHz);
            _segment++;
        }

        double periodS = 1 / config.Rates[_segment].RateHz;
        double timeS = _segmentStart.TimeS + (_position - _segmentStart.Position) * periodS;
        double longestS = Math.Max(periodS, 1 / config.Rates[_last.Segment].RateHz);
        double stampedS = Count > 1 && step == 1 ? (stamp - _last.Stamp) * config.TimestampUnitS : double.NaN;
        if (stampedS > 2 * longestS + 0.002)
        {
            _holes.AddRange(_holes.Count < 100 ? [$"{timeS:G5} s"] : []);
        }
        else if (stampedS >= 0 && _segment == _last.Segment)
        {
            _compared = (_compared.ByRatesS + periodS, _compared.ByStampsS + stampedS);
        }

        return timeS;
    }
}
