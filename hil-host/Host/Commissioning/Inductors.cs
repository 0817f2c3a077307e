using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>What the test into the short has measured, in per unit at the test's frequency.</summary>
/// <param name="Order">The test's frequency over the nominal one.</param>
/// <param name="Whole">The reactance that the bridge met.</param>
/// <param name="Beyond">The part of it that the voltage sensors saw, on their described scale.</param>
internal sealed record ShortTest(double Order, double Whole, double Beyond);

/// <summary>
/// Tells the filter's inductors apart. The voltage at the capacitors, over the current, is the grid-side inductor beside the
/// capacitor. What it leaves of the whole is the bridge-side inductor.
/// </summary>
internal static class Inductors
{
    /// <summary>The most by which the bridge-side inductor may differ from its description, as a factor either way.</summary>
    public const double Tolerance = 1.6;

    /// <summary>Less than this part of the whole, beyond the capacitors, is the cable of the short.</summary>
    private const double CableShare = 0.03;

    /// <summary>Records both, and returns the impedance from the capacitors on.</summary>
    /// <param name="session">It is told what was found.</param>
    /// <param name="test">The measurement.</param>
    /// <param name="voltageScale">What the voltage sensors read, over what their description says.</param>
    public static Complex Record(Session session, ShortTest test, double voltageScale)
    {
        ParameterSet described = session.Described;
        double beyond = test.Beyond / voltageScale;
        bool seen = beyond > CableShare * test.Whole;
        double x = (test.Whole - beyond) / test.Order;
        if (!seen && described.Number(Parameters.FilterGridL) > 2 * CableShare * x)
        {
            throw new FindingException(
                $"The bridge meets {session.Text(x, Quantity.Inductance)}, but no input shows a voltage across " +
                $"{session.Stated(Parameters.FilterGridL)}, so this test cannot tell the two inductors apart. The short must " +
                "be beyond that inductor, and the voltage sensors must be working and at the capacitors.");
        }

        double ratio = x / described.Number(Parameters.FilterL);
        string found = $"The {(seen ? "bridge-side " : "")}inductor {Against(session, x, Parameters.FilterL)}";
        if (!(ratio < Tolerance && ratio > 1 / Tolerance))
        {
            throw new FindingException(
                $"{found} Either that is wrong, or {session.Stated(Parameters.CurrentScale)} is" +
                $"{(seen ? $", or {session.Stated(Parameters.VoltageScale)}" : "")}: this test cannot tell which.");
        }

        session.Logbook.Find(Parameters.FilterL, Math.Round(x, 4));
        session.Note(Math.Abs(ratio - 1) < 0.2 ? found : $"{found} Check the current sensors' scale with a clamp meter.");
        if (!seen)
        {
            return 0;
        }

        var capacitor = new Complex(0, test.Order * described.Number(Parameters.FilterC));
        Complex branch = capacitor / (1 + (capacitor * described.Number(Parameters.FilterDamping)));
        double grid = 1 / ((1 / beyond) + branch.Imaginary) / test.Order;
        session.Logbook.Find(Parameters.FilterGridL, Math.Round(grid, 4));
        session.Note($"The grid-side inductor {Against(session, grid, Parameters.FilterGridL)}");
        return 1 / (branch + (1 / new Complex(0, test.Order * grid)));
    }

    private static string Against(Session session, double x, Parameter key) =>
        $"measures {session.Text(x, Quantity.Inductance)}, " + (session.Described.Number(key) is > 0 and double stated
            ? $"which is {x / stated:0.00} times {session.Stated(key)}."
            : "though none was described.");
}
