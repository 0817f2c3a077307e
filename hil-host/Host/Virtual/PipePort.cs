using Dcvoc.Host.Link;

namespace Dcvoc.Host.Virtual;

/// <summary>One end of a pipe in memory, for where there is no pseudo-terminal.</summary>
internal sealed class PipePort : IPort
{
    private readonly Queue<byte> _incoming = new();
    private PipePort _other;
    private bool _closed;

    private PipePort() => _other = this;

    public string Name => "pipe";

    public static (PipePort Host, PipePort Device) Create()
    {
        var host = new PipePort();
        var device = new PipePort { _other = host };
        host._other = device;
        return (host, device);
    }

    public int Read(byte[] buffer, int timeoutMs)
    {
        lock (_incoming)
        {
            if (_incoming.Count == 0 && !_closed)
            {
                Monitor.Wait(_incoming, timeoutMs);
            }

            int count = 0;
            while (count < buffer.Length && _incoming.TryDequeue(out buffer[count]))
            {
                count++;
            }

            return count == 0 && _closed ? throw new LinkException("The virtual device's pipe has closed.") : count;
        }
    }

    public void Write(byte[] buffer, int count)
    {
        lock (_other._incoming)
        {
            for (int index = 0; index < count; index++)
            {
                _other._incoming.Enqueue(buffer[index]);
            }

            Monitor.Pulse(_other._incoming);
        }
    }

    public void Dispose()
    {
        lock (_other._incoming)
        {
            _other._closed = true;
            Monitor.Pulse(_other._incoming);
        }
    }
}
