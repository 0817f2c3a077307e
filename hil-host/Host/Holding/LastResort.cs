using System.Runtime.InteropServices;

namespace Dcvoc.Host.Holding;

/// <summary>
/// Calls back on every ending that a process can notice, whatever its main thread is doing. An exception that nothing
/// catches is one of them: it ends the process without running any <c>finally</c>.
/// </summary>
internal sealed class LastResort : IDisposable
{
    private readonly Action _act;
    private readonly PosixSignalRegistration[] _signals;

    public LastResort(Action act)
    {
        _act = act;
        _signals = [.. Signals.Select(signal => PosixSignalRegistration.Create(signal, _ => act()))];
        AppDomain.CurrentDomain.UnhandledException += Act;
        AppDomain.CurrentDomain.ProcessExit += Act;
    }

    /// <summary>On Windows these are Ctrl-C, Ctrl-Break, the console's closing and the system's shutdown.</summary>
    public static PosixSignal[] Signals => [PosixSignal.SIGINT, PosixSignal.SIGQUIT, PosixSignal.SIGHUP, PosixSignal.SIGTERM];

    public void Dispose()
    {
        Array.ForEach(_signals, signal => signal.Dispose());
        AppDomain.CurrentDomain.UnhandledException -= Act;
        AppDomain.CurrentDomain.ProcessExit -= Act;
    }

    private void Act(object? sender, EventArgs e) => _act();
}
