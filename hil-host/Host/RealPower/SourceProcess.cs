using System.ComponentModel;
using System.Diagnostics;

namespace Dcvoc.Host.RealPower;

/// <summary>
/// The user's source command, for one test. Nothing here blocks until it is disposed, which ends the command and whatever that
/// has started: a leftover could play into the next test.
/// </summary>
internal sealed class SourceProcess : IDisposable
{
    public const string TableVariable = "DCVOC_SEGMENTS";
    public const string PortVariable = "DCVOC_PORT";

    /// <summary>
    /// Runs the command beside a watcher of this program's pipe. When that closes, even by <c>kill -9</c>, the watcher ends the
    /// process group, politely at first so that a script can put its source back.
    /// </summary>
    private const string Wrapper = $"""
        exec 3<&0
        (trap '' TERM; read -r line <&3; kill -s TERM -- -$$; sleep 2; kill -s KILL -- -$$) >/dev/null 2>&1 &
        exec /bin/sh -c "$1" <"${TableVariable}" 3<&-
        """;

    /// <summary>A little over the wrapper's.</summary>
    private const int GraceMs = 2500;

    private readonly Task<Process?> _started;
    private string? _startFault;

    /// <summary>What the command prints goes to <paramref name="tell"/>, from any thread.</summary>
    public SourceProcess(string command, string tablePath, string port, Action<string> tell)
    {
        string[] shell = ["/bin/sh", "-c", Wrapper, "sh", command];
        ProcessStartInfo info = OperatingSystem.IsWindows()
            ? new("cmd.exe", $"/d /s /c \"<\"%{TableVariable}%\" {command}\"")
            : Programs.Find("setsid") is { } ownGroup ? new(ownGroup, shell) : new(shell[0], shell[1..]);
        info.RedirectStandardInput = info.RedirectStandardOutput = info.RedirectStandardError = true;
        info.Environment[TableVariable] = Path.GetFullPath(tablePath);
        info.Environment[PortVariable] = port;

        // A start can take longer than the device keeps its rows.
        _started = Task.Factory.StartNew(
            () => Start(info, tell), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public bool Ended => _started.IsCompleted && _started.Result?.HasExited != false;

    /// <summary>How it has failed, or null.</summary>
    public string? Failure => !Ended ? null
        : _started.Result is not { } process ? $"could not be started ({_startFault})"
        : process.ExitCode == 0 ? null : $"failed with exit code {process.ExitCode}";

    public void Dispose()
    {
        using Process? process = _started.Result;
        process?.StandardInput.Close();

        // This waits for the end of its output too, which a child may hold open.
        if (process?.WaitForExitAsync().Wait(GraceMs) == false)
        {
            try
            {
                process.Kill(entireProcessTree: true);
            }
            catch (Exception error) when (error is Win32Exception or AggregateException)
            {
                // It runs as another user.
            }
        }
    }

    private Process? Start(ProcessStartInfo info, Action<string> tell)
    {
        void Pass(object sender, DataReceivedEventArgs e)
        {
            if (e.Data is { } line)
            {
                tell($"source: {line}");
            }
        }

        try
        {
            Process process = Process.Start(info)!;
            process.OutputDataReceived += Pass;
            process.ErrorDataReceived += Pass;
            process.BeginOutputReadLine();
            process.BeginErrorReadLine();
            return process;
        }
        catch (Win32Exception error)
        {
            _startFault = error.Message;
            return null;
        }
    }
}
