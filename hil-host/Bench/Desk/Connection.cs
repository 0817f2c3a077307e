using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>
/// One unbroken link to the device: its mode, its parameters and its stream. It arms only in <see cref="Arm"/>, and in
/// HIL to resume after a change that needed a stop. One thread at a time.
/// </summary>
internal sealed class Connection : IDisposable
{
    private const double RowPeriodS = 0.001;
    private const double StatusMs = 100;

    /// <summary>
    /// How far the source runs ahead of the device. It covers a USB bridge's delay, and delays each grid event.
    /// </summary>
    private const double LeadS = 0.08;

    private readonly IAudience _audience;
    private readonly RowFeed _rows;
    private readonly ScopeDriver _scope;
    private StreamSession? _stream;
    private LiveGrid? _source;
    private string? _noPlant;
    private double _streamStartMs;
    private double _changedAtS;
    private ParameterSet? _activeAtStatus;

    /// <summary>
    /// Owns the link. A converter that is armed or tripped with real power is joined as it is, whatever the mode asked for.
    /// </summary>
    public Connection(DeviceLink link, Mode mode, GridSettings grid, IAudience audience, RowFeed rows, ScopeDriver scope)
    {
        (Link, Grid, _audience, _rows, _scope) = (link, grid, audience, rows, scope);
        try
        {
            Active = link.GetParameters();
            Saved = link.GetParameters(saved: true);
            Status = link.Status();
            BootFault = link.BootFault();
            scope.ForgetTrips();
            Open(Status.Flags.State == ConverterState.Idle ? mode : Mode.Power);
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    public DeviceLink Link { get; }

    public Mode Mode { get; private set; }

    public GridSettings Grid { get; private set; }

    /// <summary>Replaced, never changed, so any thread may read it.</summary>
    public ParameterSet Active { get; private set; }

    public ParameterSet Saved { get; private set; }

    public DeviceStatus Status { get; private set; }

    /// <inheritdoc cref="Protections"/>
    public string[] WeakProtections { get; private set; } = [];

    public string? BootFault { get; private set; }

    public double StatusAtMs { get; private set; }

    /// <summary>The time that the device has stepped through on this connection, as of the last status.</summary>
    public double ClockS { get; private set; }

    /// <summary>The time on that clock since the state or a parameter last changed.</summary>
    public double SteadyS => ClockS - _changedAtS;

    public int Underruns => _stream?.Underruns ?? 0;

    public string? Activity => _source?.Activity;

    public LiveGrid Source =>
        _source ?? throw new InputException(_noPlant ?? "The grid is real: events and recordings need HIL.");

    /// <summary>One round of the stream and the instruments. It waits about 10 ms for the device at most.</summary>
    public void Turn()
    {
        _stream!.Feed(_source is { } source ? _ => source.Next() : null, Due(_stream));
        _rows.FlushIfDue();
        _scope.Turn(this);
        RefreshIfDue();
    }

    public void RefreshIfDue()
    {
        if (_scope.Cued || FrameChannel.NowMs - StatusAtMs >= StatusMs)
        {
            Refresh();
        }
    }

    public void Refresh()
    {
        DeviceStatus before = Status;
        Status = Link.Status();
        StatusAtMs = FrameChannel.NowMs;
        ClockS += Math.Max(Ints.Distance(before.Steps, Status.Steps), 0) * Active.StepS;
        if (Status.Flags.State != before.Flags.State || Active != _activeAtStatus)
        {
            (_changedAtS, _activeAtStatus) = (ClockS, Active);
        }

        _scope.Notice(Status, Active);
    }

    public void SetMode(Mode mode)
    {
        Refresh();
        if (mode == Mode)
        {
            return;
        }

        if (Mode == Mode.Power && Status.Flags.State != ConverterState.Idle)
        {
            throw new InputException(
                Status.Flags.Armed ? "Stop the converter before you leave real power." : "Clear the trip first.");
        }

        Open(mode == Mode.Power && Link.Identity.Board == Board.Stock
            ? throw new InputException("A stock nanoFramework image runs HIL only: it cannot drive gates.")
            : mode);
    }

    /// <summary>The device refuses unless <paramref name="mode"/> is the one that it is in.</summary>
    public void Arm(Mode mode, Owner owner)
    {
        if (mode == Mode.Power && Mode == Mode.Power)
        {
            owner.Arm();
        }
        else
        {
            Link.Arm(_noPlant is null ? mode : throw new InputException(_noPlant));
        }
    }

    /// <summary>The stream goes on meanwhile: in HIL, the ramp moves only with it.</summary>
    public void StopSoftly() => Link.StopSoftly(seconds =>
    {
        for (double endMs = FrameChannel.NowMs + (1000 * seconds); FrameChannel.NowMs < endMs;)
        {
            Turn();
        }
    });

    /// <summary>The values in use that are neither those of this earlier set nor saved.</summary>
    public string[] LeftBehind(ParameterSet found) =>
    [
        .. ParameterFile.Differences(found, Active).Intersect(ParameterFile.Differences(Saved, Active))
            .Select(parameter => Units.For(Active).Show(parameter, Active).Brief),
    ];

    public void Clear()
    {
        Link.Clear();
        Follow(Message.Clear);
    }

    public void SetParameters(ParameterFile changes)
    {
        ParameterSet wanted = changes.Over(Active);
        Refresh();
        bool stopsHil = Mode == Mode.Stream && NeedsRestart(wanted);
        bool resume = stopsHil && Status.Flags.Armed;
        try
        {
            if (stopsHil)
            {
                // Nothing is stopped for a set that could not run.
                _ = Validation.Refusal(wanted) is { } reason ? throw new InputException(reason) : CircuitOf(Grid, wanted);
            }

            if (resume)
            {
                Link.Stop();
            }

            Link.SetParameters(changes.ChangesTo(Active));
        }
        catch (InputException refusal)
        {
            throw new InputException(Units.Explain(refusal.Message, wanted), refusal);
        }

        if (Adopt(wanted) && resume)
        {
            Link.Arm(Mode.Stream);
        }
    }

    /// <summary>Catches up with what another program has done to the device through the bench.</summary>
    public void Follow(Message done)
    {
        if (done == Message.Clear && Mode == Mode.Stream)
        {
            Open(Mode.Stream);
        }
        else if (done is Message.SetParameters or Message.SaveParameters or Message.Acknowledge)
        {
            BootFault = Link.BootFault();
            Saved = Link.GetParameters(saved: true);
            Adopt(Link.GetParameters());
        }

        Refresh();
    }

    public void Save()
    {
        Link.SaveParameters();
        Follow(Message.SaveParameters);
    }

    public void Acknowledge()
    {
        Link.Acknowledge();
        Follow(Message.Acknowledge);
    }

    public void SetGrid(GridSettings grid)
    {
        grid = grid with { Hardware = Grid.Hardware };
        _ = grid.With(Active);
        if (Mode == Mode.Stream)
        {
            Link.LoadPlant(CircuitOf(grid, Active).ToWords());
        }

        Grid = grid;
        if (_noPlant is not null)
        {
            Open(Mode.Stream);
        }

        PublishSettings();
    }

    /// <summary>Lets another part drive the link in place of the stream, which then starts again.</summary>
    public void Lend(Action use)
    {
        _stream?.Dispose();
        use();
        Open(Mode);
    }

    /// <summary>Leaves the converter stopped, and the device out of HIL.</summary>
    public void Leave()
    {
        Link.Stop();
        Link.Open(Mode.Power, 0);
    }

    public void Dispose() => Link.Dispose();

    private static Circuit CircuitOf(GridSettings grid, ParameterSet set)
    {
        Scenario scenario = grid.With(set);
        return new Circuit(scenario, scenario.Line);
    }

    /// <summary>In HIL a new rating also moves what the converter file gives in volts.</summary>
    private bool NeedsRestart(ParameterSet set) => Validation.RefusalWhileArmed(Active, set) is not null
        || (Mode == Mode.Stream && Grid.Hardware.Length > 0 && Bases.Of(set) != Bases.Of(Active));

    /// <summary>Takes note of the device's new set. Returns whether that made the stream start again.</summary>
    private bool Adopt(ParameterSet set)
    {
        bool reopen = NeedsRestart(set);
        Active = set;

        // Opening HIL again would clear its trip, so that waits for the user.
        if (reopen && (Mode == Mode.Power || Link.Status().Flags.State != ConverterState.Tripped))
        {
            Open(Mode);
            return true;
        }

        PublishSettings();
        return false;
    }

    private void Open(Mode mode)
    {
        int rowEvery = (int)Math.Round(RowPeriodS / Active.StepS);
        Link.Open(mode, rowEvery);
        _stream?.Dispose();
        _rows.Restart(rowEvery * Active.StepS, Active.Number(Parameters.NominalHz));
        (Mode, _stream, _source, _noPlant) = (mode, new StreamSession(Link, _rows.Add), null, null);
        try
        {
            if (mode == Mode.Stream)
            {
                Link.LoadPlant(CircuitOf(Grid, Active).ToWords());
                _source = new LiveGrid(Grid.With(Active));
            }
        }
        catch (InputException error)
        {
            // The page must still work, or the user could not mend the filter.
            _noPlant = error.Message;
        }

        _scope.Restart(this);
        PublishSettings();
        Refresh();
        _streamStartMs = FrameChannel.NowMs;
    }

    /// <summary>The sample up to which the source is due.</summary>
    private long Due(StreamSession stream)
    {
        double stepS = Active.StepS;
        long end = stream.Used + (long)(LeadS / stepS);
        if (Link.Identity.Board != Board.Virtual)
        {
            return end;
        }

        // A board has a timer, but a virtual device steps as fast as it is fed. Time lost to a long pause stays lost.
        double now = FrameChannel.NowMs;
        _streamStartMs = Math.Max(_streamStartMs, now - (1000 * ((stream.Added * stepS) + (4 * LeadS))));
        return Math.Min(end, (long)((((now - _streamStartMs) / 1000) + LeadS) / stepS));
    }

    private void PublishSettings()
    {
        WeakProtections = Protections.Weak(Link, Active);
        _audience.Publish("settings", Settings.Of(this));
    }
}
