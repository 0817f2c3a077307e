using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using MathNet.Numerics.LinearAlgebra;

namespace Dcvoc.Host.Plant;

/// <summary>
/// The power circuit as a linear system, alike along α and β. Its state is the bridge current, the capacitor voltage
/// and the line current. It is stepped exactly, so no resonance limits the step.
/// </summary>
internal sealed class Circuit
{
    /// <summary>A line with no reactance has no state of its own, so it gets this much.</summary>
    private const double LeastReactance = 1e-4;

    /// <summary>The scenario's <see cref="Scenario.Coupling"/> is added to the <paramref name="line"/>.</summary>
    public Circuit(Scenario scenario, Complex line)
        : this(scenario, (line + scenario.Coupling).Real, Math.Max((line + scenario.Coupling).Imaginary, LeastReactance))
    {
        if (Step[3] < 1.0 / 1000 || Step.Any(weight => Math.Abs(weight) > 30))
        {
            throw new InputException(
                "The filter and the line resonate too near the sample rate to simulate. " +
                "Raise filter.c_pu, filter.r_damping_pu or grid.x_pu.");
        }
    }

    private Circuit(Scenario scenario, double r, double x)
    {
        Scenario = scenario;
        Control = scenario.Control;
        DcPu = scenario[Keys.Dc];
        double lf = scenario[Parameters.FilterL] * scenario[Keys.InductorFactor];
        double rf = scenario[Parameters.FilterR];
        double c = scenario[Parameters.FilterC] * scenario[Keys.CapacitorFactor];
        double rd = scenario[Parameters.FilterDamping];
        HasCapacitor = c > 0;
        LineShare = HasCapacitor ? 0 : x / (lf + x);

        // Columns: the three states, the bridge voltage, the source, and the source's slope.
        Rates = Matrix<double>.Build.Dense(6, 6);
        if (HasCapacitor)
        {
            Rates.SetRow(0, [-(rf + rd) / lf, -1 / lf, rd / lf, 1 / lf, 0, 0]);
            Rates.SetRow(1, [1 / c, 0, -1 / c, 0, 0, 0]);
            Rates.SetRow(2, [rd / x, 1 / x, -(r + rd) / x, 0, -1 / x, 0]);
            Terminal = [rd, 1, -rd, 0, 0, 0];
        }
        else
        {
            // One current. The terminal divides the bridge voltage, which the ADC sees as its mean about the sample.
            double l = lf + x;
            Rates.SetRow(0, [-(rf + r) / l, 0, 0, 1 / l, -1 / l, 0]);
            Rates.SetRow(2, [0, 0, -(rf + r) / l, 1 / l, -1 / l, 0]);
            Terminal = [r - ((rf + r) * x / l), 0, 0, x / l / 2, x / l / 2, lf / l];
        }

        Rates *= Math.Tau * scenario[Parameters.NominalHz];
        Rates[4, 5] = 1 / StepS;

        // Over a whole step the slope is the source at its end less that at its start.
        Step = Rows(Over(StepS));
        for (int row = 0; row < Step.Length; row += PlantWord.RowLength)
        {
            Step[row + 4] -= Step[row + 5];
        }
    }

    public Scenario Scenario { get; }

    /// <summary>The parameters that describe the hardware: timing and sensors.</summary>
    public ParameterSet Control { get; }

    public double StepS => Control.StepS;

    public double DcPu { get; }

    public bool HasCapacitor { get; }

    /// <summary>The part of the inductance that the bridge's ripple meets which is the line's. A capacitor makes it 0.</summary>
    public double LineShare { get; }

    /// <summary>d/dt of (states, bridge voltage, source, source's change per step), in 1/s.</summary>
    public Matrix<double> Rates { get; }

    /// <summary>One step, laid out as <see cref="PlantWord.Transition"/>.</summary>
    public double[] Step { get; }

    /// <summary>The terminal voltage, laid out as <see cref="PlantWord.Terminal"/>.</summary>
    public double[] Terminal { get; }

    /// <summary>How late a sample shows the circuit, as a fraction of a step.</summary>
    public double Delay => RippleFilter.SampleLag(Scenario);

    public short DcCounts => (short)Math.Min(Math.Round(DcPu / Control.Number(Parameters.DcScale) * 32768), short.MaxValue);

    /// <summary>The rows of a transition that give the three states.</summary>
    public static double[] Rows(Matrix<double> transition) => transition.SubMatrix(0, 3, 0, 6).ToRowMajorArray();

    /// <summary>The filter off the line, with no source. A resistor bleeds its capacitor.</summary>
    public Circuit Opened()
    {
        const double Far = 500;
        double bleed = HasCapacitor ? Scenario[StageKeys.Bleed] * Rates[1, 0] : Far;
        return new Circuit(Scenario, bleed, HasCapacitor ? bleed / 1000 : Far);
    }

    /// <summary>What the terminals meet when a short length of cable joins the filter's three outputs.</summary>
    public static Complex Short(Scenario scenario) => new(0.002, 0.0005 + scenario[Parameters.FilterGridL]);

    /// <summary>The filter with that cable, and no source.</summary>
    public Circuit Shorted() => new(Scenario, Short(Scenario).Real, Short(Scenario).Imaginary);

    public Matrix<double> Over(double timeS) => Exponential(Rates * timeS);

    /// <summary>By scaling, a Taylor series and squaring.</summary>
    public static Matrix<double> Exponential(Matrix<double> matrix)
    {
        int squarings = Math.Max(0, (int)Math.Ceiling(Math.Log2(matrix.InfinityNorm())) + 1);
        Matrix<double> scaled = matrix / Math.Pow(2, squarings);
        Matrix<double> term = Matrix<double>.Build.DenseIdentity(matrix.RowCount);
        Matrix<double> sum = term;
        for (int order = 1; order <= 16; order++)
        {
            term = term * scaled / order;
            sum += term;
        }

        for (int n = 0; n < squarings; n++)
        {
            sum *= sum;
        }

        return sum;
    }

    /// <summary>This circuit for the device's own plant.</summary>
    public int[] ToWords()
    {
        const double Q32 = 4294967296.0;
        int[] words = new int[PlantWord.Count];
        Step.Concat(Terminal).Select(weight => (int)Math.Round(weight * Ints.Unit)).ToArray().CopyTo(words, PlantWord.Transition);
        words[PlantWord.Stiffness] = (int)Math.Round((1 << 20) / Step[3]);
        words[PlantWord.Dc] = (int)Math.Round(DcPu * Ints.Unit);
        words[PlantWord.VoltsPerTick] = (int)Math.Round(DcPu / Control.PwmPeak * Q32);
        words[PlantWord.VoltageSensor] = (int)Math.Round(Q32 / 4 / Control.Number(Parameters.VoltageScale));
        words[PlantWord.CurrentSensor] = (int)Math.Round(Q32 / 4 / Control.Number(Parameters.CurrentScale));
        words[PlantWord.DcCounts] = DcCounts;
        words[PlantWord.Delay] = (int)Math.Round(Delay * Q32);
        return words;
    }
}
