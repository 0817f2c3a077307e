using System.IO.Pipes;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Holding;

/// <summary>
/// A port, reached through its holder if it has one, and otherwise directly. When the holder ends, this takes the port
/// over, so a scope that waits for a trip outlives the <c>arm</c> that the trip ends.
/// </summary>
internal sealed class GuestPort : IPort
{
    /// <summary>Every guest wants the port at once, and the first may have a capture to read and write.</summary>
    private const double TakeOverMs = 15_000;

    private readonly int _baud;
    private readonly byte[] _incoming = new byte[1024];
    private NamedPipeClientStream? _pipe;
    private Task<int>? _reading;
    private bool? _unguarded;
    private SerialLine? _line;

    public GuestPort(string name, int baud)
    {
        (Name, _baud) = (name, baud);
        Reach(SerialLine.BusyMs);
    }

    public string Name { get; }

    /// <summary>Whether this program has the port itself.</summary>
    public bool Direct => _line is not null;

    public string? Obstacle => Direct ? null : "The dcvoc program that holds it is suspended, or gets no answer either.";

    public int Read(byte[] buffer, int timeoutMs)
    {
        if (_line is not null)
        {
            return _line.Read(buffer, timeoutMs);
        }

        _reading ??= _pipe!.ReadAsync(_incoming, 0, Math.Min(_incoming.Length, buffer.Length));
        if (Task.WaitAny([_reading], timeoutMs) < 0)
        {
            return 0;
        }

        int count = _reading.IsCompletedSuccessfully ? _reading.Result : 0;
        _reading = null;
        if (count == 0)
        {
            TakeOver();
            return 0;
        }

        int first = _unguarded is null ? 1 : 0;
        _unguarded ??= _incoming[0] != 0;
        _incoming.AsSpan(first..count).CopyTo(buffer);
        return count - first;
    }

    public void Write(byte[] buffer, int count)
    {
        try
        {
            _line?.Write(buffer, count);
            _pipe?.Write(buffer, 0, count);
        }
        catch (IOException)
        {
            // The holder has ended. The next read finds that, and the request is repeated.
        }
    }

    public void Dispose()
    {
        _pipe?.Dispose();
        _line?.Dispose();
    }

    private void Reach(double waitMs) =>
        _line = SerialLine.WhenFree(() => (_pipe = Door.Knock(Name)) is null ? new SerialLine(Name, _baud) : null, waitMs);

    private void TakeOver()
    {
        bool unguarded = _unguarded == true;
        _pipe!.Dispose();
        _unguarded = null;
        try
        {
            Reach(TakeOverMs);
        }
        catch (LinkException error)
        {
            throw new LinkException($"The program that held {Name} has ended. {error.Message}", error);
        }

        // A converter with no owner would take this program's requests for those of the one that was killed.
        if (unguarded)
        {
            new FrameChannel(this).StopNow();
        }
    }
}
