using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;

namespace Dcvoc.Bench.Desk;

internal enum ScopeRun
{
    Off,
    Once,
    Repeat,
}

/// <summary>Keeps the device's scope armed as the user asked, and brings its captures and trip records to the album.</summary>
internal sealed class ScopeDriver(Album album)
{
    /// <summary>The time that a readout may take from the stream in one turn.</summary>
    private const double TurnMs = 8;

    private ScopeSettings? _armed;
    private ParameterSet _armedWith = new();
    private Readout? _capture;
    private Readout? _trip;
    private int _trips;
    private Cue? _cue;
    private bool _lent;
    private volatile Task<Shot>? _latest;
    private volatile Task<Shot>? _lastTrip;

    public ScopeSettings Settings { get; private set; } = new(ScopeSettings.Phases, ScopeTrigger.RideThrough);

    public ScopeRun Run { get; private set; } = ScopeRun.Repeat;

    /// <summary>Whether a capture is being waited for, recorded or read.</summary>
    public bool Busy => _armed is not null || _lent;

    /// <summary>Whether something is to be done as soon as the part before the trigger is full.</summary>
    public bool Cued => _cue is not null;

    /// <summary>The newest capture since the user last set the scope, or why that one cannot come. Any thread may read.</summary>
    public Task<Shot>? Latest => _latest;

    public Task<Shot>? LastTrip => _lastTrip;

    /// <summary>By their names, or by their numbers on the link.</summary>
    public static Signal[] SignalsOf(string[] names, ParameterSet set) =>
        [.. names.Select(name => int.TryParse(name, out int n) ? (Signal)n : ScopeSettings.ParseSignal(name ?? "", set))];

    /// <summary>With <paramref name="force"/>, the first capture does not wait for the trigger.</summary>
    public void Configure(Connection device, ScopeSettings settings, ScopeRun run, bool force)
    {
        Arm(device, _lent ? throw new InputException("The scope is in use by `dcvoc scope`.") : settings, run, force);
        (_latest, _cue) = (null, null);
    }

    /// <summary>Takes one capture, and calls <paramref name="cause"/> once the part before the trigger is recorded.</summary>
    public void Around(Connection device, ScopeSettings settings, double beforeS, Action cause)
    {
        Configure(device, settings, ScopeRun.Once, force: false);
        device.Refresh();
        _cue = new Cue(device.ClockS + beforeS, cause);
    }

    /// <summary>After a change of mode or rate, which spoils a capture under way.</summary>
    public void Restart(Connection device)
    {
        DropCue("the stream started again");
        if (_lent)
        {
            return;
        }

        try
        {
            Arm(device, Settings, Run, force: false);
        }
        catch (InputException)
        {
            // A level in hertz can lie out of reach of a new nominal frequency.
            (Run, _armed, _capture) = (ScopeRun.Off, null, null);
        }
    }

    /// <summary>Leaves the scope alone while another program has it, and arms it again afterwards.</summary>
    public void Lend(Connection device, bool lent)
    {
        if (lent != _lent)
        {
            DropCue("another program took the scope");
            (_lent, _armed, _capture) = (lent, null, null);
            Restart(device);
            device.Refresh();
        }
    }

    /// <summary>The device on a new connection may hold a trip that the pages have not seen.</summary>
    public void ForgetTrips() => (_trips, _trip) = (0, null);

    /// <summary>Takes a status that was read after the scope was last armed.</summary>
    public void Notice(DeviceStatus status, ParameterSet set)
    {
        if (!status.Flags.Switching)
        {
            DropCue("the converter stopped running");
        }
        else if (status.Scope > ScopeState.Waiting && _armed?.Trigger == ScopeTrigger.Change)
        {
            DropCue("another change of parameters triggered the scope first");
        }

        if (status.Scope == ScopeState.Done && _armed is not null)
        {
            _capture ??= new ScopeReadout(_armed, _armedWith);
        }

        if (status.Trips != _trips)
        {
            (_trips, _trip) = (status.Trips, new TripReadout(set));
        }
    }

    public void Turn(Connection device)
    {
        if (_cue is { } cue && device.ClockS >= cue.AtS)
        {
            Give(cue);
        }

        for (double start = FrameChannel.NowMs; (_trip ?? _capture) is { } readout && FrameChannel.NowMs - start < TurnMs;)
        {
            if (!readout.Advance(device.Link))
            {
                continue;
            }

            if (readout == _trip)
            {
                _lastTrip = readout.Capture is { } record ? album.Add("trip", record, device) : _lastTrip;
                _trip = null;
            }
            else
            {
                DropCue("the capture was over before it was due");
                _latest = _armed is null ? _latest : album.Add("capture", readout.Capture!, device);
                Run = Run == ScopeRun.Once && _armed == Settings ? ScopeRun.Off : Run;
                Restart(device);
            }
        }
    }

    private void Arm(Connection device, ScopeSettings settings, ScopeRun run, bool force)
    {
        ScopeSettings armed = force ? settings with { Trigger = ScopeTrigger.Now } : settings;
        armed.Arm(device.Link, device.Active.Number(Parameters.NominalHz));
        (Settings, Run, _capture, _armedWith) = (settings, run, null, device.Active);
        _armed = force || run != ScopeRun.Off ? armed : null;
    }

    private void Give(Cue cue)
    {
        try
        {
            cue.Cause();
            _cue = null;
        }
        catch (InputException error)
        {
            DropCue(error.Message.TrimEnd('.'));
        }
    }

    private void DropCue(string reason)
    {
        if (_cue is not null)
        {
            _latest = Task.FromException<Shot>(new InputException($"The step was not made: {reason}."));
            (_cue, Run, _armed, _capture) = (null, ScopeRun.Off, null, null);
        }
    }

    private sealed record Cue(double AtS, Action Cause);
}
