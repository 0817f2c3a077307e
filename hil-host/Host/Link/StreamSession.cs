using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Link;

/// <summary>
/// Sends source samples ahead and collects telemetry rows, with several frames under way. Both directions count
/// positions from the start, so after a damaged frame each goes back to the first thing missing. With no samples it
/// only polls rows, which is how real power is watched. Make a new one after every <see cref="DeviceLink.Open"/>.
/// </summary>
internal sealed class StreamSession : IDisposable
{
    private const int BlockSamples = 96;
    private const int Window = 8;
    private const double PollMs = 10;

    private readonly DeviceLink _link;
    private readonly FrameChannel _channel;
    private readonly Action<Row> _onRow;
    private readonly short[] _samples;
    private readonly int _capacity;
    private readonly List<Sent> _underWay = [];
    private long _sendFrom;
    private int _sampleEpoch;
    private int _rowEpoch;
    private bool _rewindRows;
    private int _asksDue;
    private bool _rowsMissing;
    private double _pumpedAtMs = FrameChannel.NowMs;
    private double _sentAtMs;
    private double _heardAtMs = FrameChannel.NowMs;
    private double _movedAtMs = FrameChannel.NowMs;
    private double _roundTripMs = 50;

    public StreamSession(DeviceLink link, Action<Row> onRow)
    {
        _link = link;
        _channel = link.Channel;
        _onRow = onRow;
        _capacity = link.Description.StreamSamples;
        _samples = new short[2 * _capacity];
        _channel.StreamReplied = Take;
    }

    /// <summary>The samples added so far.</summary>
    public long Added { get; private set; }

    /// <summary>The samples that the device is known to have stepped.</summary>
    public long Used { get; private set; }

    public long Rows { get; private set; }

    public int Underruns { get; private set; }

    /// <summary>
    /// One round: adds the source's samples, by their number, up to <paramref name="end"/> or as far as the device has room,
    /// and exchanges what is due. With no source it only polls rows. <paramref name="pause"/> says that none follow the end.
    /// </summary>
    public void Feed(Func<long, Complex>? source, long end, bool pause = false)
    {
        while (source is not null && Added < end && Added - Used < _capacity)
        {
            Add(source(Added));
        }

        Pump(last: pause && Added == end);
    }

    /// <summary>Feeds until the device has stepped exactly to <paramref name="end"/>, and its rows have come.</summary>
    public void Play(Func<long, Complex> source, long end, CancellationToken cancel, Action? between = null)
    {
        while (Used < end || (_link.RowEvery > 0 && Rows * _link.RowEvery < end))
        {
            cancel.ThrowIfCancellationRequested();
            Feed(source, end, pause: true);
            between?.Invoke();
        }
    }

    public void Dispose() => _channel.StreamReplied = null;

    private void Add(Complex source)
    {
        int at = 2 * (int)(Added++ % _capacity);
        _samples[at] = Ints.Saturate((int)Math.Round(source.Real * Ints.ShortUnit));
        _samples[at + 1] = Ints.Saturate((int)Math.Round(source.Imaginary * Ints.ShortUnit));
    }

    /// <summary>
    /// Sends what is due and takes the replies, waiting for them 10 ms at most. <paramref name="last"/> says that no more
    /// samples come for now, so the device does not count running out of them as an underrun.
    /// </summary>
    private void Pump(bool last)
    {
        double now = FrameChannel.NowMs;
        if (now - _pumpedAtMs > FrameChannel.AwayMs)
        {
            // The host's own absence is no fault of the device.
            _heardAtMs = _movedAtMs = now;
        }

        if (_underWay.Count == 0)
        {
            // Time in which nothing was asked is not the device's silence.
            _heardAtMs = now;
        }

        if (_underWay.Count == Window && now - _sentAtMs > 20 + (2 * _roundTripMs))
        {
            _underWay.RemoveAt(0);
        }

        while (_underWay.Count < Window
            && (Added - _sendFrom >= (last ? 1 : BlockSamples) || _asksDue > 0 || FrameChannel.NowMs - _sentAtMs >= PollMs))
        {
            Send(last);
        }

        for (int waitMs = (int)PollMs; _channel.Receive(waitMs) is not null; waitMs = 0)
        {
        }

        // The deadlines are held against the call's start, so a pause inside it does not count either.
        _pumpedAtMs = now;
        _movedAtMs = Used == Added && !_rowsMissing ? now : _movedAtMs;
        if (now - _heardAtMs > FrameChannel.PatienceMs)
        {
            throw _channel.Silence(garbled: false);
        }

        if (now - _movedAtMs > FrameChannel.PatienceMs + 200)
        {
            throw new LinkException($"The device on {_channel.Name} answers, but the stream does not move on.");
        }
    }

