using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Bench.Desk;

/// <summary>The one log that may be open. It runs on through a lost link and a lost script. Any thread may call.</summary>
internal sealed class Logbook(Shelf shelf) : IDisposable
{
    private readonly Lock _lock = new();
    private volatile TelemetryLog? _log;

    public LogStatus? Status => _log?.Status;

    public LogStatus Start(string name, double periodS, ParameterSet set)
    {
        // The files are made outside the lock, which the stream needs for every row.
        var log = _log is { } open
            ? throw new InputException($"{open.Status.Path} is still being written. End that log first.")
            : new TelemetryLog(shelf, name, periodS, set);
        Swap(log)?.Dispose();
        return log.Status;
    }

    public LogStatus End()
    {
        TelemetryLog log = Swap(null) ?? throw new InputException("No log is being written.");
        log.Dispose();
        return log.Status;
    }

    public void Write(Action<TelemetryLog> entry)
    {
        lock (_lock)
        {
            if (_log is not null)
            {
                entry(_log);
            }
        }
    }

    public void Dispose() => Swap(null)?.Dispose();

    private TelemetryLog? Swap(TelemetryLog? next)
    {
        lock (_lock)
        {
            (TelemetryLog? before, _log) = (_log, next);
            return before;
        }
    }
}
