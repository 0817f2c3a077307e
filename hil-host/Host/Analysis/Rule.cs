using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Firmware.Float;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// What the set-point and ride-through rules ask for at a held voltage. The firmware's own classes answer, on
/// coefficients whose ramps and filters either reach their end in one step or stand still.
/// </summary>
internal sealed class Rule
{
    private readonly int[] _words;
    private readonly float[] _k;
    private readonly double? _usualVoltage;

    /// <param name="control">A set whose values are in range. It need not be a stable one.</param>
    /// <param name="usualVoltage">The voltage against which a swell is judged. Without it, the held one.</param>
    public Rule(ParameterSet control, double? usualVoltage = null)
    {
        _usualVoltage = usualVoltage;
        _words = Coefficients.Of(control);
        var settings = new Settings();
        settings.Load(_words);
        _k = settings.Values;
        _k[Coef.RampStep] = 10;
        _k[Coef.UsualFilter] = 0;
        _k[Coef.SettlingFilter] = 0;
        _k[Coef.Observer] = 1;
        _k[Coef.TurnVersine] = 1;
        _k[Coef.PowerIntegral] = 0;
    }

    /// <summary>The demand at this voltage, with its slow copy where <paramref name="slowVoltage"/> has left it.</summary>
    public Demand DemandAt(double voltage, double slowVoltage)
    {
        var demand = new Demand();
        demand.Reset((float)(_usualVoltage ?? slowVoltage));
        _k[Coef.SlowVoltageFilter] = 1;
        demand.Update(_k, _words, (float)slowVoltage);
        _k[Coef.SlowVoltageFilter] = 0;
        demand.Update(_k, _words, (float)voltage);
        return demand;
    }

    public bool RidesThrough(double voltage) => DemandAt(voltage, voltage) is { Sag: > 0 } or { Swell: > 0 };

    /// <summary>The error is e = A·u − B·i, so A is rot and B is rot·S, both scaled to set the rate.</summary>
    public (Complex A, Complex B) Oscillator(double voltage, double slowVoltage)
    {
        var grid = new GridObserver();
        grid.Step(_k, (float)voltage, 0);
        grid.Update(_k, 0);
        Demand demand = DemandAt(voltage, slowVoltage);
        var reference = new Reference();
        reference.UpdateAdmittance(_k, _words, demand, grid);
        reference.UpdateCoefficients(_k, _words, demand);
        return (new Complex(reference.ARe, reference.AIm), new Complex(reference.BRe, reference.BIm));
    }

    /// <summary>The current at which the baseline's power loop rests, in the frame of the terminal voltage.</summary>
    public (Complex Current, bool Limited) Baseline(double voltage, double slowVoltage)
    {
        // With no power measured and a proportional gain of 1/u, the loop's output is p/u, within its limit.
        var baseline = new PllBaseline();
        _k[Coef.PowerProportional] = (float)(1 / Math.Max(voltage, 1e-6));
        _k[Coef.ReactiveFilter] = 1;
        baseline.Update(_k, _words, DemandAt(voltage, slowVoltage));
        baseline.Step(_k, new Synchroniser(), 0, 0, new Measurement());
        return (new Complex(baseline.Id, baseline.Iq), baseline.Limited);
    }
}
