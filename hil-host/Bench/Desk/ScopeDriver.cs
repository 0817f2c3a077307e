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

/// <summary>Keeps the device's scope armed as the user asked, and brings its captures and trip records to the pages.</summary>
internal sealed class ScopeDriver(IAudience audience)
{
    /// <summary>The time that a readout may take from the stream in one turn.</summary>
    private const double TurnMs = 8;

    private ScopeSettings? _armed;
    private Readout? _capture;
    private Readout? _trip;
    private int _trips;

    public ScopeSettings Settings { get; private set; } = new(ScopeSettings.Phases, ScopeTrigger.RideThrough);

    public ScopeRun Run { get; private set; } = ScopeRun.Repeat;

    /// <summary>Whether a capture is being waited for, recorded or read.</summary>
    public bool Busy => _armed is not null;

    /// <summary>With <paramref name="force"/>, the first capture does not wait for the trigger.</summary>
    public void Configure(Connection device, ScopeSettings settings, ScopeRun run, bool force)
    {
        ScopeSettings armed = force ? settings with { Trigger = ScopeTrigger.Now } : settings;
        armed.Arm(device.Link, device.Active.Number(Parameters.NominalHz));
        (Settings, Run, _capture) = (settings, run, null);
        _armed = force || run != ScopeRun.Off ? armed : null;
    }

    /// <summary>After a change of mode or rate, which spoils a capture under way.</summary>
    public void Restart(Connection device)
    {
        try
        {
            Configure(device, Settings, Run, force: false);
        }
        catch (InputException)
        {
            // A level in hertz can lie out of reach of a new nominal frequency.
            (Run, _armed, _capture) = (ScopeRun.Off, null, null);
        }
    }

    /// <summary>The device on a new connection may hold a trip that the pages have not seen.</summary>
    public void ForgetTrips() => (_trips, _trip) = (0, null);

    /// <summary>Takes a status that was read after the scope was last armed.</summary>
    public void Notice(DeviceStatus status, ParameterSet set)
    {
        if (status.Scope == ScopeState.Done && _armed is not null)
        {
            _capture ??= new ScopeReadout(_armed, set);
        }

        if (status.Trips != _trips)
        {
            (_trips, _trip) = (status.Trips, new TripReadout(set));
        }
    }

    public void Turn(Connection device)
    {
        for (double start = FrameChannel.NowMs; (_trip ?? _capture) is { } readout && FrameChannel.NowMs - start < TurnMs;)
        {
            if (!readout.Advance(device.Link))
            {
                continue;
            }

            Publish(readout == _trip ? "trip" : "capture", readout.Capture);
            if (readout == _trip)
            {
                _trip = null;
            }
            else
            {
                Run = Run == ScopeRun.Once && _armed == Settings ? ScopeRun.Off : Run;
                Restart(device);
            }
        }
    }

    /// <summary>The spectra are worked out on another thread, so that the stream does not wait for them.</summary>
    private void Publish(string type, Capture? capture)
    {
        if (capture is not null)
        {
            _ = Task.Run(() => audience.Publish(type, new
            {
                Capture = capture,
                At = DateTimeOffset.Now,
                Spectra = capture.Channels.Select(channel => Spectrum.Of(channel.Values, capture.StepS, capture.NominalHz)),
            }));
        }
    }
}