    /// <summary>The full count nearest to <paramref name="near"/> that has these low 32 bits.</summary>
    private static long Widen(int low, long near) => near + Ints.Distance((int)near, low);

    private void Send(bool last)
    {
        long end = Math.Min(Added, _sendFrom + BlockSamples);
        Frame request = _channel.Begin(Message.Stream);
        request.PutInt((int)_sendFrom);
        request.PutInt((int)Rows);
        request.PutByte((_rewindRows ? Protocol.StreamRewind : 0) | (last && end == Added ? Protocol.StreamLast : 0));
        for (long value = 2 * _sendFrom; value < 2 * end; value++)
        {
            request.PutShort(_samples[value % _samples.Length]);
        }

        _sentAtMs = FrameChannel.NowMs;
        _underWay.Add(new Sent(request.Sequence, end, _sampleEpoch, _rowEpoch, _sentAtMs));
        _sendFrom = end;
        (_rewindRows, _asksDue) = (false, Math.Max(0, _asksDue - 1));
        _channel.Post();
    }

    private void Take(Frame reply)
    {
        _link.Accept(reply);
        _heardAtMs = FrameChannel.NowMs;
        long received = Widen(reply.Int(), Used);
        long used = Widen(reply.Int(), Used);
        Underruns = reply.Int();
        long row = Widen(reply.Int(), Rows);
        _rowsMissing = row > Rows;
        int count = reply.Remaining / (2 * Telemetry.RowLength);
        bool moved = used > Used || (count > 0 && !_rowsMissing);
        _movedAtMs = moved ? _heardAtMs : _movedAtMs;
        Used = Math.Max(Used, used);
        _sendFrom = Math.Max(_sendFrom, received);
        for (; reply.Remaining > 0 && !_rowsMissing; row++)
        {
            Row next = Row.Read(reply);
            if (row == Rows)
            {
                Rows++;
                _onRow(next);
            }
        }

        int index = IndexOf(reply.Sequence);
        if (index < 0)
        {
            return;
        }

        // Replies come in order, so earlier requests are lost. A loss shows in every reply until the retry gets
        // through: the epochs keep it from being retried once for each.
        Sent sent = _underWay[index];
        _underWay.RemoveRange(0, index + 1);
        _roundTripMs += (_heardAtMs - sent.AtMs - _roundTripMs) / 8;

        // With real power the device does not wait, so a backlog is fetched with the whole window.
        _asksDue = count < Protocol.MaxRowsPerReply ? _asksDue : Added == 0 ? Window : 1;
        if (received < sent.End && sent.SampleEpoch == _sampleEpoch)
        {
            _sendFrom = received;
            _sampleEpoch++;
            _channel.Retries++;
        }

        if (_rowsMissing && sent.RowEpoch == _rowEpoch)
        {
            (_rewindRows, _asksDue) = (true, 1);
            _rowEpoch++;
            _channel.Retries++;
        }
    }

    private int IndexOf(int sequence)
    {
        int index = _underWay.Count - 1;
        while (index >= 0 && _underWay[index].Sequence != sequence)
        {
            index--;
        }

        return index;
    }

    private readonly record struct Sent(int Sequence, long End, int SampleEpoch, int RowEpoch, double AtMs);
}
