using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>What a sweep runs. It is stored with the results, so that shards can be told apart and merged.</summary>
internal sealed record SweepPlan(string[] Settings, Axis[] Axes, string[] Laws, int RandomPoints, int Seed)
{
    private const int MostJobs = 5_000_000;

    private List<string[]>? _points;
    private List<Compound>? _compounds;

    /// <summary>The ride-through test that a sweep runs when it is given no scenario.</summary>
    public static string[] StandardSettings { get; } = ["duration_s=8", "event.1.at_s=3", "event.1.duration_s=2"];

    /// <summary>The 432 points that a sweep runs when it is given no axis.</summary>
    public static Axis[] StandardAxes { get; } =
    [
        Axis.Parse("grid.scr=1,1.2,1.5,2,3,5,10,20"),
        Axis.Parse("event.retained_pu=0.1,0.2,0.35,0.5,0.65,0.8"),
        Axis.Parse("grid.x_over_r=1,3,10"),
        Axis.Parse("event.phase_jump_deg=0,45,-45"),
    ];

    /// <summary>A sag while the frequency moves.</summary>
    public static string[] MovingSettings { get; } =
    [
        "duration_s=6.5", "event.1.at_s=1.5", "event.1.duration_s=2",
        "event.2.kind=frequency", "event.2.at_s=1.5", "event.2.rate_hz_per_s=2",
    ];

    /// <summary>The 72 points of the moving sweep.</summary>
    public static Axis[] MovingAxes { get; } =
    [
        Axis.Parse("event.2.delta_hz=-2,-1,-0.5,0.5,1,2"),
        Axis.Parse("event.retained_pu=0.2,0.35,0.5,0.65"),
        Axis.Parse("grid.scr=2,5,20"),
    ];

    /// <summary>The operating points that a wide sweep draws besides.</summary>
    public static Axis[] WideAxes { get; } =
    [
        Axis.Parse("control.p_ref_pu=-0.6,1"),
        Axis.Parse("control.q_ref_pu=-0.3,0.3"),
        Axis.Parse("control.k_l=2,4"),
        Axis.Parse("plant.dc_pu=2,2.6"),
        Axis.Parse("event.type=A,B,C,D,E,F,G"),
        Axis.Parse("grid.frequency_hz=50,60") with { Pick = true },
    ];

    public string FirmwareVersion { get; init; } = Device.FirmwareVersion;

    /// <summary>Whether each random point also draws a <see cref="Sweeps.Compound"/>.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Compound { get; init; }

    /// <summary>Each point's value on each axis.</summary>
    public List<string[]> Points() => _points ??= MakePoints();

    /// <summary>A job is one law at one point.</summary>
    public int Jobs() => Points().Count * Laws.Length;

    public string[] PointOf(PointResult result) => Points()[result.Job / Laws.Length];

    public string LawOf(PointResult result) => Laws[result.Job % Laws.Length];

    /// <summary>Those of the settings and of the axes.</summary>
    public IEnumerable<string> Keys() => Settings.Select(setting => setting.Split('=')[0]).Concat(Axes.Select(axis => axis.Key));

    /// <summary>The settings that count at every point: none that a later one, an axis or the choice of laws overrides.</summary>
    public List<TomlEntry> Shared()
    {
        string[] swept = [.. Axes.Select(axis => KeyTable.Whole(axis.Key)), Parameters.Law.Key];
        string[] line = [Scenarios.Keys.Scr.Key, Scenarios.Keys.XOverR.Key];
        string[] overridden =
            line.All(swept.Contains) ? [.. swept, Scenarios.Keys.GridR.Key, Scenarios.Keys.GridX.Key] : swept;
        return
        [
            .. Settings.Select(setting => TomlEntry.FromAssignment(setting)).Where(entry => !Scenario.IsFormatVersion(entry))
                .Reverse().DistinctBy(entry => KeyTable.Whole(entry.Key)).Reverse()
                .Where(entry => !overridden.Contains(KeyTable.Whole(entry.Key))),
        ];
    }

    /// <summary>Whether some converters have keys of their own, and so perhaps another law than the one that is swept.</summary>
    public bool Mixed() => Keys().Any(IsOfConverter);

    public static bool IsOfConverter(string key) => key.StartsWith("converter.", StringComparison.Ordinal);

    public static bool IsOfEvent(string key) => key.StartsWith("event.", StringComparison.Ordinal);

    /// <summary>Leaves the version out, so that the shards of two releases still merge. Each run names its own build.</summary>
    public string Fingerprint() =>
        Convert.ToHexString(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(this with { FirmwareVersion = "" })));

    /// <summary>Finds a wrong key or value on any axis before the first run.</summary>
    public void Check()
    {
        double points = RandomPoints > 0 ? RandomPoints : Axes.Aggregate(1.0, (count, axis) => count * axis.Values.Length);
        if (points > MostJobs)
        {
            throw new InputException($"A sweep takes at most {MostJobs} points.");
        }

        KeyTable.RefuseTwins(Axes.Select(axis => new TomlEntry(axis.Key, "", "--axis")), repeatsAllowed: false);
        Scenario scenario = new Scenario([]).With(Settings);
        foreach (Axis axis in Axes.Append(new Axis(Parameters.Law.Key, Laws)))
        {
            Array.ForEach(axis.Values, value => scenario.With([new TomlEntry(axis.Key, value, "--axis")]));
        }

        _ = Compound ? ScenarioOf(0) : null;
    }

    /// <summary>What comes with this job's sag, as settings too, or null.</summary>
    public (CompoundKind Kind, string[] Settings)? CompoundOf(int job)
    {
        // They have numbers of their own, so that a seed gives the same points with them as without.
        _compounds ??= Compound && new Random(Seed ^ 0x5bd1e995) is var random
            ? [.. Points().Select(_ => Sweeps.Compound.Draw(random))]
            : [];
        return _compounds.ElementAtOrDefault(job / Laws.Length) is { } drawn ? (drawn.Kind, drawn.Settings(Plain(job))) : null;
    }

    /// <summary>
    /// Unless the sweep states r_max_pu, each point is told 1.25·R + 0.1, and nothing else about its line. A line that several
    /// converters share counts for as many, and R includes a feeder's and a transformer's.
    /// </summary>
    public Scenario ScenarioOf(int job)
    {
        Scenario scenario = Plain(job);
        double resistance =
            (scenario.Line.Real * scenario.TotalRatingPu) + scenario[NetworkKeys.FeederR] + scenario.Coupling.Real;
        string rMax = FormattableString.Invariant($"{Parameters.RMax.Key}={Math.Min(2, GainProposal.RMaxFor(resistance))}");
        return scenario.With([.. CompoundOf(job)?.Settings ?? [], .. scenario.Has(Parameters.RMax) ? [] : new[] { rMax }]);
    }

    private Scenario Plain(int job)
    {
        IEnumerable<string> point = Axes.Zip(Points()[job / Laws.Length], (axis, value) => $"{axis.Key}={value}");
        return new Scenario([]).With([.. Settings, $"{Parameters.Law.Key}={Laws[job % Laws.Length]}", .. point]);
    }

    private List<string[]> MakePoints()
    {
        var random = new Random(Seed);
        return RandomPoints > 0
            ? [.. Enumerable.Range(0, RandomPoints).Select(_ => Axes.Select(axis => axis.Draw(random)).ToArray())]
            : [.. Axes.Aggregate<Axis, IEnumerable<string[]>>([[]], (points, axis) =>
                from point in points from value in axis.Values select (string[])[.. point, value])];
    }
}
