using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.RealPower;

/// <summary>A test as a real bench does it: the source plays the grid's events, and the host makes the converter's own.</summary>
internal sealed record PowerTest(SuiteTest Test)
{
    /// <summary>A test is recorded whole in memory.</summary>
    private const double LongestS = 1200;

    /// <summary>A source that is further than this from the table's steady state would make an event by going there.</summary>
    private const double NearPu = 0.03;

    /// <summary>Further than this, the table is for another source or another converter.</summary>
    private const double FarPu = 0.15;

    private const double NearHz = 0.05;
    private const double FarHz = 1;

    public Scenario Scenario => Test.Plan.Scenario;

    public SourceTable? Table { get; } = SourceTable.Of(Test.Plan.Scenario);

    /// <summary>Why it cannot be done with real power on this source, or null.</summary>
    public string? Refusal(GridReading? grid) =>
        Scenario.Events.FirstOrDefault(e => !SourceTable.Plays(e) && e.Kind is not (EventKind.Setpoint or EventKind.Stop))
            is { } e
            ? $"a table of segments cannot hold its {e.Name}."
            : Scenario.HasNetwork ? "it has a simulated network."
            : Test.Stated.Keys.FirstOrDefault(Limits.Quality.Contains) is { } limit
                ? $"the link carries too few samples for limits.{limit.Key}. Give an oscilloscope's file to `dcvoc judge`."
            : Scenario.DurationS > LongestS ? $"it lasts over {LongestS} s."
            : Misfit(grid, far: true);

    public IEnumerable<string> Warnings(GridReading? grid) => new[]
    {
        Misfit(grid, far: false),
        StageKeys.Awkward(Scenario).FirstOrDefault() is { } key
            ? $"{key.Key} is for a simulated stage, and does nothing here." : null,
        Scenario[Parameters.PRef] == 0 && Scenario[Parameters.QRef] == 0 && Scenario[Parameters.DcLoop] == 0
            ? "Both set points are 0 at the start. Give others with --set." : null,
    }.OfType<string>();

    /// <summary>How the source differs from the table's steady state, by a little or by far, or null.</summary>
    public string? Misfit(GridReading? grid, bool far)
    {
        if (Table is null || grid is null)
        {
            return null;
        }

        // The filter's capacitor lifts the terminal above the source, by as much as the line is weak.
        (double tablePu, double tableHz) = (Scenario[Keys.GridVoltage], Scenario[Keys.GridFrequency]);
        (double marginPu, double marginHz) = far ? (FarPu, FarHz) : (NearPu, NearHz);
        double behindPu = grid.PositivePu * (1 - (Scenario[Parameters.FilterC] * (Scenario.Line + Scenario.Coupling).Imaginary));
        string? cure = tablePu < behindPu - marginPu || tablePu > grid.PositivePu + marginPu
            ? $"{Keys.GridVoltage.Key}={behindPu:0.##}"
            : Math.Abs(grid.Hz - tableHz) > marginHz ? grid.Frequency(tableHz) : null;
        return cure is null ? null
            : $"The source is at about {behindPu * Scenario.Bases.VoltageV:0} V and {grid.Hz:0.##} Hz, and the table " +
                $"starts and ends at {tablePu * Scenario.Bases.VoltageV:0} V and {tableHz} Hz. " +
                $"Set the source, or add --set {cure}.";
    }

    /// <summary>The same test at the frequency that the source has.</summary>
    public PowerTest At(GridReading grid) =>
        new(Test with { Plan = new TestPlan(Scenario.With(grid.Frequency(Scenario[Keys.GridFrequency]))) });
}
