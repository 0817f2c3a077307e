using Dcvoc.Host.Link;

namespace Dcvoc.Host.Virtual;

/// <summary>The device's end of a pseudo-terminal. A host opens <see cref="Name"/> like any serial port.</summary>
internal sealed class PseudoTerminal : IPort
{
    private static readonly Lock s_naming = new();

    private int _master;

    /// <summary>Held open, or the terminal would hang up between hosts.</summary>
    private int _slave;

    public PseudoTerminal()
    {
        if (OperatingSystem.IsWindows())
        {
            throw new LinkException("Windows has no pseudo-terminal. Leave out --port: the virtual device then runs in process.");
        }

        _master = Posix.Open("/dev/ptmx");
        lock (s_naming)
        {
            Name = Posix.UnlockTerminal(_master) ?? "";
        }

        _slave = Posix.Open(Name);
        if (_slave < 0 || !Posix.MakeRaw(_slave))
        {
            Dispose();
            throw new LinkException("The system gives no pseudo-terminal.");
        }
    }

    public string Name { get; }

    public int Read(byte[] buffer, int timeoutMs)
    {
        int count = Posix.Read(_master, buffer, timeoutMs);
        if (count == 0)
        {
            // A killed host leaves the terminal marked as its own. Hosts keep each other out with a lock instead.
            Posix.AllowOthers(_slave);
        }

        return count >= 0 ? count : throw new LinkException($"{Name} has closed.");
    }

    /// <summary>Like a UART, it drops what nobody reads.</summary>
    public void Write(byte[] buffer, int count) => Posix.Write(_master, buffer, count, timeoutMs: 100);

    public void Dispose()
    {
        _ = Posix.Close(_slave);
        _ = Posix.Close(_master);
        _slave = _master = -1;
    }
}
