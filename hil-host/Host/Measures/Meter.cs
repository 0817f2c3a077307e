using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>Takes the figures of a run as it goes, in memory that does not grow with its length.</summary>
internal sealed class Meter : ISampleSink
{
    private const int MostStateChanges = 24;

    private readonly TestPlan _plan;
    private readonly int _converter;
    private readonly Moments _moments;
    private readonly Window _before;
    private readonly (Occurrence When, Window Window)[] _inEvents;
    private readonly Window _final;
    private readonly PhasePeakMeter _phasePeaks;
    private readonly List<StateChange> _states = [];
    private Sample _last;
    private double? _runningAt;
    private double? _tripAt;
    private double _peak;
    private double _lowestSquare = double.PositiveInfinity;
    private double _highestSquare;
    private double _mostReactive = double.NegativeInfinity;
    private double _ridingS;
    private double _lowestDc = double.PositiveInfinity;
    private double _highestDc;

    public Meter(TestPlan plan, int converter = 0)
    {
        _plan = plan;
        _converter = converter;
        _moments = new Moments(plan);
        _before = new Window(_moments.BeforeS - Moments.WindowS, _moments.BeforeS);
        _inEvents = [.. _moments.Later.Prepend(_moments.Event).Select(e => (e, new Window(e.InEventFromS, e.EndS)))];
        _final = new Window(_moments.FinalFromS, double.PositiveInfinity);
        _phasePeaks = new PhasePeakMeter(_moments.Event.StartS + (PhasePeaks.AfterCycles / plan.NominalHz), _moments.Event.EndS);
    }

    public void Add(in Sample sample)
    {
        _before.Offer(sample);
        foreach ((_, Window window) in _inEvents)
        {
            window.Offer(sample);
        }

        _final.Offer(sample);
        _phasePeaks.Offer(sample);
        _peak = double.MaxNative(_peak, sample.PeakCurrent);
        ConverterState state = sample.Flags.State;
        if (state != _last.Flags.State)
        {
            _runningAt ??= sample.Flags.Switching ? sample.TimeS : null;
            _tripAt ??= state == ConverterState.Tripped ? sample.TimeS : null;
            if (_states.Count < MostStateChanges || state == ConverterState.Tripped)
            {
                _states.Add(new StateChange(Math.Round(sample.TimeS, 6), state));
            }
        }

        if (sample.Flags.Switching)
        {
            double square = (sample.U.Real * sample.U.Real) + (sample.U.Imaginary * sample.U.Imaginary);
            _lowestSquare = double.MinNative(_lowestSquare, square);
            _highestSquare = double.MaxNative(_highestSquare, square);
            _mostReactive = double.MaxNative(_mostReactive, sample.Power.Imaginary);
            _lowestDc = double.MinNative(_lowestDc, sample.DcPu);
            _highestDc = double.MaxNative(_highestDc, sample.DcPu);
            _ridingS += state == ConverterState.RidingThrough ? sample.TimeS - _last.TimeS : 0;
        }

        _last = sample;
    }

    public Figures Read()
    {
        Scenario own = _plan.Converters[_converter];
        var frame = new PhasorFrame(_plan, _before, _final);
        List<Complex> Phasors(Window window, bool judged) => judged && !_plan.Recorded ? frame.Phasors(window) : [];

        // A measurement may begin with the converter long since at work.
        bool atWork = _plan.Measured && _runningAt == 0;
        List<Complex> before = Phasors(_before, Lasts(0, _before.ToS, atWork ? Moments.WindowS : Moments.RestS));
        bool rested = atWork && _moments.All.Count == 0
            ? Lasts(0, _plan.EndS, Moments.WindowS)
            : Lasts(Math.Max(_moments.LastChangeS, _runningAt ?? 0), _plan.EndS, Moments.RestS);
        List<Complex> final = Phasors(_final, rested);
        EventFigures[] events =
        [
            .. _inEvents.Select(e => new EventFigures(
                e.When.StartS, frame.Levels(e.Window),
                Movement(Phasors(e.Window, Lasts(e.When.StartS, e.When.EndS, 2 * Moments.WindowS))),
                frame.Sequences(e.Window, own[Parameters.KNegative]))),
        ];

        // A frequency event leaves the source at another angle, which the frame follows.
        double? apart = before.Count > 0 ? final.Max(phasor => (double?)(phasor - before[^1]).Magnitude) : null;

        // A measurement has no second run for what lasts. Back where it was, it has recovered, and otherwise that is not known.
        bool back = _plan.Measured && _moments.Event.IsFault && !_moments.All.Any(e => e.IsFault && _moments.Lasts(e))
            && Tolerances.Of(_plan.Scenario).Steady(apart) == true;
        double? recovery = back || !_moments.All.Any(_moments.Lasts) ? apart : null;
        bool ran = _runningAt is not null;
        return new Figures(
            Math.Round(_last.TimeS, 6), _runningAt, _last.Flags.Trip, _tripAt, _peak,
            ran ? Math.Sqrt(_lowestSquare) : null, ran ? Math.Sqrt(_highestSquare) : null, ran ? _mostReactive : null, _ridingS,
            frame.Levels(_before), events[0].Levels, frame.Levels(_final),
            Movement(before), events[0].MovementPu, Movement(final), recovery, _states)
        {
            SequencesInEvent = events[0].Sequences,
            Dc = _lowestDc <= _highestDc && own.HasDcLink
                ? new DcLevels(_lowestDc, _highestDc, _before.DcPu, _inEvents[0].Window.DcPu, _final.DcPu)
                : null,
            PhasePeaksInEvent = _phasePeaks.Peaks,
            LaterEvents = events[1..],
            Ending = final.Count == 0 ? null : _plan.Scenario.IslandedAt(_final.FromS) ? frame.Phasors(_final, true) : final,
        };
    }

    /// <summary>To within a sample, since the run's end is rounded to one.</summary>
    private bool Lasts(double fromS, double toS, double leastS) => toS - fromS > leastS - (_plan.SampleEvery * _plan.StepS);

    private static double? Movement(List<Complex> phasors) =>
        phasors.Count == 0 ? null : phasors.Max(phasor => (phasor - phasors[^1]).Magnitude);
}
