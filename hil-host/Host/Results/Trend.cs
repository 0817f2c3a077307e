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
        double nextS = double.PositiveInfinity;
        for (int index = 0; index < Math.Min(EdgesS.Count, MostEdges); index++)
        {
            (double fromS, double toS) = (EdgesS[index] - 0.02, EdgesS[index] + 0.2);
            if (fromS < timeS && timeS < toS)
            {
                return (true, toS);
            }

            nextS = timeS < toS ? Math.Min(nextS, fromS) : nextS;
        }

        return (false, nextS);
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
    private double _restsUntilS = double.NegativeInfinity;
    private double _low;
    private double _high;
    private double _lastMean;
    private double _calmAtS;
    private int _cycles;

    public bool Ripples => _rippling.Count > 0;

    /// <summary>Most of a long run is calm. There a value between its slice's extremes changes nothing that is drawn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double timeS, double value)
    {
        if (!(timeS < _restsUntilS && _signal.Holds(value)))
        {
            Take(timeS, value);
        }
    }

    /// <summary>Draws several in colours and patterns, the first on top, and every pale line behind all others.</summary>
    public static Chart Draw(Chart chart, IReadOnlyList<(string? Name, Trend? Trend, double Factor)> lines)
    {
        // The legend lists them in order, and they are drawn in reverse.
        int[] shown = [.. Enumerable.Range(0, lines.Count).Where(n => lines[n].Trend is not null)];
        Array.ForEach(shown, n => chart.Line(lines[n].Name, [], n));
        Array.Reverse(shown);
        Array.ForEach(shown, n => chart.Pale(Scaled(lines[n].Trend!.Ripple(), lines[n].Factor), Chart.Colour(n)));
        Array.ForEach(shown, n => chart.Line(null, Scaled(lines[n].Trend!.Line(), lines[n].Factor), n));
        return chart;
    }

    /// <summary>The signal, or its mean where it ripples.</summary>
    public IEnumerable<DataPoint> Line() => Ripples
        ? _signal.Points.Where(p => !RipplesAt(p.X)).Concat(_means.Points.Where(p => RipplesAt(p.X))).OrderBy(p => p.X)
        : _signal.Points;

    private static IEnumerable<DataPoint> Scaled(IEnumerable<DataPoint> points, double factor) =>
        points.Select(point => new DataPoint(point.X, factor * point.Y));

    private void Take(double timeS, double value)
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

        bool calm = _calmAtS > timeS - resolution.CycleS && _signal.Spread <= leastRipple && !_keeping.All;
        _restsUntilS = calm ? double.MinNative(_signal.EndS, _keeping.UntilS) : double.NegativeInfinity;
    }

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

    private IEnumerable<DataPoint> Ripple() =>
        Ripples ? _signal.Points.Select(p => RipplesAt(p.X) ? p : DataPoint.Undefined) : [];

    private bool RipplesAt(double timeS) => _rippling.Exists(span => span.FromS <= timeS && timeS <= span.ToS + resolution.GapS);

    /// <summary>The lowest and the highest point of each slice of time, so that no spike is lost.</summary>
    private sealed class Envelope(double sliceS)
    {
        private readonly List<DataPoint> _done = [];
        private DataPoint _low = DataPoint.Undefined;
        private DataPoint _high = DataPoint.Undefined;

        public double EndS { get; private set; } = double.NegativeInfinity;

        /// <summary>Of the slice that is open.</summary>
        public double Spread => _high.Y - _low.Y;

        public IEnumerable<DataPoint> Points => _done.Concat(Open);

        private DataPoint[] Open =>
            !_low.IsDefined() ? [] : _low.X == _high.X ? [_low] : _low.X < _high.X ? [_low, _high] : [_high, _low];

        public bool Holds(double value) => value >= _low.Y && value <= _high.Y;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double timeS, double value, bool alone)
        {
            if (alone || timeS >= EndS)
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
            (_low, _high, EndS) = (point, point, alone ? point.X : point.X + sliceS);
        }
    }
}
