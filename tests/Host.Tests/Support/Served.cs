using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Support;

/// <summary>A pseudo-terminal with something of the test's choosing at its far end.</summary>
internal sealed class Served : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly PseudoTerminal _terminal;
    private readonly Thread _thread;

    public Served(Action<IPort, CancellationToken> serve)
    {
        Needs.PseudoTerminal();
        _terminal = new PseudoTerminal();
        _thread = new Thread(() =>
        {
            try
            {
                serve(_terminal, _stop.Token);
            }
            catch (LinkException)
            {
                // The test has pulled the plug.
            }
        });
        _thread.Start();
    }

    public string Port => _terminal.Name;

    public static Served Device(bool realTime = false) => new(new VirtualDevice(realTime: realTime).Serve);

    public void Dispose()
    {
        _stop.Cancel();
        _thread.Join();
        _terminal.Dispose();
        _stop.Dispose();
    }
}

/// <summary>Calls back once, when so many bytes have come in.</summary>
internal sealed class TripwirePort(IPort inner, int bytes, Action reached) : IPort
{
    private int _seen;

    public string Name => inner.Name;

    public int Read(byte[] buffer, int timeoutMs)
    {
        int count = inner.Read(buffer, timeoutMs);
        _seen += count;
        if (_seen >= bytes && _seen - count < bytes)
        {
            reached();
        }

        return count;
    }

    public void Write(byte[] buffer, int count) => inner.Write(buffer, count);

    public void Dispose() => inner.Dispose();
}
