using System.Runtime.InteropServices;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;

namespace Dcvoc.Cli;

/// <summary>
/// Turns Ctrl-C, Ctrl-Break, a polite kill and a closed terminal into a cancellation, so that a command can stop the converter
/// and keep its data.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    /// <summary>Windows allows 5 s after its console has closed.</summary>
    private const int GraceMs = 4000;

    // Neither is disposed: a handler may still be running when the command ends.
    private readonly CancellationTokenSource _source = new();
    private readonly TaskCompletionSource _ended = new();
    private readonly PosixSignalRegistration[] _signals;

    public Interrupt() => _signals = [.. Owner.Signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];

    /// <summary>Whether the program that read this one's output has ended. .NET ignores the signal that says so.</summary>
    public static bool OutputClosed => !OperatingSystem.IsWindows() && (Posix.HungUp(1) || Posix.HungUp(2));

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _ended.TrySetResult();
    }

    /// <summary>A second signal ends the program at once, except a hang-up: a closing terminal may send two.</summary>
    private void Handle(PosixSignalContext context)
    {
        context.Cancel = context.Signal == PosixSignal.SIGHUP || !_source.IsCancellationRequested;
        _source.Cancel();

        // After these two, Windows ends the process as soon as the handler returns.
        if (OperatingSystem.IsWindows() && context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGTERM)
        {
            _ended.Task.Wait(GraceMs);
        }
    }
}
