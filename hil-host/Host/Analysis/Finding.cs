using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

internal enum Verdict
{
    Stable,
    NoOperatingPoint,

    /// <summary>The stability condition is broken, and only the current limit holds the oscillator.</summary>
    LockedAtLimit,
    Unstable,

    /// <summary>The point needs more bridge voltage than the DC side gives.</summary>
    OutOfVoltage,
}

/// <summary>What the analysis says of one condition. Without an operating point there are no eigenvalues.</summary>
internal sealed record Finding(Condition Condition, OperatingPoint? Point, IReadOnlyList<Complex> Eigenvalues)
{
    /// <summary>A mode that takes longer than this to decay is worth a note.</summary>
    private const double SlowS = 3;

    public Verdict Verdict =>
        Point is null ? Verdict.NoOperatingPoint
        : Point is { Limited: true, Margin: <= 0 } && Condition.Model.LocksAtLimit ? Verdict.LockedAtLimit
        : Eigenvalues[0].Real >= 0 ? Verdict.Unstable
        : DcNeeded > Condition.Scenario[Keys.Dc] ? Verdict.OutOfVoltage
        : Verdict.Stable;

    /// <summary>The least DC voltage at which the modulator stays inside its hexagon, less the gates' shortest pulse.</summary>
    public double DcNeeded =>
        Point is null ? 0 : Math.Sqrt(3) * new Tuning(Condition.Control).Stretch * Condition.AskedVoltage(Point);

    /// <inheritdoc cref="LawModel.MarginForRMax"/>
    public double? MarginForRMax => Point is null ? null : Condition.Model.MarginForRMax(Condition, Point);

    /// <summary>The verdict in a sentence or two.</summary>
    public string Explanation => Verdict switch
    {
        Verdict.Stable => "Stable.",
        Verdict.NoOperatingPoint => $"No operating point: {Condition.Model.NoPoint}.",
        Verdict.LockedAtLimit =>
            $"Unstable: the margin is {Point!.Margin:0.000} pu, so the current runs away and locks at its limit.",
        Verdict.Unstable => $"Unstable: a mode at {Eigenvalues[0].Imaginary / Math.Tau:0.#} Hz in the dq frame grows at "
            + $"{Eigenvalues[0].Real:0.##} 1/s" + (Point!.Margin <= 0 ? $", and the margin is {Point.Margin:0.000} pu." : "."),
        _ => $"Out of voltage: the bridge needs {DcNeeded:0.00} pu of DC voltage, and has {Condition.Scenario[Keys.Dc]:0.00}."
            + (Condition.BridgeLoss > 0 ? $" Dead time and drops take {Condition.BridgeLoss:0.00} pu of its AC voltage." : ""),
    };

    public static Finding Of(Condition condition) => At(condition, condition.Solve());

    public static Finding At(Condition condition, OperatingPoint? point) =>
        new(condition, point, point is null ? [] : new SmallSignal(condition, point).Eigenvalues());

    /// <summary>What may surprise the user at a point that is stable.</summary>
    public IEnumerable<string> Notes()
    {
        if (Verdict != Verdict.Stable || Point is null)
        {
            yield break;
        }

        ParameterSet control = Condition.Control;
        if (Point.RidingThrough && Math.Abs(Condition.Source - 1) < 0.05)
        {
            yield return $"It rests at {Point.U.Magnitude:0.000} pu, in ride-through with no fault: the line is too weak.";
        }
        else if (Point.Limited)
        {
            yield return "The current is at its limit.";
        }

        if (Point.Absorbed > 0)
        {
            yield return $"The DC link is short of voltage, so it gives up {Point.Absorbed:0.00} pu of reactive power.";
        }

        if (Point.Retreated)
        {
            yield return "The line has no equilibrium with the full reactive current, so the law retreats to a smaller one.";
        }

        if (-Eigenvalues[0].Real < 1 / SlowS)
        {
            yield return $"Its slowest mode takes {-1 / Eigenvalues[0].Real:0.#} s to fall to a third.";
        }

        foreach (string note in Condition.Model.Notes(Condition, Point))
        {
            yield return note;
        }

        if (Condition.Distorted)
        {
            yield return "Only the positive sequence is analysed.";
        }

        if (control.Index(Parameters.GridTrips) != 0 && TripsAfterS() is { } seconds && seconds < Condition.LastsS)
        {
            yield return $"The voltage or frequency protection trips after {seconds:0.###} s of this.";
        }
    }

    private double? TripsAfterS()
    {
        ParameterSet control = Condition.Control;
        double level = Point!.U.Magnitude;
        double offHz = Math.Abs(Condition.OffHz);
        return Parameters.VoltageStages.Chunk(2)
            .Where((stage, index) =>
                index < GridGuard.UndervoltageStages ? level < control.Number(stage[0]) : level > control.Number(stage[0]))
            .Select(stage => (double?)control.Number(stage[1]))
            .Append(offHz > control.Number(Parameters.FrequencyLimit) ? control.Number(Parameters.FrequencyTime) : null).Min();
    }
}
