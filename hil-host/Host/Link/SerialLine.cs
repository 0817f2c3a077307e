using System.IO.Ports;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace Dcvoc.Host.Link;

/// <summary>
/// A serial port, set up by System.IO.Ports. On Linux and macOS the bytes go through a descriptor of our own: that
/// library's reader polls once a millisecond there, which would slow lockstep tenfold and keep an idle port busy.
/// </summary>
internal sealed partial class SerialLine : IPort
{
    public const int DefaultBaud = 921600;

    private const int WriteTimeoutMs = 1000;

    /// <summary>A command such as <c>dcvoc set</c> has a port for less than this.</summary>
    public const double BusyMs = 2000;

    private readonly SerialPort _port;
    private int _descriptor = -1;

    public SerialLine(string name, int baud = DefaultBaud)
    {
        Name = name;
        _port = new SerialPort(name, baud) { WriteTimeout = WriteTimeoutMs, ReadBufferSize = 1 << 16 };
        try
        {
            if (OperatingSystem.IsWindows())
            {
                _port.Open();
            }
            else
            {
                OpenOnUnix();
            }
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException)
        {
            Dispose();

            // Windows denies access to a port that is in use.
            throw OperatingSystem.IsWindows() && error is UnauthorizedAccessException
                ? Busy()
                : new LinkException($"Cannot open {name}: {error.Message}", error);
        }
    }

    public string Name { get; }

    /// <summary>Tries again while the port is busy, for as long as a short command would have it.</summary>
    public static T WhenFree<T>(Func<T> open, double waitMs = BusyMs)
    {
        for (double endMs = FrameChannel.NowMs + waitMs; ; Thread.Sleep(10))
        {
            try
            {
                return open();
            }
            catch (LinkException error) when (error.Busy && FrameChannel.NowMs < endMs)
            {
            }
        }
    }

    /// <summary>Whether this is the system's name of a pseudo-terminal, on Linux or on macOS.</summary>
    public static bool IsPseudoTerminal(string path) => PseudoTerminalName().IsMatch(path);

    /// <summary>Why a port did not open, from the system's error number.</summary>
    public static string OpenFailure(int error) => error switch
    {
        Posix.NoSuchFile => "there is no such port. `dcvoc ports` lists them.",
        Posix.NoPermission => "no permission. On Linux, join the group that owns the port (often dialout) and log in again.",
        _ => Marshal.GetPInvokeErrorMessage(error) + ".",
    };

    public int Read(byte[] buffer, int timeoutMs)
    {
        if (_descriptor >= 0)
        {
            int count = Posix.Read(_descriptor, buffer, timeoutMs);
            return count >= 0 ? count : throw Gone(null);
        }

        try
        {
            _port.ReadTimeout = Math.Max(timeoutMs, 1);
            return timeoutMs == 0 && _port.BytesToRead == 0 ? 0 : _port.Read(buffer, 0, buffer.Length);
        }
        catch (TimeoutException)
        {
            return 0;
        }
        catch (Exception error) when (IsLoss(error))
        {
            throw Gone(error);
        }
    }

    public void Write(byte[] buffer, int count)
    {
        int written = count;
        try
        {
            if (_descriptor >= 0)
            {
                written = Posix.Write(_descriptor, buffer, count, WriteTimeoutMs);
            }
            else
            {
                _port.Write(buffer, 0, count);
            }
        }
        catch (TimeoutException)
        {
            written = 0;
        }
        catch (Exception error) when (IsLoss(error))
        {
            throw Gone(error);
        }

        if (written < count)
        {
            throw written < 0 ? Gone(null) : new LinkException($"{Name} does not answer, and takes no more bytes.");
        }
    }

    public void Dispose()
    {
        try
        {
            _port.Dispose();
        }
        catch (Exception error) when (IsLoss(error))
        {
            // An unplugged port has nothing left to close.
        }

        if (_descriptor >= 0)
        {
            _ = Posix.Close(_descriptor);
            _descriptor = -1;
        }
    }

    private static bool IsLoss(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidOperationException or OperationCanceledException;

    [GeneratedRegex(@"^/dev/(pts/|ttys)\d+$")]
    private static partial Regex PseudoTerminalName();

    private LinkException Busy() => new($"Cannot open {Name}: another program is using it.") { Busy = true };

    private LinkException Gone(Exception? cause) =>
        new($"{Name} is gone: the cable is unplugged or the device has ended.", cause);

    private void OpenOnUnix()
    {
        _descriptor = Posix.Open(Name);
        if (_descriptor < 0 || !Posix.TryLock(_descriptor))
        {
            int error = _descriptor < 0 ? Posix.LastError : Posix.Busy;
            Dispose();
            throw error == Posix.Busy ? Busy() : new IOException(OpenFailure(error));
        }

        if (!Posix.MakeRaw(_descriptor))
        {
            throw new IOException("it is not a serial port.");
        }

        // A pseudo-terminal has no rate, and on macOS it refuses the call that sets a high one.
        if (IsPseudoTerminal(Posix.PathOf(_descriptor)))
        {
            return;
        }

        // An ESP32 board resets while RTS is on and DTR is off. Here the system turns both on at opening, so they stay
        // on. On Windows both start off, and stay off.
        try
        {
            _port.DtrEnable = _port.RtsEnable = true;
            _port.Open();
        }
        catch (IOException)
        {
            // Some ports have no such lines.
            _port.DtrEnable = _port.RtsEnable = false;
            _port.Open();
        }
    }
}
