using System.Runtime.InteropServices;
using System.Text;

namespace Dcvoc.Host.Link;

/// <summary>The calls on terminals that .NET lacks, for Linux and macOS.</summary>
internal static partial class Posix
{
    public const int NoSuchFile = 2;
    public const int NoPermission = 13;
    public const int Busy = 16;

    private const int Interrupted = 4;
    private const short CanRead = 1;
    private const short CanWrite = 4;
    private const short ErrorOrHangUp = 8 | 16;

    /// <summary>O_RDWR, O_NOCTTY, O_NONBLOCK and O_CLOEXEC.</summary>
    private static int OpenFlags => OperatingSystem.IsLinux() ? 0x2 | 0x100 | 0x800 | 0x80000 : 0x2 | 0x20000 | 0x4 | 0x1000000;

    private static int TryAgain => OperatingSystem.IsLinux() ? 11 : 35;

    public static int LastError => Marshal.GetLastPInvokeError();

    public static int Open(string path) => Open(path, OpenFlags);

    /// <summary>Takes the advisory lock, which ends with the process.</summary>
    public static bool TryLock(int descriptor) => Lock(descriptor, 2 | 4) == 0;

    /// <summary>TIOCNXCL.</summary>
    public static void AllowOthers(int descriptor) => _ = Control(descriptor, OperatingSystem.IsLinux() ? 0x540Du : 0x2000740Eu);

    /// <summary>Returns how many bytes came within the timeout, or -1 if the line is gone.</summary>
    public static int Read(int descriptor, byte[] buffer, int timeoutMs)
    {
        if (!Wait(descriptor, CanRead, timeoutMs))
        {
            return 0;
        }

        int count = (int)ReadBytes(descriptor, ref buffer[0], buffer.Length);
        return count > 0 ? count : count < 0 && Passing(LastError) ? 0 : -1;
    }

    /// <summary>Returns how many bytes the line took before it stalled for the timeout, or -1 if it is gone.</summary>
    public static int Write(int descriptor, byte[] buffer, int count, int timeoutMs)
    {
        int done = 0;
        while (done < count)
        {
            int written = (int)WriteBytes(descriptor, ref buffer[done], count - done);
            if (written < 0 && !Passing(LastError))
            {
                return -1;
            }

            if (written <= 0 && !Wait(descriptor, CanWrite, timeoutMs))
            {
                break;
            }

            done += Math.Max(written, 0);
        }

        return done;
    }

    /// <summary>Turns off echo and every translation.</summary>
    public static bool MakeRaw(int descriptor)
    {
        // Larger than struct termios on any system.
        byte[] settings = new byte[256];
        if (GetSettings(descriptor, ref settings[0]) != 0)
        {
            return false;
        }

        MakeRaw(ref settings[0]);
        return SetSettings(descriptor, 0, ref settings[0]) == 0;
    }

    /// <summary>The path of a new pseudo-terminal's other end, or null.</summary>
    public static string? UnlockTerminal(int master) =>
        Grant(master) == 0 && Unlock(master) == 0 ? Marshal.PtrToStringUTF8(TerminalName(master)) : null;

    /// <summary>A terminal's own name, whatever link it was opened by.</summary>
    public static string PathOf(int descriptor)
    {
        byte[] path = new byte[256];
        return NameTerminal(descriptor, ref path[0], path.Length) == 0 ? Encoding.UTF8.GetString(path).Split('\0')[0] : "";
    }

    /// <summary>Whether this is a pipe or a terminal that nothing reads any more.</summary>
    public static bool HungUp(int descriptor)
    {
        var entry = new PollEntry { Descriptor = descriptor, Events = CanWrite };
        return Poll(ref entry, 1, 0) > 0 && (entry.Happened & ErrorOrHangUp) != 0;
    }

    [LibraryImport("libc", EntryPoint = "close")]
    public static partial int Close(int descriptor);

    private static bool Passing(int error) => error == TryAgain || error == Interrupted;

    private static bool Wait(int descriptor, short events, int timeoutMs)
    {
        var entry = new PollEntry { Descriptor = descriptor, Events = events };
        return Poll(ref entry, 1, timeoutMs) > 0;
    }

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "flock")]
    private static partial int Lock(int descriptor, int operation);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int Control(int descriptor, nuint request);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollEntry entry, nuint count, int timeoutMs);

    [LibraryImport("libc", EntryPoint = "read", SetLastError = true)]
    private static partial nint ReadBytes(int descriptor, ref byte buffer, nint count);

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint WriteBytes(int descriptor, ref byte buffer, nint count);

    [LibraryImport("libc", EntryPoint = "tcgetattr")]
    private static partial int GetSettings(int descriptor, ref byte settings);

    [LibraryImport("libc", EntryPoint = "tcsetattr")]
    private static partial int SetSettings(int descriptor, int when, ref byte settings);

    [LibraryImport("libc", EntryPoint = "cfmakeraw")]
    private static partial void MakeRaw(ref byte settings);

    [LibraryImport("libc", EntryPoint = "grantpt")]
    private static partial int Grant(int descriptor);

    [LibraryImport("libc", EntryPoint = "unlockpt")]
    private static partial int Unlock(int descriptor);

    [LibraryImport("libc", EntryPoint = "ptsname")]
    private static partial nint TerminalName(int descriptor);

    [LibraryImport("libc", EntryPoint = "ttyname_r")]
    private static partial int NameTerminal(int descriptor, ref byte path, nint capacity);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollEntry
    {
        public int Descriptor;
        public short Events;
        public short Happened;
    }
}
