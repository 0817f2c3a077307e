using System.Collections.Concurrent;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Bench.Desk;

/// <summary>
/// Owns the device: runs its stream, carries out the pages' commands between turns, and connects again when the link
/// breaks. A command belongs to the connection on which it was given, so none but a stop outlives that.
/// </summary>
internal sealed class DeviceLoop(DeviceSource source, IAudience audience, TextWriter log) : IDisposable
{
    /// <summary>The pages are told of a silent device after this, long before the link gives up.</summary>
    private const double SilentMs = 500;

    /// <summary>Real power runs this long with no page: enough for a reload.</summary>
    private const double UnwatchedMs = 2000;

    /// <summary>The same at the start, for a converter found armed while a browser has yet to open.</summary>
    private const double FirstPageMs = 15000;

    private const int RetryMs = 250;

    private readonly ConcurrentQueue<Order> _orders = new();
    private readonly RowFeed _rows = new(audience);
    private volatile Connection? _device;
    private volatile string _problem = "Connecting.";
    private int _stopsAsked;
    private int _stopsDone;
    private Mode _mode = Mode.Stream;
    private GridSettings _grid = new();
    private double _watchedUntilMs = FrameChannel.NowMs + FirstPageMs;
    private int _connections;

    public ScopeDriver Scope { get; } = new(audience);

    /// <summary>The present connection, for reading only. <see cref="Do"/> is the way to use it.</summary>
    public Connection Device => _device ?? throw new LinkException($"The device is not connected. {_problem}");

    public void Connect()
    {
        DeviceLink link = source.Connect();
        var device = new Connection(link, _mode, _grid, audience, _rows, Scope);
        _connections++;
        _device = device;
    }

    /// <summary>Runs until cancelled, and then stops the converter.</summary>
    public void Run(CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            try
            {
                if (_device is null)
                {
                    Connect();
                    Tell(Device.Status.Flags.Armed
                        ? "The device is back, and still armed."
                        : "The device is back, and is not armed.");
                }

                Turn(Device);
            }
            catch (LinkException error)
            {
                Drop(error.Message);
                cancel.WaitHandle.WaitOne(RetryMs);
            }
        }
    }

    /// <summary>Carries out a command on the loop's thread.</summary>
    public Task Do(Action<Connection> command)
    {
        Connection device = Device;
        var order = new Order(device, command, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        _orders.Enqueue(order);
        if (_device != device)
        {
            order.Done.TrySetException(new LinkException(_problem));
        }

        return order.Done.Task;
    }

    /// <summary>
    /// An arming that cannot be carried out at once is dropped: the user may have walked over to the converter since.
    /// </summary>
    public Task Arm(Mode mode)
    {
        (double askedAtMs, int stops) = (FrameChannel.NowMs, _stopsAsked);
        return Do(device =>
        {
            string? reason = stops != _stopsAsked ? "a stop came in between"
                : FrameChannel.NowMs - askedAtMs > 1000 ? "the device was slow to answer"
                : mode == Mode.Power && audience.Count == 0 ? "real power needs an open page, with its Stop button"
                : null;
            device.Arm(reason is null ? mode : throw new InputException($"Not armed: {reason}."));
        });
    }

    /// <summary>Overtakes the waiting commands. If the device is away, it is stopped as soon as it is back.</summary>
    public Task Stop()
    {
        Interlocked.Increment(ref _stopsAsked);
        return _device is null
            ? throw new LinkException("The device is not connected. It will be stopped as soon as it is back.")
            : Do(StopIfAsked);
    }

    public Task Restart() => Do(_ =>
        throw (source.Hosted
            ? new RestartException()
            : new InputException("Only the bench's own virtual device restarts from the page.")));

    /// <summary>What is always in view. Any thread may ask, also while the loop waits for a silent device.</summary>
    public object Status()
    {
        if (_device is not { } device || FrameChannel.NowMs - device.StatusAtMs > SilentMs)
        {
            return new { Connected = false, Problem = _device is null ? _problem : $"No answer from {source.Name}." };
        }

        (DeviceStatus s, LinkHealth link) = (device.Status, device.Link.Channel.Health);
        return new
        {
            Connected = true,
            Connection = _connections,
            Port = source.Name,
            source.Hosted,
            device.Link.Identity.Board,
            Firmware = device.Link.Identity.FirmwareVersion,
            s.Mode,
            s.Flags.State,
            s.Flags.Limiter,
            s.Flags.Trip,
            s.Flags.Armed,
            s.StepNs,
            s.LongestStepNs,
            s.Overruns,
            s.DcPu,
            s.RowsLost,
            link.Retries,
            BadFrames = link.BadFrames + s.BadFrames,
            device.Underruns,
            device.Activity,
            Scope = new { State = Scope.Busy ? s.Scope : ScopeState.Off, Scope.Run, Scope.Settings },
        };
    }

    public void Dispose()
    {
        try
        {
            _device?.Leave();
        }
        catch (LinkException error)
        {
            log.WriteLine(
                $"warning: the converter could not be stopped, and trips by its link timeout if it is armed. {error.Message}");
        }

        Close("The bench has ended.");
    }

    private void Turn(Connection device)
    {
        double now = FrameChannel.NowMs;
        _watchedUntilMs = audience.Count > 0 ? now + UnwatchedMs : _watchedUntilMs;
        if (device.Status.PowerArmed && now > _watchedUntilMs)
        {
            Interlocked.Increment(ref _stopsAsked);
            Tell("Real power was stopped, because no page was open.");
        }

        StopIfAsked(device);
        while (_orders.TryDequeue(out Order? order))
        {
            Carry(order, device);
        }

        device.Turn();
    }

    private void StopIfAsked(Connection device)
    {
        int asked = Volatile.Read(ref _stopsAsked);
        if (asked != _stopsDone)
        {
            device.Link.Stop();
            _stopsDone = asked;
            device.Refresh();
        }
    }

    private void Carry(Order order, Connection device)
    {
        try
        {
            StopIfAsked(device);
            order.Command(order.Device == device ? device : throw new InputException("The link broke before this was done."));
            device.Refresh();
            order.Done.TrySetResult();
        }
        catch (RestartException)
        {
            order.Done.TrySetResult();
            throw new LinkException("The virtual device is restarting.");
        }
        catch (Exception error)
        {
            order.Done.TrySetException(error);
            if (error is not InputException)
            {
                throw;
            }
        }
    }

    private void Drop(string problem)
    {
        if (_device is { } device)
        {
            (_mode, _grid) = (device.Mode, device.Grid);
            Tell(problem);
        }

        Close(problem);
        audience.Publish("status", Status());
    }

    private void Close(string problem)
    {
        Connection? device = _device;
        (_problem, _device) = (problem, null);
        device?.Dispose();
        while (_orders.TryDequeue(out Order? order))
        {
            order.Done.TrySetException(new LinkException(problem));
        }
    }

    private void Tell(string text)
    {
        log.WriteLine($"{DateTime.Now:HH:mm:ss} {text}");
        audience.Publish("notice", new { Text = text, At = DateTimeOffset.Now });
    }

    private sealed record Order(Connection Device, Action<Connection> Command, TaskCompletionSource Done);

    private sealed class RestartException : Exception;
}
