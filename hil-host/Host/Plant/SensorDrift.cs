using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>Sensors whose gain and offset move in a straight line, from sound to where the scenario says.</summary>
internal sealed class SensorDrift
{
    private readonly int[] _sensors;
    private readonly double _gain;
    private readonly double _offset;
    private readonly double _perStep;
    private double _done;

    private SensorDrift(Scenario scenario)
    {
        _sensors = StageKeys.Drifting(scenario);
        _gain = scenario[StageKeys.DriftGain];
        _offset = scenario[StageKeys.DriftOffset];
        _perStep = scenario.Control.StepS / Math.Max(scenario[StageKeys.DriftTime], scenario.Control.StepS);
    }

    /// <summary>Null if none drifts. A drift of the same sensors that is under way goes on.</summary>
    public static SensorDrift? Of(Scenario scenario, SensorDrift? before) => scenario[StageKeys.Drift] == 0
        ? null
        : new(scenario) { _done = before?._sensors.SequenceEqual(StageKeys.Drifting(scenario)) == true ? before._done : 0 };

    /// <summary>Takes one step, and changes what each sensor feels, in counts, to what it puts out.</summary>
    public void Apply(double[] counts)
    {
        _done = Math.Min(1, _done + _perStep);
        foreach (int sensor in _sensors)
        {
            counts[sensor] += _done * (((_gain - 1) * counts[sensor]) + _offset);
        }
    }
}
