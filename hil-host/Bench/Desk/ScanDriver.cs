using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scan;

namespace Dcvoc.Bench.Desk;

/// <summary>A frequency scan on the bench's link. It takes the place of the stream, and leaves the converter stopped.</summary>
internal sealed class ScanDriver(Album album, Action<string> tell)
{
    private volatile Job? _job;
    private volatile Task<Bode>? _latest;

    /// <summary>From 0 to 1 while a scan waits or runs. Any thread may read.</summary>
    public double? Progress => _job?.Progress;

    /// <summary>The result of the scan that was asked for last.</summary>
    public Task<Bode>? Latest => _latest;

    /// <summary>Finds bad input. The scan itself runs in the next <see cref="Turn"/>.</summary>
    public void Order(Connection device, Mode mode, ScanOptions options)
    {
        device.Refresh();
        string? refusal = mode != device.Mode ? "The device is not in the mode that the scan was meant for."
            : device.Status.Flags.State == ConverterState.Tripped ? "Clear the trip first."
            : mode == Mode.Power && !device.Status.Flags.Switching ? "A scan never arms real power. Arm the converter first."
            : null;
        var job = new Job(refusal is null
            ? new Scanner(device.Link, device.Grid.With(device.Active), options, mode == Mode.Power)
            : throw new InputException(refusal));
        (_latest, _job) = (job.Done.Task, job);
    }

    /// <summary>Any thread may call.</summary>
    public void Cancel() => _job?.Stop.Cancel();

    public void LoseLink()
    {
        _job?.Done.TrySetException(new LinkException("The link broke before the scan was done."));
        _job = null;
    }

    /// <summary>Runs the scan that is ordered, and calls <paramref name="watch"/> many times a second meanwhile.</summary>
    public void Turn(Connection device, Action watch, CancellationToken ending)
    {
        if (_job is not { } job)
        {
            return;
        }

        using CancellationTokenRegistration _ = ending.Register(job.Stop.Cancel);
        device.Lend(Run);
        _job = null;

        void Run()
        {
            try
            {
                job.Done.SetResult(album.Add(job.Scanner.Run(Report, job.Stop.Token), device.Active));
            }
            catch (InputException refusal)
            {
                job.Done.SetException(refusal);
                tell($"The scan could not be made. {refusal.Message}");
            }
        }

        void Report(double progress)
        {
            job.Progress = progress;
            watch();
        }
    }

    private sealed record Job(Scanner Scanner)
    {
        public CancellationTokenSource Stop { get; } = new();

        public TaskCompletionSource<Bode> Done { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public double Progress { get; set; }
    }
}
