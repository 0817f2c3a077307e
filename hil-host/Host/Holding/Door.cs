using System.IO.Pipes;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace Dcvoc.Host.Holding;

/// <summary>
/// Where guests find a port's holder: a named pipe on Windows, and a Unix socket elsewhere. Each end checks with the system
/// that the other is the same user. The holder first sends a byte, and the link's frames follow. The byte is 0 unless the holder
/// is <i>unguarded</i>: it may arm without being known as the owner, because it or the firmware is of an earlier release.
/// </summary>
internal static class Door
{
    private const int Version = 1;
    private const int BufferBytes = 1 << 14;
    private const PipeOptions Options = PipeOptions.CurrentUserOnly | PipeOptions.Asynchronous;

    public static NamedPipeServerStream Open(string port)
    {
        string name = NameOf(port);
        var pipe = new NamedPipeServerStream(
            name, PipeDirection.InOut, NamedPipeServerStream.MaxAllowedServerInstances, PipeTransmissionMode.Byte, Options,
            BufferBytes, BufferBytes);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(name, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        }

        return pipe;
    }

    /// <summary>A line to the holder, or null if no program of this user holds the port.</summary>
    public static NamedPipeClientStream? Knock(string port)
    {
        var pipe = new NamedPipeClientStream(".", NameOf(port), PipeDirection.InOut, Options);
        try
        {
            pipe.Connect(timeout: 0);
            return pipe;
        }
        catch (Exception error) when (error is TimeoutException || IsFault(error))
        {
            pipe.Dispose();
            return null;
        }
    }

    public static bool IsFault(Exception error) => error is IOException or UnauthorizedAccessException or SocketException;

    /// <summary>The same for every name of one port. It is not in TMPDIR, which differs between one user's shells.</summary>
    public static string NameOf(string port)
    {
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Version} {Environment.UserName} {Canonical(port)}"));
        return $"{(OperatingSystem.IsWindows() ? "" : "/tmp/")}dcvoc-{Convert.ToHexStringLower(hash, 0, 12)}";
    }

    private static string Canonical(string port)
    {
        if (OperatingSystem.IsWindows())
        {
            return port.Replace(@"\\.\", "", StringComparison.Ordinal).ToUpperInvariant();
        }

        try
        {
            // macOS has two names for each port.
            var file = new FileInfo(port);
            return file.Exists
                ? (file.ResolveLinkTarget(true) ?? file).FullName.Replace("/dev/tty.", "/dev/cu.", StringComparison.Ordinal)
                : port;
        }
        catch (Exception error) when (IsFault(error))
        {
            return port;
        }
    }
}
