using System.Runtime.CompilerServices;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using OxyPlot;

namespace Dcvoc.Host.Results;

/// <summary>
/// How finely a stretch of time is drawn: in slices, but with every value around the first few edges of events.
/// </summary>
internal sealed record Resolution(double SliceS, double GapS, double CycleS, IReadOnlyList<double> EdgesS)
{
    public const int Slices = 3000;

    private const int MostEdges = 8;

    /// <summary>Whether every value is kept at this time, and until when that stays so at least.</summary>
    public (bool All, double UntilS) At(double timeS)
    {
        List<(double FromS, double ToS)> ahead = [.. EdgesS.Take(MostEdges).Select(atS => (atS - 0.02, atS + 0.2))];
        ahead.RemoveAll(span => span.ToS <= timeS);
        return ahead.Exists(span => span.FromS < timeS)
            ? (true, ahead.Min(span => span.ToS))
            : (false, ahead.Select(span => span.FromS).Append(double.PositiveInfinity).Min());
    }
}

/// <summary>
/// What is drawn of one signal, in fixed memory. Where it ripples, as power does on an unbalanced grid, the line is its mean over
/// a cycle, and the signal itself lies pale behind.
/// </summary>
/// <param name="resolution">The values must come evenly spaced, and in order.</param>
/// <param name="leastRipple">From peak to peak. Infinite for a signal that is a wave.</param>
internal sealed class Trend(Resolution resolution, double leastRipple)
{
    /// <summary>Anything shorter is the answer to an event.</summary>
    private const int LeastCycles = 4;

    /// <summary>A stretch also takes in so many cycles before it, in which the mean was still moving.</summary>
    private const int LeadCycles = 3;

    private const int MostStretches = 1000;

    private readonly Envelope _signal = new(resolution.SliceS);
    private readonly Envelope _means = new(resolution.SliceS);
    private readonly SlidingMean _mean = new(resolution.CycleS / resolution.GapS);
    private readonly List<(double FromS, double ToS)> _rippling = [];
    private readonly double _lagS = (resolution.CycleS - resolution.GapS) / 2;
    private (bool All, double UntilS) _keeping = (false, double.NegativeInfinity);
    private double _cycleEndS = double.NegativeInfinity;
    private double _low;
    private double _high;
    private double _lastMean;
    private double _calmAtS;
    private int _cycles;

    public bool Ripples => _rippling.Count > 0;

    public void Add(double timeS, double value)
    {
        if (!double.IsFinite(value))
        {
            return;
        }

        if (timeS >= _keeping.UntilS)
        {
            _keeping = resolution.At(timeS);
        }

        double mean = _mean.Add(value).Real;
        _signal.Add(timeS, value, _keeping.All);
        _means.Add(timeS - _lagS, mean, _keeping.All);
        (_low, _high) = (double.MinNative(_low, value), double.MaxNative(_high, value));
        if (timeS >= _cycleEndS)
        {
            EndCycle(timeS, mean);
            (_cycleEndS, _low, _high, _lastMean) = (timeS + resolution.CycleS - (resolution.GapS / 2), value, value, mean);
        }
    }

    /// <summary>Draws several in colours and patterns, the first on top, and every pale line behind all others.</summary>
    public static Chart Draw(Chart chart, IReadOnlyList<(string? Name, Trend? Trend, double Factor)> lines)
    {
        List<(int Index, string? Name, Trend Trend, double Factor)> shown =
            [.. lines.Index().Where(l => l.Item.Trend is not null)
                .Select(l => (l.Index, l.Item.Name, l.Item.Trend!, l.Item.Factor))];
        static IEnumerable<DataPoint> Scaled(IEnumerable<DataPoint> points, double factor) =>
            points.Select(point => new DataPoint(point.X, factor * point.Y));

        // The legend lists them in order, and they are drawn in reverse.
        shown.ForEach(line => chart.Line(line.Name, [], line.Index));
        shown.Reverse();
        shown.ForEach(line => chart.Pale(Scaled(line.Trend.Ripple(), line.Factor), Chart.Colour(line.Index)));
        shown.ForEach(line => chart.Line(null, Scaled(line.Trend.Line(), line.Factor), line.Index));
        return chart;
    }

    /// <summary>The signal, or its mean where it ripples.</summary>
    public IEnumerable<DataPoint> Line() =>
        _signal.Points.Where(p => !RipplesAt(p.X)).Concat(_means.Points.Where(p => RipplesAt(p.X))).OrderBy(p => p.X);

    /// <summary>A cycle ripples if it swings far more than its mean moves. Rows that are too far apart show no ripple.</summary>
    private void EndCycle(double timeS, double mean)
    {
        bool swings = _high - _low > leastRipple && double.IsFinite(_cycleEndS) && resolution.CycleS > 4 * resolution.GapS;
        _calmAtS = swings ? _calmAtS : timeS;
        _cycles = swings && _high - _low > 4 * Math.Abs(mean - _lastMean) && _rippling.Count < MostStretches ? _cycles + 1 : 0;
        if (_cycles > LeastCycles)
        {
            _rippling[^1] = (_rippling[^1].FromS, timeS);
        }
        else if (_cycles == LeastCycles)
        {
            _rippling.Add((Math.Max(_calmAtS, timeS - ((LeastCycles + LeadCycles) * resolution.CycleS)), timeS));
        }
    }

    private IEnumerable<DataPoint> Ripple() => _signal.Points.Select(p => RipplesAt(p.X) ? p : DataPoint.Undefined);

    private bool RipplesAt(double timeS) => _rippling.Exists(span => span.FromS <= timeS && timeS <= span.ToS + resolution.GapS);

    /// <summary>The lowest and the highest point of each slice of time, so that no spike is lost.</summary>
    private sealed class Envelope(double sliceS)
    {
        private readonly List<DataPoint> _done = [];
        private DataPoint _low = DataPoint.Undefined;
        private DataPoint _high = DataPoint.Undefined;
        private double _endS = double.NegativeInfinity;

        public IEnumerable<DataPoint> Points => _done.Concat(Open);

        private DataPoint[] Open =>
            !_low.IsDefined() ? [] : _low.X == _high.X ? [_low] : _low.X < _high.X ? [_low, _high] : [_high, _low];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double timeS, double value, bool alone)
        {
            if (alone || timeS >= _endS)
            {
                Begin(new DataPoint(timeS, value), alone);
            }
            else if (value < _low.Y)
            {
                _low = new DataPoint(timeS, value);
            }
            else if (value > _high.Y)
            {
                _high = new DataPoint(timeS, value);
            }
        }

        private void Begin(DataPoint point, bool alone)
        {
            _done.AddRange(Open);
            (_low, _high, _endS) = (point, point, alone ? point.X : point.X + sliceS);
        }
    }
}
