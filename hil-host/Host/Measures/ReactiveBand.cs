namespace Dcvoc.Host.Measures;

/// <summary>The reactive currents that meet a demand.</summary>
internal readonly record struct ReactiveBand(double LowPu, double HighPu)
{
    public const double BelowPu = 0.1;
    public const double AbovePu = 0.2;
    public const double RatedPu = 1;

    /// <summary>The voltage under which a sag begins.</summary>
    public const double SagPu = 0.9;

    /// <summary>The voltage over which a swell begins.</summary>
    public const double SwellPu = 1.1;

    /// <summary>The current with no support, plus the gain times the voltage's distance from the dead band.</summary>
    public static double Demand(double basePu, double gain, double voltagePu) =>
        basePu + (gain * (Math.Clamp(voltagePu, SagPu, SwellPu) - voltagePu));

    /// <summary>
    /// Codes ask for no more than the rated current, and forbid none up to the demand. So only the near edge is capped.
    /// </summary>
    public static ReactiveBand About(
        double demandPu, double belowPu = BelowPu, double abovePu = AbovePu, double capPu = RatedPu) =>
        new(Math.Min(demandPu, capPu) - belowPu, Math.Max(demandPu, -capPu) + abovePu);

    public bool Holds(double currentPu) => currentPu >= LowPu && currentPu <= HighPu;
}
