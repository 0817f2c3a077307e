using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>
/// The first run on the grid. At each of a few small set points the source behind the line is the same, |u − Z·i| = e, and
/// that gives Z with no need for the source's angle. The voltage is the capacitors', so Z begins with a grid-side inductor.
/// </summary>
internal sealed class LineStep(Session session, Complex transformer)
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

        (Complex whole, double source, double scatter) = Fit(points);
        if (!(scatter < (0.02 * whole.Magnitude) + 0.0003))
        {
            throw new FindingException(
                $"The voltage moved by {100 * scatter:0.00}% for other reasons than the converter's current, " +
                "which hides the line. Try again while the source is steady.");
        }

        double grid = session.Loaded.Number(Parameters.FilterGridL);
        session.Logbook.LineRPu = Math.Round(Math.Max(whole.Real, 0), 4);
        session.Logbook.LineXPu = Math.Round(Math.Max(whole.Imaginary - grid, 0), 4);
        session.Logbook.Find(Parameters.RMax, Math.Round(GainProposal.RMaxFor(session.Logbook.LineRPu.Value), 3));
        (Complex taken, Complex line) = session.Logbook.BeyondFilter(transformer);
        session.Note(
            $"The source is at {session.Text(source, Quantity.Voltage)}. The line has {Text(line)}: a short-circuit ratio of " +
            $"{1 / Math.Max(line.Magnitude, 0.001):0.#}.");
        if (transformer != 0)
        {
            session.Note(
                $"This test cannot tell the transformer from the line. The transformer is taken to have {Text(taken)}, " +
                (taken == transformer ? "as described." : "which is less than described: the two together have no more."));
        }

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

    private string Text(Complex impedance) =>
        $"{session.Text(impedance.Real, Quantity.Impedance)} of resistance and " +
        $"{session.Text(impedance.Imaginary, Quantity.Impedance)} of reactance";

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
