using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>
/// The first run on the grid. At each of a few small set points the source behind the line is the same, |u − Z·i| = e, and
/// that gives Z with no need for the source's angle.
/// </summary>
internal sealed class LineStep(Session session)
{
    /// <summary>There and back, so that a drifting source cancels. None asks the DC supply to take power in.</summary>
    private static readonly Complex[] s_setPoints =
        [new(0.05, 0.15), new(0.25, 0), new(0.05, -0.15), new(0.05, -0.15), new(0.25, 0), new(0.05, 0.15)];

    public void Take()
    {
        session.User.Carry(new Chore(
            "Switch the DC supply off and let the link discharge. Connect the AC source. Switch the DC supply on, and then " +
            "the AC source, at the rated voltage and with a current limit.", "stage.dc=on", "stage.ac=on"));
        session.LoadForTest();
        session.AskForGates($"on the grid, for up to {session.Text(0.25, Quantity.Power)}");
        (double Voltage, Complex Power)[] points = session.Gauge.Armed(probe: false, () =>
        {
            session.Gauge.AwaitGates();
            return s_setPoints.Select(Measure).ToArray();
        });

        (Complex line, double source, double scatter) = Fit(points);
        if (!(scatter < (0.02 * line.Magnitude) + 0.0003))
        {
            throw new FindingException(
                $"The voltage moved by {100 * scatter:0.00}% for other reasons than the converter's current, " +
                "which hides the line. Try again while the source is steady.");
        }

        line = new Complex(Math.Round(Math.Max(line.Real, 0), 4), Math.Round(Math.Max(line.Imaginary, 0), 4));
        (session.Logbook.LineRPu, session.Logbook.LineXPu) = (line.Real, line.Imaginary);
        session.Logbook.Find(Parameters.RMax, Math.Round((1.25 * line.Real) + 0.1, 3));
        session.Note(
            $"The source is at {session.Text(source, Quantity.Voltage)}. The line has " +
            $"{session.Text(line.Real, Quantity.Impedance)} of resistance and " +
            $"{session.Text(line.Imaginary, Quantity.Impedance)} of reactance: a short-circuit ratio of " +
            $"{1 / Math.Max(line.Magnitude, 0.001):0.#}.");
        if (Validation.Refusal(session.Logbook.FoundSet()) is { } reason)
        {
            throw new FindingException($"On this line, {Units.Explain(reason, session.Logbook.FoundSet())}");
        }
    }

    /// <summary>u² = e² + 2R·p + 2X·q − |Z|²·i², which is linear with the small last term from the pass before.</summary>
    private static (Complex Line, double Source, double Scatter) Fit((double Voltage, Complex Power)[] points)
    {
        double[][] powers = [.. points.Select(point => new[] { 2 * point.Power.Real, 2 * point.Power.Imaginary })];
        double[] fit = [1, 0, 0];
        for (int pass = 0; pass < 20; pass++)
        {
            double z = double.Hypot(fit[1], fit[2]);
            fit = MathNet.Numerics.Fit.MultiDim(
                powers,
                [.. points.Select(point => Math.Pow(point.Voltage, 2) + Math.Pow(z * point.Power.Magnitude / point.Voltage, 2))],
                intercept: true);
        }

        var line = new Complex(fit[1], fit[2]);
        double source = Math.Sqrt(fit[0]);
        return (line, source, points.Max(point =>
            Math.Abs((point.Voltage - (line * Complex.Conjugate(point.Power) / point.Voltage)).Magnitude - source)));
    }

    private (double Voltage, Complex Power) Measure(Complex setPoint)
    {
        ParameterSet set = session.Loaded.Copy();
        set.Set(Parameters.PRef, Parameter.Millionths(setPoint.Real));
        set.Set(Parameters.QRef, Parameter.Millionths(setPoint.Imaginary));
        session.Gauge.Load(set);
        session.Gauge.Hold(0.4);
        float[][] x = session.Gauge.Record(Signal.Ud, Signal.Uq, Signal.Id, Signal.Iq);

        // Means in the controller's frame leave out the harmonics and the unbalance.
        var u = new Complex(x[0].Average(), x[1].Average());
        var tuning = new Tuning(set);
        Complex i = new Complex(x[2].Average(), x[3].Average()) - (new Complex(tuning.FilterG, tuning.FilterB) * u);
        return (u.Magnitude, u * Complex.Conjugate(i));
    }
}
