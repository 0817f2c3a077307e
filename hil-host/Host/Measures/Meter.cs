using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Measures;

/// <summary>Takes the figures of a run as it goes, in memory that does not grow with its length.</summary>
internal sealed class Meter : ISampleSink
{
    private const int MostStateChanges = 24;

    private readonly TestPlan _plan;
    private readonly int _converter;
    private readonly Window _before;
    private readonly Window _inEvent;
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
        var moments = Moments.Of(plan);
        _before = new Window(moments.EventStartS - Moments.WindowS, moments.EventStartS);
        _inEvent = new Window(moments.InEventFromS, moments.EventEndS);
        _final = new Window(plan.EndS - Moments.WindowS, double.PositiveInfinity);
        _phasePeaks = new PhasePeakMeter(moments.EventStartS + (PhasePeaks.AfterCycles / plan.NominalHz), moments.EventEndS);
    }

    public void Add(in Sample sample)
    {
        _before.Offer(sample);
        _inEvent.Offer(sample);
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
        Scenario scenario = _plan.Scenario;
        var source = new GridSource(scenario);

        double Cycle(Window window) => 1 / (source.FrequencyAt(window.FromS) * _plan.SampleEvery * _plan.StepS);

        // An island and a recording have a frequency of their own.
        Complex[] Rotors(Window window)
        {
            Complex[] rotors = [.. window.Samples.Select(s => source.RotorAt(s.TimeS))];
            return (_plan.Recorded || scenario.IslandedAt(window.FromS)) && rotors.Length >= 2 * Cycle(window)
                ? Fundamental.Following([.. window.Samples.Select(s => s.U)], rotors)
                : rotors;
        }

        // Where the waveform carries ripple by design, phasors are taken over a cycle. Elsewhere nothing is smoothed.
        List<Complex> Phasors(Window window, bool judged) =>
            judged && !_plan.Recorded ? window.Phasors(Rotors(window), PositiveSequence.Ripples(_plan) ? Cycle(window) : 1) : [];

        double lastEdge = scenario.Edges(_ => true).Where(time => time < _plan.EndS).Append(_runningAt ?? 0).Max();
        List<Complex> before = Phasors(_before, Lasts(0, _before.ToS, Moments.RestS));
        List<Complex> inEvent = Phasors(_inEvent, Lasts(_before.ToS, _inEvent.ToS, 2 * Moments.WindowS));
        List<Complex> final = Phasors(_final, Lasts(lastEdge, _plan.EndS, Moments.RestS));
        bool over = _plan.Disturbances.All(span => span.EndS < _plan.EndS) && before.Count > 0 && final.Count > 0;

        // A frequency event leaves the source at another angle, which the rotor follows.
        double? recovery = over ? final.Max(phasor => (phasor - before[^1]).Magnitude) : null;
        bool ran = _runningAt is not null;
        return new Figures(
            Math.Round(_last.TimeS, 6), _runningAt, _last.Flags.Trip, _tripAt, _peak,
            ran ? Math.Sqrt(_lowestSquare) : null, ran ? Math.Sqrt(_highestSquare) : null, ran ? _mostReactive : null, _ridingS,
            _before.Levels, _inEvent.Levels, _final.Levels,
            Movement(before), Movement(inEvent), Movement(final), recovery, _states)
        {
            // In under half a cycle the two sequences look alike.
            SequencesInEvent = _inEvent.Samples.Count >= Cycle(_inEvent) / 2
                ? _inEvent.Sequences(Rotors(_inEvent), _plan.Converters[_converter][Parameters.KNegative])
                : null,
            Dc = _lowestDc <= _highestDc && _plan.Converters[_converter].HasDcLink
                ? new DcLevels(_lowestDc, _highestDc, _before.DcPu, _inEvent.DcPu, _final.DcPu)
                : null,
            PhasePeaksInEvent = _phasePeaks.Peaks,
        };
    }

    /// <summary>To within a sample, since the run's end is rounded to one.</summary>
    private bool Lasts(double fromS, double toS, double leastS) => toS - fromS > leastS - (_plan.SampleEvery * _plan.StepS);

    private static double? Movement(List<Complex> phasors) =>
        phasors.Count == 0 ? null : phasors.Max(phasor => (phasor - phasors[^1]).Magnitude);
}
