using System.Collections.Concurrent;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;

namespace Dcvoc.Bench.Desk;

/// <summary>
/// Owns the device: runs its stream, carries out the pages' commands between turns, and connects again when the link
/// breaks. A command belongs to the connection on which it was given, so none but a stop outlives that.
/// </summary>
internal sealed class DeviceLoop : IDisposable
{
    /// <summary>The pages are told of a silent device after this, long before the link gives up.</summary>
    private const double SilentMs = 500;

    private const int RetryMs = 250;

    private readonly ConcurrentQueue<Order> _orders = new();
    private readonly Lock _closing = new();
    private readonly IAudience _audience;
    private readonly TextWriter _console;
    private readonly RowFeed _rows;
    private volatile Connection? _device;
    private volatile string _problem = "Connecting.";
    private int _stopsAsked;
    private int _stopsDone;
    private Mode _mode = Mode.Stream;
    private GridSettings _grid;
    private Holder? _holder;
    private int _connections;

    /// <summary>Logs and overlays go into <paramref name="folder"/>.</summary>
    public DeviceLoop(DeviceSource source, string folder, IAudience audience, TextWriter console)
    {
        (Source, _audience, _console) = (source, audience, console);
        _grid = source.Converter is { } converter ? GridSettings.Of(converter) : new();
        Attendance = new Attendance(audience);
        Logbook = new Logbook(new Shelf(folder));
        var album = new Album(audience);
        Scope = new ScopeDriver(album);
        Scan = new ScanDriver(album, Tell);
        Overlays = new Overlays(new Shelf(Path.Combine(folder, "overlays")), album, audience, Tell);
        _rows = new RowFeed(audience);
        _rows.Arrived += reading => Logbook.Write(log => log.Add(reading));
    }

    public DeviceSource Source { get; }

    public Attendance Attendance { get; }

    public ScopeDriver Scope { get; }

    /// <summary>The samples in a capture, on the device that was connected last.</summary>
    public int ScopeDepth { get; private set; }

    public ScanDriver Scan { get; }

    public Overlays Overlays { get; }

    public Logbook Logbook { get; }

    /// <summary>The present connection, for reading only. <see cref="Do"/> is the way to use it.</summary>
    public Connection Device => _device ?? throw new LinkException($"The device is not connected. {_problem}");

    /// <summary>Connects, and gives the device the converter file's parameters, unless it is running with real power.</summary>
    public void Start()
    {
        Connect();
        if (Source.Given() is not { Given.Count: > 0 } given)
        {
            return;
        }

        if (Device.Status.PowerArmed)
        {
            Tell("The converter is armed, so it keeps its own parameters. Load on the page shows how the file's differ.");
        }
        else
        {
            Device.SetParameters(given);
        }
    }

    /// <summary>Runs until cancelled, and then stops the converter.</summary>
    public void Run(CancellationToken cancel)
    {
        while (!cancel.IsCancellationRequested)
        {
            try
            {
                CheckAttendance();
                if (_device is null)
                {
                    Connect();
                    Tell(Device.Status.Flags.Armed
                        ? "The device is back, and still armed."
                        : "The device is back, and is not armed.");
                }

                Turn(Device, cancel);
            }
            catch (LinkException error)
            {
                Drop(error.Message);
                cancel.WaitHandle.WaitOne(RetryMs);
            }
        }
    }

