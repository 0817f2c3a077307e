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
    private const int AttendanceMs = 10;

    private readonly ConcurrentQueue<Order> _orders = new();
    private readonly Owner _owner = new(null);
    private readonly IAudience _audience;
    private readonly TextWriter _console;
    private readonly RowFeed _rows;
    private volatile Connection? _device;
    private volatile string _problem = "Connecting.";
    private int _stopsAsked;
    private int _stopsDone;
    private int _softStopsAsked;
    private Mode _mode = Mode.Stream;
    private GridSettings _grid;
    private Holder? _holder;
    private int _connections;

    /// <summary>What the device had before it got the converter file's parameters, or null.</summary>
    private ParameterSet? _found;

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
            _found = Device.Active;
            Device.SetParameters(given);
            Array.ForEach([.. Protections.Weak(Device.Active).Except(Protections.Weak(_found))], phrase => Tell($"{phrase}."));
        }
    }

    /// <summary>Runs until cancelled, and then stops the converter.</summary>
    public void Run(CancellationToken cancel)
    {
        // On a thread of its own, so that a lease ends on time whatever this one is doing.
        var attending = new Thread(() => Attend(cancel)) { IsBackground = true, Name = "attendance" };
        attending.Start();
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

                Turn(Device, cancel);
            }
            catch (LinkException error)
            {
                Drop(error.Message);
                cancel.WaitHandle.WaitOne(RetryMs);
            }
        }

        attending.Join();
    }

    /// <summary>Carries out a command on the loop's thread. A scan refuses it, rather than keep it for minutes.</summary>
    public Task Do(Action<Connection> command) =>
        Scan.Progress is null ? Queue(command) : throw new InputException("A frequency scan is running. A stop ends it.");

    /// <summary>
    /// An arming that cannot be carried out at once is dropped: the user may have walked over to the converter since.
    /// </summary>
    public Task Arm(Mode mode)
    {
        (double askedAtMs, int stops) = (FrameChannel.NowMs, _stopsAsked + _softStopsAsked);
        return Do(device =>
        {
            string? reason = stops != _stopsAsked + _softStopsAsked ? "a stop came in between"
                : FrameChannel.NowMs - askedAtMs > 1000 ? "the device was slow to answer"
                : mode == Mode.Power && !Attendance.Anyone ? "real power needs an open page, with its Stop button, or a lease"
                : null;
            device.Arm(reason is null ? mode : throw new InputException($"Not armed: {reason}."), _owner);
            if (mode == Mode.Power && device.WeakProtections.Length > 0)
            {
                Tell($"Armed with real power, and {string.Join("; ", device.WeakProtections)}.");
            }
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

    /// <summary>Ends a scan too. With no link there is no time for a ramp, so the stop is then an immediate one.</summary>
    public Task StopSoftly()
    {
        Interlocked.Increment(ref _softStopsAsked);
        Scan.Cancel();
        return _device is null ? Stop() : Queue(device => device.StopSoftly()).ContinueWith(
            soft => soft.IsCompletedSuccessfully ? soft : Stop(), TaskScheduler.Default).Unwrap();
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

        if (!Source.Hosted && _found is not null && _device?.LeftBehind(_found) is { Length: > 0 } left)
        {
            _console.WriteLine($"warning: the device keeps these from the bench until it restarts: {string.Join(", ", left)}.");
        }

        Close("The bench has ended.");
        _owner.Dispose();
        Logbook.Dispose();
    }

    private void Connect()
    {
        DeviceLink link = Source.Connect();
        var device = new Connection(link, _mode, _grid, _audience, _rows, Scope);
        _connections++;
        ScopeDepth = link.Description.ScopeDepth;
        _owner.Move(link);
        _device = device;
        Hold(device);
        if (device.Status.PowerArmed && !_owner.Adopt())
        {
            Tell("Another program armed the converter, and has ended. The bench does not keep it on, so it is about to trip.");
        }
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
        _owner.StopNow();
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
            Attendance.Scripts, device.BootFault, Source.Switches, device.WeakProtections);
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
                _holder.Role = HolderRole.Tester;
                Scan.Turn(device, () => WatchScan(device), cancel);
                _holder.Role = HolderRole.Driver;
            }
        }

        device.Turn();
        Logbook.Write(log => log.Follow(device.Active));
    }

    /// <summary>Lets this user's other commands reach the device.</summary>
    private void Hold(Connection device)
    {
        _holder = new Holder(device.Link, Source.Port ?? Source.Name, HolderRole.Driver, _console.WriteLine);
        _holder.Served += message =>
        {
            if (message is Message.Stop or Message.Clear)
            {
                AskStop();
                Tell("Another program has stopped the converter.");
            }

            if (_holder.Role == HolderRole.Driver)
            {
                Scope.Lend(device, _holder.ScopeLent);
                device.Follow(message);
            }
        };
    }

    private void WatchScan(Connection device)
    {
        _holder!.Serve();
        if (_stopsAsked != _stopsDone)
        {
            Scan.Cancel();
        }

        device.RefreshIfDue();
    }

    private void Attend(CancellationToken cancel)
    {
        while (!cancel.WaitHandle.WaitOne(AttendanceMs))
        {
            if (Attendance.ReasonToStop(_stopsAsked == _stopsDone && _device?.Status.PowerArmed == true) is { } reason)
            {
                AskStop();
                Tell(reason);
            }
        }
    }

    private void StopIfAsked(Connection device)
    {
        int asked = Volatile.Read(ref _stopsAsked);
        if (asked != _stopsDone)
        {
            device.Link.Stop();
            device.Refresh();
            _stopsDone = asked;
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
            if (error is LinkException)
            {
                throw;
            }

            if (error is not InputException)
            {
                AskStop();
                Tell($"The converter was stopped, because of a fault in the bench: {error}");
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
        (_problem, _device) = (problem, null);
        _owner.Move(null);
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
