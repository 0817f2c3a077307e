using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// What the ADC's filter makes of the switching ripple. The ripple passes through zero at the carrier's zero, but the
/// filter, a second-order Butterworth one as in the AD7606, delays and rounds it, so a conversion finds some of it.
/// </summary>
internal sealed class RippleFilter
{
    /// <summary>The filter has forgotten edges that are this many periods old.</summary>
    private const int Memory = 4;

    /// <summary>For each compare value, one leg's filtered ripple at the conversion, for 1 pu of DC voltage.</summary>
    private readonly double[] _ripple;

    public RippleFilter(Scenario scenario)
    {
        ParameterSet control = scenario.Control;
        double inductor = scenario[Parameters.FilterL] * scenario[Keys.InductorFactor];
        double slope = Math.Tau * scenario[Parameters.NominalHz] / inductor;
        double delay = FilterDelayS(scenario);
        double at = Sensing.ConversionDelayS(control);
        double period = control.StepS;

        // With the delay τ the filter gives x − τ·dx/dt, plus each change of slope times τ·e^(−t/τ)·cos(t/τ).
        double Ringing(double ageS) =>
            ageS < 0 || ageS >= 20 * delay ? 0 : delay * Math.Exp(-ageS / delay) * Math.Cos(ageS / delay);

        _ripple = new double[control.PwmPeak + 1];
        for (int compare = 1; compare < control.PwmPeak; compare++)
        {
            double edge = compare / ParameterSet.TimerHz;
            double duty = 2 * edge / period;
            double value = Math.Min(at, edge) - (duty * at) - (delay * ((at < edge ? 1 : 0) - duty));
            for (int back = 0; back < Memory; back++)
            {
                value += Ringing(at + (back * period) + edge) - Ringing(at + (back * period) - edge);
            }

            _ripple[compare] = slope * value;
        }
    }

    public static double FilterDelayS(Scenario scenario) =>
        1e-6 * (scenario.IsAuto(StageKeys.Delay) ? scenario[Parameters.SensorDelay] : scenario[StageKeys.Delay]);

    /// <summary>How late a sample shows the circuit, as a fraction of a step.</summary>
    public static double SampleLag(Scenario scenario) =>
        (FilterDelayS(scenario) - Sensing.ConversionDelayS(scenario.Control)) / scenario.Control.StepS;

    /// <summary>What the ripple adds to the sensed bridge current, under a drive that changes little from step to step.</summary>
    public Complex Error(in Drive drive, double dcPu) =>
        dcPu * SpaceVector.FromPhases(Leg(drive.CompareA), Leg(drive.CompareB), Leg(drive.CompareC));

    private double Leg(int compare) => _ripple[Math.Clamp(compare, 0, _ripple.Length - 1)];
}
