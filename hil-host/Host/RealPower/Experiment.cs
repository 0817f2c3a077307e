using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.RealPower;

/// <summary>
/// One test with real power: it arms, lets the converter come to rest, cues the source, waits for the event, records to the
/// test's end, and stops. A source obeys when it will, so the test's clock is set by the event as it is seen.
/// </summary>
internal sealed class Experiment : IDisposable
{
    /// <summary>When a simulated converter starts to switch. A real one's start is put there on the test's clock.</summary>
    private const double StartS = 0.25;

    /// <summary>Beyond the device's own limits on the wait for its filter to discharge, and for a lock.</summary>
    private const double LongestStartS = 20;

    /// <summary>From one look at the voltage to the next. This much is also kept before the start, and after a trip.</summary>
    private const double LookS = 0.1;

    /// <summary>The mains stay this near to their frequency.</summary>
    private const double WanderHz = 0.2;

    private readonly Lab _lab;
    private readonly Watch _watch;
    private readonly Queue<Change> _changes;
    private readonly List<string> _warnings = [];
    private PowerTest _test;
    private SourceProcess? _source;
    private ParameterSet _expected;

    /// <summary>The log's time at which the scenario's is 0.</summary>
    private double _zeroS;

    private double _cueS = double.PositiveInfinity;
    private double? _onsetS;
    private double? _exitS;
    private double? _endS;
    private double _restS = double.PositiveInfinity;
    private bool _mustBeArmed;

    private Experiment(Lab lab, PowerTest test, Watch watch)
    {
        (_lab, _test, _watch, _expected) = (lab, test, watch, test.Scenario.Control);
        _changes = new Queue<Change>(test.Test.Plan.Changes);
    }

    private double NowS => _watch.Log.TimeS;

    private ConverterFlags Flags => _watch.Log.Flags;

    private bool Tripped => Flags.State == ConverterState.Tripped;

    private bool SourceBusy => _source is not null && _exitS is null;

    /// <summary>
    /// Returns with the gates off, or with a lost link and the device's own timeout running. It leaves the test's parameters on
    /// the device. It throws if the gates never came on. <paramref name="found"/> is the source as it was before the first test,
    /// or null if a contactor hides it.
    /// </summary>
    public static Trial Run(Lab lab, PowerTest test, GridReading? found, string tablePath)
    {
        ClearGridTrip(lab.Link);
        lab.Link.SetParameters(test.Scenario.Control);
        using var watch = new Watch(lab, test.Scenario.Control, test.Scenario[Keys.GridFrequency]);
        using var experiment = new Experiment(lab, test, watch);
        if (found is not null)
        {
            experiment.AwaitSteadySource(found);
        }

        return experiment.Conduct(tablePath, hidden: found is null);
    }

    /// <summary>Ends the source command.</summary>
    public void Dispose()
    {
        _source?.Dispose();
        _source = null;
    }

    /// <summary>An earlier test's trip on the grid's voltage or frequency was its answer. Any other needs a person.</summary>
    private static void ClearGridTrip(DeviceLink link)
    {
        Trip trip = link.Status().Flags.Trip;
        if (trip is Trip.Undervoltage or Trip.Overvoltage or Trip.Frequency)
        {
            link.Clear();
        }
        else if (trip != Trip.None)
        {
            throw new TestEndedException(
                $"The converter has tripped on {Names.Words(trip)}, so it is not armed again. `dcvoc scope --last-trip` shows " +
                "why, and `dcvoc stop --clear` clears it.");
        }
    }

    /// <summary>The source must be as it was found, or as a table leaves it. The last test may have left it elsewhere.</summary>
    private void AwaitSteadySource(GridReading found)
    {
        GridReading tabled = found with { PositivePu = _test.Scenario[Keys.GridVoltage], NegativePu = 0 };
        bool Unfit(GridReading now) =>
            (now.Departs(found, false) && now.Departs(tabled, false)) || Math.Abs(now.Hz - found.Hz) > WanderHz;
        for (GridReading now; Unfit(now = _watch.Read()); Pass(LookS))
        {
            if (NowS > _lab.TimeoutS)
            {
                Bases bases = _test.Scenario.Bases;
                throw new TestEndedException(
                    $"Not armed: the source was steady at {found.Text(bases)}, and is now at {now.Text(bases)}.");
            }
        }
    }

