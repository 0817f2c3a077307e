using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>The peak line current in each phase, and the largest bridge current in any, which includes its ripple.</summary>
internal sealed record PhasePeaks(double APu, double BPu, double CPu, double BridgePu)
{
    /// <summary>The first cycles of an event belong to the filter and the current loop, not to the limiter.</summary>
    public const int AfterCycles = 2;

    public double LargestPu => Math.Max(APu, Math.Max(BPu, CPu));
}

/// <summary>Takes the peaks in a stretch of a run, also where they fall between samples.</summary>
internal sealed class PhasePeakMeter(double fromS, double toS)
{
    private Phase _a;
    private Phase _b;
    private Phase _c;
    private double _bridge;
    private int _count;

    public PhasePeaks? Peaks => _count == 0 ? null : new PhasePeaks(_a.Peak, _b.Peak, _c.Peak, _bridge);

    public void Offer(in Sample sample)
    {
        if (sample.TimeS >= fromS - GridSource.Slack && sample.TimeS < toS - GridSource.Slack)
        {
            (double a, double b, double c) = SpaceVector.Phases(sample.I);
            bool third = ++_count >= 3;
            _a.Add(a, third);
            _b.Add(b, third);
            _c.Add(c, third);
            _bridge = double.MaxNative(_bridge, sample.PeakCurrent);
        }
    }

    private struct Phase
    {
        public double Peak;
        private double _older;
        private double _last;

        public void Add(double value, bool third)
        {
            Peak = double.MaxNative(Peak, Math.Abs(value));
            if (third && (_last - _older) * (_last - value) > 0)
            {
                // The top of the parabola through the three.
                double top = _last - ((value - _older) * (value - _older) / (8 * (_older - (2 * _last) + value)));
                Peak = double.MaxNative(Peak, Math.Abs(top));
            }

            (_older, _last) = (_last, value);
        }
    }
}
