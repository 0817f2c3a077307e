using System.Diagnostics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Link;

/// <summary>
/// Requests and replies over a port, with retries. It frames with the firmware's own code. One thread at a time.
/// </summary>
internal sealed class FrameChannel(IPort port)
{
    /// <summary>How long a device may stay silent. A board needs most of this to boot.</summary>
    public const double PatienceMs = 2200;

    /// <summary>No wait for the device is this long. After a longer gap it is the host that was suspended or busy.</summary>
    public const double AwayMs = 500;

    private readonly Lock _writing = new();
    private readonly FrameReader _reader = new();
    private readonly FrameWriter _writer = new();
    private readonly Frame _request = new();
    private readonly byte[] _incoming = new byte[4096];
    private readonly byte[] _outgoing = new byte[Protocol.MaxEncoded];
    private int _incomingAt;
    private int _incomingCount;
    private int _outgoingCount;
    private long _sent;
    private long _received;
    private double _roundTripMs = 20;

    // A random start keeps the replies meant for a killed host from matching.
    private int _sequence = Random.Shared.Next(1 << 16);

    public string Name => port.Name;

    public long Retries { get; set; }

    public LinkHealth Health => new(Retries, _reader.BadFrames, _sent, _received);

    /// <summary>Gets the replies to stream requests, whenever they come.</summary>
    public Action<Frame>? StreamReplied { get; set; }

    public static double NowMs => Stopwatch.GetTimestamp() * 1000.0 / Stopwatch.Frequency;

    /// <summary>Starts a request, for its payload to be added.</summary>
    public Frame Begin(Message message)
    {
        _sequence = (_sequence + 1) & 0xFFFF;
        _request.Begin((int)message, _sequence);
        return _request;
    }

    /// <summary>Sends the request once, and does not wait.</summary>
    public void Post()
    {
        _writer.Send(_request);
        _outgoingCount = _writer.Take(_outgoing, _outgoing.Length);
        Transmit();
    }

    /// <summary>
    /// Sends a stop from any thread, whatever the channel is doing, and never throws. No reply is awaited, so it goes thrice.
    /// </summary>
    public void StopNow()
    {
        var stop = new Frame();
        var writer = new FrameWriter();
        for (int copy = 0; copy < 3; copy++)
        {
            stop.Begin((int)Message.Stop, _sequence ^ 0x8000);
            writer.Send(stop);
        }

        try
        {
            byte[] bytes = new byte[Protocol.MaxEncoded];
            Write(bytes, writer.Take(bytes, bytes.Length));
        }
        catch (LinkException)
        {
            // The device's own link timeout is what is left.
        }
    }

    /// <summary>Sends the request until its reply comes. The reply stands before its result byte, until the next call.</summary>
    public Frame Exchange()
    {
        int type = _request.Type | Protocol.ReplyFlag;
        bool quick = _request.Type == (int)Message.Step;
        double started = NowMs;
        double waitMs = quick ? 3 + (3 * _roundTripMs) : 150;
        long receivedBefore = _received;
        Post();
        for (double sentAt = started, lookedAt = started, silentMs = 0; ;)
        {
            if (Receive((int)Math.Ceiling(Math.Max(0, sentAt + waitMs - NowMs))) is { } reply
                && reply.Type == type && reply.Sequence == _sequence)
            {
                _roundTripMs += quick ? (Math.Min(NowMs - started, 2 * (_roundTripMs + 1)) - _roundTripMs) / 8 : 0;
                return reply;
            }

            double now = NowMs;
            silentMs += Math.Min(now - lookedAt, AwayMs);
            lookedAt = now;
            if (silentMs > PatienceMs)
            {
                throw Silence(_received > receivedBefore);
            }

            if (now >= sentAt + waitMs)
            {
                Retries++;
                sentAt = now;
                waitMs = Math.Min(2 * waitMs, 300);
                Transmit();
            }
        }
    }

    /// <summary>The next sound frame, or null if none ends in the bytes that come within the timeout.</summary>
    public Frame? Receive(int timeoutMs)
    {
        if (_incomingAt == _incomingCount)
        {
            _incomingAt = _incomingCount = 0;
            _incomingCount = port.Read(_incoming, timeoutMs);
            _received += _incomingCount;
        }

        while (_incomingAt < _incomingCount)
        {
            if (_reader.Push(_incoming[_incomingAt++]))
            {
                if (_reader.Frame.Type == ((int)Message.Stream | Protocol.ReplyFlag))
                {
                    StreamReplied?.Invoke(_reader.Frame);
                }

                return _reader.Frame;
            }
        }

        return null;
    }

    public LinkException Silence(bool garbled) => new(garbled
        ? $"{Name} sends bytes but no valid reply. Check the baud rate (--baud), and that it is the link's UART and runs dcvoc."
        : $"{Name} does not answer. " +
            (port.Obstacle ?? "Check the power, the cable, the baud rate, and that the firmware is flashed."));

    private void Transmit() => Write(_outgoing, _outgoingCount);

    private void Write(byte[] bytes, int count)
    {
        lock (_writing)
        {
            port.Write(bytes, count);
            _sent += count;
        }
    }
}