    /// <summary>Carries out a command on the loop's thread. A scan refuses it, rather than keep it for minutes.</summary>
    public Task Do(Action<Connection> command) =>
        Scan.Progress is null ? Queue(command) : throw new InputException("A frequency scan is running. A stop ends it.");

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
                : mode == Mode.Power && !Attendance.Anyone ? "real power needs an open page, with its Stop button, or a lease"
                : null;
            device.Arm(reason is null ? mode : throw new InputException($"Not armed: {reason}."));
        });
    }

    /// <summary>Overtakes the waiting commands. If the device is away, it is stopped as soon as it is back.</summary>
    public Task Stop()
    {
        AskStop();
        return _device is null
            ? throw new LinkException("The device is not connected. It will be stopped as soon as it is back.")
            : Queue(StopIfAsked);
    }

    public Task Restart() => Do(_ =>
        throw (Source.Hosted
            ? new RestartException()
            : new InputException("Only the bench's own virtual device restarts from the page.")));

    /// <summary>What is always in view. Any thread may ask, also while the loop waits for a silent device.</summary>
    public object Status() => _device is { } device && FrameChannel.NowMs - device.StatusAtMs <= SilentMs
        ? StatusOf(device)
        : new Away(false, _device is null ? _problem : $"No answer from {Source.Name}.");

    /// <summary>A status that is read from the device after this call.</summary>
    public async Task<Present> Fresh()
    {
        Present? now = null;
        await Do(device =>
        {
            device.Refresh();
            now = StatusOf(device);
        });
        return now!;
    }

    public void Dispose()
    {
        try
        {
            _device?.Leave();
        }
        catch (LinkException error)
        {
            _console.WriteLine(
                $"warning: the converter could not be stopped, and trips by its link timeout if it is armed. {error.Message}");
        }

        Close("The bench has ended.");
        Logbook.Dispose();
    }

    private void Connect()
    {
        DeviceLink link = Source.Connect();
        var device = new Connection(link, _mode, _grid, _audience, _rows, Scope);
        _connections++;
        ScopeDepth = link.Description.ScopeDepth;
        _device = device;
        Hold(device, HolderRole.Driver);
    }

    private Task Queue(Action<Connection> command)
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

    private void AskStop()
    {
        Interlocked.Increment(ref _stopsAsked);
        Scan.Cancel();

        // The loop may be waiting for the device. It sends a stop of its own later, and sees that one confirmed.
        lock (_closing)
        {
            _device?.Link.Channel.StopNow();
        }
    }

    private Present StatusOf(Connection device)
    {
        (DeviceStatus s, LinkHealth link, Identity identity) = (device.Status, device.Link.Channel.Health, device.Link.Identity);
        return new Present(
            true, _connections, Source.Name, Source.Hosted, identity.Board, identity.FirmwareVersion, device.Mode, s.Flags.State,
            s.Flags.Limiter, s.Flags.Trip, s.Flags.Armed, device.SteadyS, s.StepNs, s.LongestStepNs, s.Overruns, s.VoltagePu,
            device.Active.Number(Parameters.NominalHz) + s.DeviationHz, s.PPu, s.QPu, s.DcPu, s.RowsLost, link.Retries,
            link.BadFrames + s.BadFrames, device.Underruns, device.Activity,
            new ScopeStatus(Scope.Busy ? s.Scope : ScopeState.Off, Scope.Run, Scope.Settings), Scan.Progress, Logbook.Status,
            Attendance.Scripts, device.BootFault, Source.Switches);
    }

    private void Turn(Connection device, CancellationToken cancel)
    {
        StopIfAsked(device);
        _holder!.Serve();
        Scope.Lend(device, _holder.ScopeLent);
        while (_orders.TryDequeue(out Order? order))
        {
            Carry(order, device);
            if (Scan.Progress is not null)
            {
                Hold(device, HolderRole.Tester);
                Scan.Turn(device, () => WatchScan(device), cancel);
                Hold(device, HolderRole.Driver);
            }
        }

        device.Turn();
        Logbook.Write(log => log.Follow(device.Active));
    }

    /// <summary>Lets this user's other commands reach the device, and sends the stop however the process ends.</summary>
    private void Hold(Connection device, HolderRole role)
    {
        _holder?.Dispose();
        _holder = new Holder(device.Link, Source.Port ?? Source.Name, role, _console.WriteLine);
        _holder.Served += message =>
        {
            if (message is Message.Stop or Message.Clear)
            {
                AskStop();
                Tell("Another program has stopped the converter.");
            }

            if (role == HolderRole.Driver)
            {
                Scope.Lend(device, _holder.ScopeLent);
                device.Follow(message);
            }
        };
    }

    private void WatchScan(Connection device)
    {
        _holder!.Serve();
        CheckAttendance();
        if (_stopsAsked != _stopsDone)
        {
            Scan.Cancel();
        }

        device.RefreshIfDue();
    }

    private void CheckAttendance()
    {
        if (Attendance.ReasonToStop(_device?.Status.PowerArmed ?? false) is { } reason)
        {
            AskStop();
            Tell(reason);
        }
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
        _audience.Publish("status", Status());
    }

    private void Close(string problem)
    {
        Connection? device = _device;
        lock (_closing)
        {
            (_problem, _device) = (problem, null);
        }

        _holder?.Dispose();
        _holder = null;
        Scan.LoseLink();
        device?.Dispose();
        while (_orders.TryDequeue(out Order? order))
        {
            order.Done.TrySetException(new LinkException(problem));
        }
    }

    private void Tell(string text)
    {
        _console.WriteLine($"{DateTime.Now:HH:mm:ss} {text}");
        Logbook.Write(log => log.Note(new() { ["notice"] = text }));
        _audience.Publish("notice", new { Text = text, At = DateTimeOffset.Now });
    }

    private sealed record Order(Connection Device, Action<Connection> Command, TaskCompletionSource Done);

    private sealed class RestartException : Exception;
}
