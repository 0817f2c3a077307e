using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using MathNet.Numerics.Distributions;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The sensors, their wiring and the ADC. They are as the scenario's sensor keys describe them, except where its stage
/// keys say otherwise.
/// </summary>
internal sealed class Sensors
{
    private const double FullScale = 32768;

    private static readonly Parameter[] s_flaws =
    [
        StageKeys.Noise, StageKeys.GainError, StageKeys.Offset,
        StageKeys.VoltageSensors, StageKeys.CurrentSensors, StageKeys.DcSensor, StageKeys.Drift, .. StageKeys.Inputs,
    ];

    /// <summary>What each sensor feels, in counts, and what it puts out, which differs if it is faulty.</summary>
    private readonly double[] _felt = new double[Adc.Count];
    private readonly double[] _output = new double[Adc.Count];
    private readonly double[] _inputs = new double[Adc.Inputs];
    private readonly Random _random;
    private readonly double[] _draws;
    private readonly Wire[] _sound = new Wire[Adc.Inputs];
    private readonly Wire[] _miswired = new Wire[Adc.Inputs];
    private SensorFault[] _faults = [];
    private SensorDrift? _drift;
    private double _voltageCounts;
    private double _currentCounts;
    private double _dcCounts;
    private double _noise;
    private long _faultStep;
    private long _step;
    private bool _ideal;
    private bool _lineToLine;

    /// <summary>Whether there is an output yet for a frozen sensor to hold.</summary>
    private bool _held;

    public Sensors(Scenario scenario)
    {
        _random = new Random((int)scenario[StageKeys.Seed]);
        _draws = [.. Enumerable.Range(0, Adc.Count + Adc.Inputs).Select(_ => (2 * _random.NextDouble()) - 1)];
        Change(scenario);
    }

    /// <summary>Takes another scenario's keys. The time goes on, and a frozen sensor stays where it is.</summary>
    public void Change(Scenario scenario)
    {
        _voltageCounts = FullScale / scenario[Parameters.VoltageScale];
        _currentCounts = FullScale / scenario[Parameters.CurrentScale];
        _dcCounts = FullScale / scenario[Parameters.DcScale];
        _noise = scenario[StageKeys.Noise];
        _faultStep = (long)Math.Round(scenario[StageKeys.At] / scenario.Control.StepS);
        _faults =
        [
            (SensorFault)scenario[StageKeys.VoltageSensors], (SensorFault)scenario[StageKeys.CurrentSensors],
            (SensorFault)scenario[StageKeys.DcSensor],
        ];
        _drift = SensorDrift.Of(scenario, _drift);
        ParameterSet set = scenario.Control;
        _lineToLine = set.Index(Parameters.LineToLine) != 0;
        for (int input = 0; input < Adc.Inputs; input++)
        {
            double offset = scenario[StageKeys.Offset] * _draws[Adc.Count + input];
            Wire To(int sensor, int sign) => new(
                sensor, sign * (1 + (scenario[StageKeys.GainError] * _draws[sensor])) / scenario[Parameters.SensorGain[sensor]],
                offset + scenario[Parameters.SensorOffset[sensor]]);

            int described = Array.FindIndex(Parameters.SensorInput, key => set.Index(key) == input + 1);
            double heat = set.Index(Parameters.TemperatureInput) == input + 1
                ? Sensing.HeatCounts(set, scenario[StageKeys.Temperature])
                : 0;
            _sound[input] = described >= 0 ? To(described, 1) : new Wire(0, 0, offset + heat);
            int choice = (int)scenario[StageKeys.Inputs[input]];
            int wired = choice - StageKeys.Unconnected - 1;
            _miswired[input] = choice == StageKeys.AsSet ? _sound[input]
                : choice == StageKeys.Unconnected ? new Wire(0, 0, offset)
                : To(wired % Adc.Count, wired < Adc.Count ? 1 : -1);
        }

        _ideal = Sensing.IsStandard(set) && !StageKeys.Awkward(scenario).Intersect(s_flaws).Any();
    }

    /// <summary>One conversion, of the terminal voltage, the bridge current and the DC voltage. Call it once a step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Convert(Complex voltage, Complex current, double dcPu, short[] adc)
    {
        (double ua, double ub, double uc) = SpaceVector.Phases(SpaceVector.Scaled(voltage, _voltageCounts));
        (double ia, double ib, double ic) = SpaceVector.Phases(SpaceVector.Scaled(current, _currentCounts));
        double dc = dcPu * _dcCounts;
        if (_ideal)
        {
            Count(Vector256.Create(ua, ub, uc, ia), Vector256.Create(ib, ic, dc, 0), adc);
        }
        else
        {
            (_felt[0], _felt[1], _felt[2]) = _lineToLine ? (ua - ub, ub - uc, uc - ua) : (ua, ub, uc);
            (_felt[3], _felt[4], _felt[5], _felt[6]) = (ia, ib, ic, dc);
            ConvertFelt(adc);
        }

        _step++;
    }

    /// <summary>The ADC: its eight inputs, clipped and rounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Count(Vector256<double> first, Vector256<double> second, short[] adc)
    {
        Vector256<float> whole = Vector256.Narrow(Vector256.Round(first), Vector256.Round(second));
        Vector256<int> counts = Vector256.ConvertToInt32Native(
            Vector256.ClampNative(whole, Vector256.Create<float>(short.MinValue), Vector256.Create<float>(short.MaxValue)));
        Vector128.Narrow(counts.GetLower(), counts.GetUpper()).CopyTo(adc);
    }

    private void ConvertFelt(short[] adc)
    {
        bool faulty = _step >= _faultStep;
        if (faulty)
        {
            _drift?.Apply(_felt);
        }

        for (int sensor = 0; sensor < Adc.Count; sensor++)
        {
            (int set, int phase) = Math.DivRem(sensor, 3);
            _output[sensor] = (faulty ? _faults[set] : SensorFault.Ok) switch
            {
                SensorFault.Dead => 0,
                SensorFault.Frozen when _held => _output[sensor],
                SensorFault.Reversed => -_felt[sensor],
                SensorFault.Swapped => _felt[(3 * set) + ((3 - phase) % 3)],
                _ => _felt[sensor],
            };
        }

        _held = true;
        for (int input = 0; input < _inputs.Length; input++)
        {
            Wire wire = (faulty ? _miswired : _sound)[input];
            double noise = _noise == 0 ? 0 : Normal.Sample(_random, 0, _noise);
            _inputs[input] = (_output[wire.Sensor] * wire.Gain) + wire.Offset + noise;
        }

        Count(Vector256.Create(_inputs), Vector256.Create(_inputs, 4), adc);
    }

    /// <summary>What one input of the ADC is joined to.</summary>
    private readonly record struct Wire(int Sensor, double Gain, double Offset);
}
