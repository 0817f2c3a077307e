using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>
/// The source voltage of a stream that has no end, with events added as it runs. Each starts at a positive peak of
/// phase a, so the phase never steps by accident and two captures of the same event lie on each other.
/// </summary>
internal sealed class LiveGrid
{
    /// <summary>How long a recording's last level is held before the healthy grid returns.</summary>
    private const double HoldS = 0.5;

    private readonly Scenario _healthy;
    private readonly double _stepS;
    private readonly double _hz;
    private Piece _piece;
    private Piece? _next;
    private double _timeS;
    private double _waitedS;
    private Complex _last;

    public LiveGrid(Scenario healthy)
    {
        _healthy = healthy;
        _stepS = healthy.Control.StepS;
        _hz = healthy[Keys.GridFrequency];
        _piece = Healthy();
    }

    /// <summary>What is happening to the source now, or null.</summary>
    public string? Activity => _next is not null ? _next.Name : _timeS < _piece.EndS ? _piece.Name : null;

    /// <summary>Starts an event, given by the keys of a scenario's. It ends the one before.</summary>
    public void Fire(IReadOnlyDictionary<string, string> keys)
    {
        Scenario scenario = _healthy.With(keys.Append(new(GridEvent.At.Key, "0"))
            .Select(key => new TomlEntry($"event.1.{key.Key}", key.Value, "The grid")));
        GridEvent fired = scenario.Events[0];
        if (fired.Kind >= EventKind.Impedance)
        {
            throw new InputException($"The source has no {fired.Name} event: change the line or the set point itself.");
        }

        // After a lasting jump the grid is as healthy as before.
        double endS = fired.Kind == EventKind.PhaseJump && !fired.Has(GridEvent.Duration) ? HoldS : fired.DurationS;
        _next = new Piece(fired.Name, new GridSource(scenario).At, 0, endS, Returns: false);
    }

    public void Play(GridProfile profile)
    {
        if (Math.Abs(profile.FrequencyHz - _hz) > 5)
        {
            throw new InputException(
                $"The recording is of a {profile.FrequencyHz:F0} Hz grid. Set control.nominal_hz to match: it is {_hz} Hz.");
        }

        // Before its start a recording is a steady wave: enter that where its phase is zero.
        double cycleS = 1 / profile.FrequencyHz;
        double startS = -cycleS * (2 + (profile.At(-2 * cycleS).Phase / Math.Tau));
        _next = new Piece("recording", profile.At, startS, profile.DurationS + HoldS, Returns: true);
    }

    public void Restore() => _next = Healthy();

    /// <summary>The next step's sample.</summary>
    public Complex Next()
    {
        _timeS += _stepS;
        Complex value = _piece.At(_timeS);
        if (_piece.Returns && _timeS > _piece.EndS)
        {
            _next ??= Healthy();
        }

        if (_next is not null)
        {
            // A dead source has no peak to wait for.
            _waitedS += _stepS;
            bool peak = _last.Imaginary < 0 && value.Imaginary >= 0 && value.Real > 0;
            if (peak || _waitedS * _hz > 2)
            {
                _timeS = _next.StartS + (peak ? _stepS * value.Imaginary / (value.Imaginary - _last.Imaginary) : 0);
                (_piece, _next, _waitedS) = (_next, null, 0);
                value = _piece.At(_timeS);
            }
        }

        return _last = value;
    }

    private Piece Healthy() => new(null, new GridSource(_healthy).At, 0, 0, Returns: false);

    /// <summary>A source on its own clock. If it <paramref name="Returns"/>, the healthy grid follows its end.</summary>
    private sealed record Piece(string? Name, Func<double, Complex> At, double StartS, double EndS, bool Returns);
}