    private Trial Conduct(string tablePath, bool hidden)
    {
        Exception? ending = null;
        try
        {
            Start();
            if (hidden)
            {
                MeetSource(tablePath);
            }

            if (_test.Table is { } table)
            {
                Play(table, tablePath);
            }
            else
            {
                Follow(_test.Scenario.DurationS);
            }

            Finish();
        }
        catch (Exception error)
            when (error is TestEndedException or LinkException or OperationCanceledException or InputException)
        {
            ending = error;
        }
        finally
        {
            _lab.Owner.StopNow();
        }

        // The gates came first: this can take seconds.
        Dispose();
        ending = Confirmed(ending);
        double onS = _watch.Log.OnS ?? throw ending!;

        // Before the start, and after a trip, an open contactor leaves the sensors with the filter's charge.
        double endS = Math.Min(_endS ?? NowS, (hidden ? _watch.Log.OffS + Trial.AfterOffS : null) ?? NowS);
        return new Trial(_test, _watch.Log, (Math.Max(0, onS - LookS), _restS, endS), _warnings, ending, _lab.Origin);
    }

    /// <summary>The ending, with what is known of the gates. They are said to be off only if the device says so.</summary>
    private Exception? Confirmed(Exception? ending)
    {
        string source = double.IsFinite(_cueS) ? " Check that the source is at its steady state." : "";
        string why = ending is null ? "" : ending is OperationCanceledException ? "Interrupted. " : $"{ending.Message} ";
        try
        {
            if (ending is not LinkException)
            {
                _lab.Link.Stop();
                return ending is null ? null : new TestEndedException($"{why}The gates are off.{source}");
            }
        }
        catch (LinkException error)
        {
            why += $"{error.Message} ";
        }

        return new LinkException($"{why}A stop was sent. If it did not arrive, the device turns its gates off within " +
            $"{_test.Scenario[Parameters.LinkTimeout]} s ({Parameters.LinkTimeout.Key}).{source}");
    }

    private void Start()
    {
        Pass(0);
        _lab.Owner.Arm();
        double armedS = NowS;
        Until(() => Flags.Armed || Tripped || NowS > armedS + LongestStartS);
        _mustBeArmed = true;
        Until(() => _watch.Log.OnS is not null || Tripped || NowS > armedS + LongestStartS);
        if (!Flags.Switching)
        {
            throw new TestEndedException(Tripped
                ? $"The converter tripped on {Names.Words(Flags.Trip)} as it started."
                : $"The converter had not started {LongestStartS} s after it was armed.");
        }

        double firstS = _test.Scenario.Events.Select(e => e[GridEvent.At]).Append(MeasuredTest.LeadInS).Min();
        _zeroS = _watch.Log.OnS!.Value - StartS + (MeasuredTest.LeadInS - firstS);
        _restS = _zeroS + firstS - GridReading.WindowS;
    }

    /// <summary>A source behind a contactor shows as the converter synchronises. A person has the table by then.</summary>
    private void MeetSource(string tablePath)
    {
        double onS = _watch.Log.OnS!.Value;
        GridReading grid = GridReading.Of(_watch.Log, _test.Scenario[Parameters.NominalHz], onS - LookS, onS);
        if (grid.Live && _lab.Command is not null && _test.At(grid) is { Table: { } table } fitted)
        {
            _test = fitted;
            AtomicFile.WriteText(tablePath, table.ToCsv());
        }

        if (_test.Misfit(grid, far: true) is { } refusal)
        {
            StopSoftly();
            throw new TestEndedException(refusal);
        }

        _warnings.AddRange(new[] { _test.Misfit(grid, far: false) }.OfType<string>());
    }

    private void Play(SourceTable table, string tablePath)
    {
        Follow(table.FirstEventS);
        GridReading before = _watch.Read();
        if (Tripped)
        {
            throw new TestEndedException($"The converter tripped on {Names.Words(Flags.Trip)} before the event was asked for.");
        }

        _cueS = NowS;
        _source = _lab.Command is null ? null : new SourceProcess(_lab.Command, tablePath, _lab.Link.Channel.Name, _lab.Tell);
        _lab.Tell(_source is null ? $"PLAY THE TABLE NOW, within {_lab.TimeoutS} s." : "Running the source command.");
        double seenPu = AwaitOnset(before);
        _zeroS = _onsetS!.Value - table.FirstEventS;
        bool single = _test.Scenario.Events.Where(SourceTable.Plays).ToList() is [{ Kind: not EventKind.Frequency }];
        while (NowS - _zeroS < _test.Scenario.DurationS)
        {
            Follow(Math.Min(NowS - _zeroS + LookS, _test.Scenario.DurationS));

            // A source may glitch as it gets ready. A far larger change after that is the event itself.
            if (single && Flags.Switching && GridReading.Of(_watch.Log, before.Hz) is var now
                && now.ChangePu(before) > 3 * seenPu)
            {
                (seenPu, _onsetS, _zeroS) = (now.ChangePu(before), now.AtS, now.AtS - table.FirstEventS);
            }
        }

        // A command that waits for its source knows best when the table is over.
        if (!table.Lasts)
        {
            double tailS = _test.Scenario.DurationS - table.FirstEventS - (table.DurationS - SourceTable.SteadyS);
            Until(() => !SourceBusy && !(NowS < _exitS + tailS));
        }
    }

