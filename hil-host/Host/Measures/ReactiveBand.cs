namespace Dcvoc.Host.Measures;

/// <summary>The reactive currents that meet a demand.</summary>
internal readonly record struct ReactiveBand(double LowPu, double HighPu)
{
    public const double BelowPu = 0.1;
    public const double AbovePu = 0.2;
    public const double RatedPu = 1;

    /// <summary>The voltage under which a sag begins.</summary>
    public const double SagPu = 0.9;

    /// <summary>
    /// Codes ask for no more than the rated current, and forbid none up to the demand. So only the near edge is capped.
    /// </summary>
    public static ReactiveBand About(double demandPu) =>
        new(Math.Min(demandPu, RatedPu) - BelowPu, Math.Max(demandPu, -RatedPu) + AbovePu);

    public bool Holds(double currentPu) => currentPu >= LowPu && currentPu <= HighPu;
}
