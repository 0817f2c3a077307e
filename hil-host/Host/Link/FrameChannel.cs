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

    /// <summary>How long the supervisor may take over a request. On an emulated board it has needed over a second.</summary>
    public const double SupervisorPatienceMs = 8000;

    /// <summary>No wait for the device is this long. After a longer gap it is the host that was suspended or busy.</summary>
    public const double AwayMs = 500;

    private readonly Lock _writing = new();
    private readonly FrameReader _reader = new();
    private readonly FrameWriter _writer = new();
    private readonly Frame _request = new();
    private readonly byte[] _incoming = new byte[4096];
    private readonly byte[] _outgoing = new byte[Protocol.MaxEncoded];
    private readonly Frame _aside = new();
    private readonly FrameWriter _asideWriter = new();
    private readonly byte[] _asideBytes = new byte[Protocol.MaxEncoded];
    private volatile int _owner;
    private bool _answered;
    private int _incomingAt;
    private int _incomingCount;
    private int _outgoingCount;
    private long _sent;
    private long _received;
    private double _roundTripMs = 20;

    // A random start keeps the replies meant for a killed host from matching.
    private int _sequence = Random.Shared.Next(1 << 16);

    public string Name => port.Name;

    /// <summary>Repeats that the line made necessary. One to the supervisor counts only if a damaged frame came.</summary>
    public long Retries { get; set; }

    /// <summary>
    /// Whether a busy supervisor silences the real-time code too: a stock image has one thread, and so has a port's holder.
    /// </summary>
    public bool Unaskable { get; set; }

    /// <summary>
    /// Unless it is 0, each request goes with a <see cref="Message.Keep"/> of this number. So real power stays on for as long as
    /// this program goes on asking, and no longer. A stop ends that, so that even one that is lost takes effect.
    /// </summary>
    public int Owner
    {
        get => _owner;
        set => _owner = value;
    }

    public LinkHealth Health => new(Retries, _reader.BadFrames, _sent, _received);

    /// <summary>Gets the replies to stream requests, whenever they come.</summary>
    public Action<Frame>? StreamReplied { get; set; }

    public static double NowMs => Stopwatch.GetTimestamp() * 1000.0 / Stopwatch.Frequency;

    /// <summary>Starts a request, for its payload to be added.</summary>
    public Frame Begin(Message message)
    {
        _owner = message is Message.Stop or Message.Clear ? 0 : _owner;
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
        _owner = 0;
        try
        {
            Aside(Message.Stop, copies: 3);
        }
        catch (LinkException)
        {
            // The device's own link timeout is what is left.
        }
    }

    /// <summary>
    /// Sends the request until its reply comes. The reply stands before its result byte, until the next call.
    /// The supervisor is interpreted, and may take seconds. So with each repeat of a request to it, the real-time code is asked
    /// too: while that answers, the line is sound and the wait goes on.
    /// </summary>
    public Frame Exchange()
    {
        int type = _request.Type | Protocol.ReplyFlag;
        bool quick = _request.Type == (int)Message.Step;
        bool slow = _request.Type < (int)Message.Stop;
        double started = NowMs;
        double waitMs = quick ? 3 + (3 * _roundTripMs) : 150;
        (long receivedBefore, int badBefore) = (_received, _reader.BadFrames);
        Post();
        for (double sentAt = started, lookedAt = started, waitedMs = 0, heardMs = 0; ;)
        {
            Frame? reply = Receive((int)Math.Ceiling(Math.Max(0, sentAt + waitMs - NowMs)));
            if (reply?.Type == type && reply.Sequence == _sequence)
            {
                _roundTripMs += quick ? (Math.Min(NowMs - started, 2 * (_roundTripMs + 1)) - _roundTripMs) / 8 : 0;
                _answered = true;
                return reply;
            }

            double now = NowMs;
            waitedMs += Math.Min(now - lookedAt, AwayMs);
            lookedAt = now;
            bool damaged = _reader.BadFrames != badBefore;
            heardMs = slow && !damaged && (reply?.Type > Protocol.ReplyFlag || Unaskable) ? waitedMs : heardMs;
            if (waitedMs - heardMs > PatienceMs)
            {
                throw Silence(garbled: damaged || (!_answered && heardMs == 0 && _received > receivedBefore));
            }

            if (waitedMs > SupervisorPatienceMs)
            {
                throw Unaskable ? Silence(garbled: false) : new LinkException(
                    $"The device on {Name} answers, but its application has not carried out a request in " +
                    $"{SupervisorPatienceMs / 1000} s. It is too slow, or has hung. Restart the board, and use a Release build.");
            }

            if (now >= sentAt + waitMs)
            {
                Retries += slow && !damaged ? 0 : 1;
                sentAt = now;
                waitMs = Math.Min(2 * waitMs, 300);
                Transmit();
                if (slow && port.Obstacle is null)
                {
                    Aside(Message.Status);
                }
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

    /// <summary>Once the device has answered, the baud rate and the firmware are known to be right.</summary>
    public LinkException Silence(bool garbled) => new(garbled
        ? $"{Name} sends bytes but no valid reply. " + (_answered
            ? "Check the cable, and keep it away from the bridge."
            : "Check the baud rate (--baud), and that it is the link's UART and runs dcvoc.")
        : $"{Name} does not answer. " + (port.Obstacle ?? (_answered
            ? "It did before: check the power and the cable."
            : "Check the power, the cable, the baud rate, and that the firmware is flashed.")));

    private void Transmit()
    {
        if (_owner is not 0 and int owner)
        {
            Aside(Message.Keep, word: owner);
        }

        Write(_outgoing, _outgoingCount);
    }

    /// <summary>Sends a request whose reply is passed over, and leaves the one under way alone.</summary>
    private void Aside(Message message, int copies = 1, int? word = null)
    {
        lock (_writing)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                _aside.Begin((int)message, _sequence ^ 0x8000);
                if (word is { } value)
                {
                    _aside.PutInt(value);
                }

                _asideWriter.Send(_aside);
            }

            Write(_asideBytes, _asideWriter.Take(_asideBytes, _asideBytes.Length));
        }
    }

    private void Write(byte[] bytes, int count)
    {
        lock (_writing)
        {
            port.Write(bytes, count);
            _sent += count;
        }
    }
}
