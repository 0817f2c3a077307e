namespace Dcvoc.Files.Recordings.Playback;

/// <summary>
/// Reads a track at the playback rate, in rising time. Where the track is slower it is interpolated, and where it is faster it
/// is filtered first. Both use a windowed sinc.
/// </summary>
internal sealed class Resampler
{
    private const int HalfWidth = 16, Resolution = 512;

    // The filter passes 0.33 of the playback rate and stops 0.5 of it.
    private static readonly double[] Interpolating = Kernel(1), Filtering = Kernel(0.82);

    private readonly Series<double> _times;
    private readonly Series<float> _values;
    private readonly double _rateHz;
    private readonly double _omega;
    private readonly double _endS;
    private readonly Fit _head;
    private readonly Fit _tail;
    private int _low;
    private int _high;
    private int _here;
    private int _evenFrom;
    private int _evenTo;

    public Resampler(Track track, double rateHz, double frequencyHz, double firstS)
    {
        (_times, _values, _rateHz, _omega) = (track.Times, track.Values, rateHz, Math.Tau * frequencyHz);
        _endS = _times[_times.Count - 1];
        _head = track.Fit(_times[0], _times[0] + 1 / frequencyHz, frequencyHz);
        _tail = track.Fit(_endS - 1 / frequencyHz, _endS, frequencyHz);
        _low = _high = _here = _times.Floor(firstS - HalfWidth / rateHz);
        _evenFrom = _evenTo = Math.Max(0, _low - HalfWidth);
    }

    public double At(double timeS)
    {
        double reachS = HalfWidth / _rateHz;
        (_low, _here, _high) = (Advance(_low, timeS - reachS), Advance(_here, timeS), Advance(_high, timeS + reachS));
        double coveredS = Math.Min(timeS + reachS, _endS) - Math.Max(timeS - reachS, _times[0]);
        double value = _high - _low > Math.Max(0, coveredS) * _rateHz + 1.5 ? Filtered(timeS, reachS)
            : timeS < 2 * _times[0] - _times[1] || timeS > 2 * _endS - _times[_times.Count - 2] ? Beyond(timeS)
            : IsEven(_here - HalfWidth + 1, _here + HalfWidth) ? Sinc(timeS)
            : Local(Math.Min(_here, _times.Count - 2), timeS);
        return double.IsFinite(value) ? value : 0;
    }

    // sinc(band * x) under a Blackman window, for x from 0 to the half width.
    private static double[] Kernel(double band) => [.. Enumerable.Range(0, HalfWidth * Resolution + 2).Select(i =>
    {
        double x = Math.PI * i / Resolution, edge = Math.Min(Math.PI, x / HalfWidth);
        return (i == 0 ? 1 : Math.Sin(band * x) / (band * x)) * (0.42 + 0.5 * Math.Cos(edge) + 0.08 * Math.Cos(2 * edge));
    })];

    private static double Lookup(double[] kernel, double x)
    {
        double position = Math.Min(Math.Abs(x), HalfWidth) * Resolution;
        int i = (int)position;
        return kernel[i] + (position - i) * (kernel[i + 1] - kernel[i]);
    }

    private int Advance(int index, double timeS)
    {
        while (index + 1 < _times.Count && _times[index + 1] <= timeS)
        {
            index++;
        }

        return index;
    }

    // Whether each step in this range is within 1 % of the one before it, as with a recorder that tracks the frequency.
    private bool IsEven(int first, int last)
    {
        if (first < 0 || last >= _times.Count)
        {
            return false;
        }

        for (; _evenTo < last; _evenTo++)
        {
            double stepS = _times[_evenTo + 1] - _times[_evenTo];
            bool same = _evenTo > 0 && Math.Abs(_times[_evenTo] - _times[_evenTo - 1] - stepS) < 0.01 * stepS;
            _evenFrom = same ? _evenFrom : _evenTo;
        }

        return _evenFrom <= first;
    }

    private double Sinc(double timeS)
    {
        double share = (timeS - _times[_here]) / (_times[_here + 1] - _times[_here]), sum = 0;
        if (share is < 1e-5 or > 1 - 1e-5)
        {
            return _values[_here + (int)Math.Round(share)];
        }

        for (int k = 1 - HalfWidth; k <= HalfWidth; k++)
        {
            sum += _values[_here + k] * Lookup(Interpolating, k - share);
        }

        return sum;
    }

    // For uneven steps and the ends: the grid-frequency sinusoid through the two nearest samples, plus a cubic through what it
    // misses at the next two. A neighbour that is much nearer marks a solver's step at a jump, and is left out.
    private double Local(int i, double timeS)
    {
        double t0 = _times[i], t1 = _times[i + 1], stepS = t1 - t0;
        if (stepS < 1e-9)
        {
            return _values[i + 1];
        }

        double Wave(double t) =>
            (_values[i] * Math.Sin(_omega * (t1 - t)) + _values[i + 1] * Math.Sin(_omega * (t - t0))) / Math.Sin(_omega * stepS);
        double Bend(int n) => (_values[n] - Wave(_times[n])) / ((_times[n] - t0) * (_times[n] - t1));

        bool early = i > 0 && t0 - _times[i - 1] >= stepS / 4, late = i + 2 < _times.Count && _times[i + 2] - t1 >= stepS / 4;
        double bend = (early, late) switch
        {
            (true, true) => double.Lerp(Bend(i - 1), Bend(i + 2), (timeS - _times[i - 1]) / (_times[i + 2] - _times[i - 1])),
            (true, false) => Bend(i - 1),
            (false, true) => Bend(i + 2),
            _ => 0,
        };
        return Wave(timeS) + (timeS - t0) * (timeS - t1) * bend;
    }

    // Beyond its ends, the track goes on as its first and last cycle, without a step.
    private double Beyond(double timeS) => timeS < _times[0]
        ? _head.At(timeS) - _head.At(_times[0]) + _values[0]
        : _tail.At(timeS) - _tail.At(_endS) + _values[_times.Count - 1];

    private double Filtered(double timeS, double reachS)
    {
        double sum = 0, total = 0, fineS = 0.25 / _rateHz;
        void Add(double t, double widthS, double value)
        {
            double weight = widthS * Lookup(Filtering, (t - timeS) * _rateHz);
            (sum, total) = (sum + weight * value, total + weight);
        }

        for (double t = _times[0] - fineS / 2; t > timeS - reachS; t -= fineS)
        {
            Add(t, fineS, Beyond(t));
        }

        for (double t = _endS + fineS / 2; t < timeS + reachS; t += fineS)
        {
            Add(t, fineS, Beyond(t));
        }

        bool even = IsEven(_low, _high) && timeS - reachS >= _times[0] && timeS + reachS <= _endS;
        for (int i = _low; i <= _high; i++)
        {
            if (even)
            {
                Add(_times[i], 1, _values[i]);
                continue;
            }

            double stepS = i + 1 < _times.Count ? _times[i + 1] - _times[i] : 0;
            int parts = (int)Math.Ceiling(stepS / fineS);
            for (int part = 0; part < parts; part++)
            {
                double share = (part + 0.5) / parts, t = _times[i] + share * stepS;
                Add(t, stepS / parts, parts > 8 ? Local(i, t) : double.Lerp(_values[i], _values[i + 1], share));
            }
        }

        return sum / total;
    }
}
