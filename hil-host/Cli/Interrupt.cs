using System.Runtime.InteropServices;

namespace Dcvoc.Cli;

/// <summary>
/// Turns Ctrl-C, a polite kill and a closed terminal into a cancellation, so that a command can stop the converter and
/// keep its data.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private static readonly PosixSignal[] s_ending = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _signals;

    /// <summary>A second signal ends the program at once, except a hang-up: a closing terminal may send two.</summary>
    public Interrupt() => _signals =
    [
        .. s_ending.Select(signal => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = signal == PosixSignal.SIGHUP || !_source.IsCancellationRequested;
            _source.Cancel();
        })),
    ];

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        _source.Dispose();
    }
}
