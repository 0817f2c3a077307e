using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.RealPower;

/// <summary>Records a device with real power. Its polls are what keeps the gates on, and its clock is the device's.</summary>
internal sealed class Watch : IDisposable
{
    /// <summary>A longer turn was this program's own pause, and does not count against the device.</summary>
    private const double LongestTurnMs = 100;

    private readonly Lab _lab;
    private readonly StreamSession _session;
    private readonly double _hz;
    private double _stillMs;

    public Watch(Lab lab, ParameterSet set, double hz)
    {
        (_lab, _hz) = (lab, hz);
        int every = lab.RowEvery(set);
        Log = new RowLog(every * set.StepS, set.Number(Parameters.NominalHz));
        lab.Link.Open(Mode.Power, every);
        _session = new StreamSession(lab.Link, Log.Add);
    }

    public RowLog Log { get; }

    /// <summary>One round of about 10 ms.</summary>
    public void Poll()
    {
        _lab.Cancel.ThrowIfCancellationRequested();
        (double startedMs, double timeS) = (FrameChannel.NowMs, Log.TimeS);
        _session.Feed(null, 0);
        _lab.Holder.Serve();
        _stillMs = Log.TimeS > timeS ? 0 : _stillMs + Math.Min(FrameChannel.NowMs - startedMs, LongestTurnMs);
        if (_stillMs > 2 * FrameChannel.PatienceMs)
        {
            throw new LinkException($"The device on {_lab.Link.Channel.Name} answers, but sends no measurements.");
        }
    }

    /// <summary>The voltage now, or as soon as there is a whole window of it with no gap.</summary>
    public GridReading Read()
    {
        double untilS = Log.TimeS + _lab.TimeoutS;
        while (Log.TimeS < GridReading.WindowS + (Log.Gaps is [.., var gap] ? Math.Min(gap.StartS + gap.LengthS, untilS) : 0))
        {
            Poll();
        }

        return GridReading.Of(Log, _hz);
    }

    public void Dispose() => _session.Dispose();
}