    /// <summary>Returns the size of the change that was seen.</summary>
    private double AwaitOnset(GridReading before)
    {
        bool frequency = _test.Scenario.Events.Any(e => e.Kind == EventKind.Frequency);
        while (SourceBusy || NowS < (_exitS ?? _cueS) + _lab.TimeoutS)
        {
            Pass(LookS);
            if (GridReading.Of(_watch.Log, before.Hz) is var now && now.AtS > _cueS && now.Departs(before, frequency))
            {
                _onsetS = now.AtS;
                return now.ChangePu(before);
            }
        }

        StopSoftly();
        throw new TestEndedException($"The source played nothing within {_lab.TimeoutS} s" +
            $"{(_source is null ? "" : " of its command's end")}. If it is only slow, raise --source-timeout.");
    }

    /// <summary>Stops, and then lets the source finish its table.</summary>
    private void Finish()
    {
        StopSoftly();
        Until(() => !SourceBusy && !(NowS < _onsetS + _test.Table?.DurationS));
        if (ParameterFile.Differences(_expected, _lab.Link.GetParameters()) is [var missed, ..])
        {
            throw new TestEndedException($"The device did not take the step of {missed.Key}.");
        }
    }

    private void StopSoftly()
    {
        (_endS, _mustBeArmed) = (NowS, false);
        bool tripped = Tripped;
        _lab.Link.StopSoftly(_ => Poll());
        if (!tripped && _lab.Link.Status().Flags.Trip is not Trip.None and var trip)
        {
            Pass(LookS);
            _endS = NowS;
            throw new TestEndedException($"The converter tripped on {Names.Words(trip)} as it stopped.");
        }
    }

    /// <summary>Goes on to this time of the scenario. A trip ends that early, unless the source is playing.</summary>
    private void Follow(double untilS)
    {
        while (NowS - _zeroS < untilS)
        {
            Poll();
            if (Tripped && _onsetS is null)
            {
                Pass(LookS);
                return;
            }

            double dueS = Math.Min(NowS - _zeroS, untilS - GridSource.Slack);
            while (_changes.TryPeek(out Change? next) && next.Step * _test.Test.Plan.StepS <= dueS)
            {
                Apply(_changes.Dequeue());
            }
        }
    }

    private void Apply(Change change)
    {
        if (change.StopSoftly is { } softly)
        {
            _mustBeArmed = false;
            _lab.Link.Request(softly ? Message.StopSoftly : Message.Stop);
        }

        if (change.Control is { } control)
        {
            // A board's supervisor may take longer than the device keeps its rows, so its reply is not awaited.
            Frame request = _lab.Link.Channel.Begin(Message.SetParameters);
            control.Write(request, Parameters.PRef);
            control.Write(request, Parameters.QRef);
            _lab.Link.Channel.Post();
            _expected = control;
        }
    }

    private void Pass(double seconds)
    {
        double untilS = NowS + seconds;
        Until(() => NowS >= untilS);
    }

    private void Until(Func<bool> done)
    {
        do
        {
            Poll();
        }
        while (!done());
    }

    private void Poll()
    {
        _watch.Poll();
        if (_lab.Cancel.IsCancellationRequested || _lab.Owner.Signalled)
        {
            throw new OperationCanceledException();
        }

        if (_lab.Holder.Stopped)
        {
            // A guest's ordinary stop gets the time for its ramp.
            _lab.Link.StopSoftly();
        }

        _exitS ??= _source?.Ended == true ? NowS : null;
        double allowedS = (_test.Table?.DurationS ?? 0) + _lab.TimeoutS;
        string? why = _lab.Holder.Stopped || (_mustBeArmed && Flags.State == ConverterState.Idle)
            ? "The converter was stopped from outside."
            : _source?.Failure is { } failure ? $"The source command {failure}."
            : SourceBusy && NowS > (_onsetS ?? _cueS) + allowedS
                ? $"The source command hangs: it had not ended {allowedS:0.#} s after " +
                    $"{(_onsetS is null ? "its start" : "the event began")}. If it is only slow, raise --source-timeout."
            : null;
        if (why is not null)
        {
            throw new TestEndedException(why);
        }
    }
}
