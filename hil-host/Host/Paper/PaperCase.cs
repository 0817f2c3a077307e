using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Paper;

/// <summary>One of the four cases of Zhuang et al., with the published law and gains.</summary>
internal sealed record PaperCase(string Name, string Grid, double RPu, double XPu, double RetainedPu)
{
    /// <summary>
    /// The paper's fault lasts from 1 to 2 s and starts in steady state. Ours starts from rest, so it comes later.
    /// </summary>
    private const string Published = """
        duration_s = 8.0

        [control]
        kp = 20.0
        k_plli = 20.0
        phi_deg = 90.0
        dispatch = "paper"
        lvrt = "paper"

        [protection]
        grid_trips = false

        [[event]]
        kind = "sag"
        at_s = 4.0
        duration_s = 1.0
        """;

    public static PaperCase[] All { get; } =
    [
        new("1.1", "weak, inductive", 0.05, 0.65, 0.8),
        new("1.2", "weak, inductive", 0.05, 0.65, 0.2),
        new("2.1", "resistive", 0.2, 0.25, 0.8),
        new("2.2", "resistive", 0.2, 0.25, 0.2),
    ];

    public Scenario Scenario =>
        Scenario.Parse(Published).With($"grid.r_pu={RPu}", $"grid.x_pu={XPu}", $"event.retained_pu={RetainedPu}");
}
