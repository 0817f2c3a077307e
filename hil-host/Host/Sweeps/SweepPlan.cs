using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Sweeps;

/// <summary>A scenario key and the values that a sweep gives it.</summary>
internal sealed record Axis(string Key, string[] Values)
{
    /// <summary>From <c>KEY=A,B,C</c> or <c>KEY=FROM:TO:COUNT</c>.</summary>
    public static Axis Parse(string text)
    {
        TomlEntry entry = TomlEntry.FromAssignment(text, "--axis");
        if (!entry.Text.Contains(':'))
        {
            return new Axis(entry.Key, [.. entry.Text.Split(',', StringSplitOptions.TrimEntries).Distinct()]);
        }

        if (entry.Text.Split(':').Select(Number).ToArray() is not [{ } from, { } to, { } count and >= 2 and <= 10_000]
            || count % 1 != 0)
        {
            throw entry.Error($"{text}: write KEY=A,B,C, or KEY=FROM:TO:COUNT with a count of 2 to 10000.");
        }

        IEnumerable<double> values = Enumerable.Range(0, (int)count).Select(n => from + ((to - from) * n / (count - 1)));
        return new Axis(entry.Key, [.. values.Select(Text).Distinct()]);
    }

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>A value between the extremes: even in the logarithm where they span a decade, and even otherwise.</summary>
    public string Draw(Random random)
    {
        if (Values.Any(value => Number(value) is null))
        {
            return Values[random.Next(Values.Length)];
        }

        double low = Values.Min(Number)!.Value;
        double high = Values.Max(Number)!.Value;
        double part = random.NextDouble();
        return Text(low > 0 && high >= 10 * low ? low * Math.Pow(high / low, part) : low + ((high - low) * part));
    }

    /// <summary>The place of the listed value that is nearest to this one.</summary>
    public int IndexNear(string value) => Array.IndexOf(Values, value) is >= 0 and int index
        ? index
        : Values.Index().MinBy(item => Math.Abs((Number(item.Item) - Number(value)) ?? double.MaxValue)).Index;

    private static string Text(double value) => value.ToString("0.######", CultureInfo.InvariantCulture);
}

/// <summary>What a sweep runs. It is stored with the results, so that shards can be told apart and merged.</summary>
internal sealed record SweepPlan(string[] Settings, Axis[] Axes, string[] Laws, int RandomPoints, int Seed)
{
    private const int MostJobs = 5_000_000;

    private List<string[]>? _points;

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

    public string FirmwareVersion { get; init; } = Device.FirmwareVersion;

    /// <summary>Each point's value on each axis.</summary>
    public List<string[]> Points() => _points ??= MakePoints();

    /// <summary>A job is one law at one point.</summary>
    public int Jobs() => Points().Count * Laws.Length;

    public string Fingerprint() => Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(JsonSerializer.Serialize(this))));

    /// <summary>Finds a wrong key or value on any axis before the first run.</summary>
    public void Check()
    {
        double points = RandomPoints > 0 ? RandomPoints : Axes.Aggregate(1.0, (count, axis) => count * axis.Values.Length);
        if (points > MostJobs)
        {
            throw new InputException($"A sweep takes at most {MostJobs} points.");
        }

        if (Axes.CountBy(axis => axis.Key).FirstOrDefault(key => key.Value > 1).Key is { } twice)
        {
            throw new InputException($"--axis {twice} is given twice.");
        }

        Scenario scenario = new Scenario([]).With(Settings);
        foreach (Axis axis in Axes.Append(new Axis(Parameters.Law.Key, Laws)))
        {
            Array.ForEach(axis.Values, value => scenario.With([new TomlEntry(axis.Key, value, "--axis")]));
        }
    }

    /// <summary>Unless the sweep states r_max_pu, each point is told 1.25·R + 0.1, and nothing else about its line.</summary>
    public Scenario ScenarioOf(int job)
    {
        IEnumerable<string> point = Axes.Zip(Points()[job / Laws.Length], (axis, value) => $"{axis.Key}={value}");
        Scenario scenario = new Scenario([]).With([.. Settings, $"{Parameters.Law.Key}={Laws[job % Laws.Length]}", .. point]);
        double rMax = Math.Min(2, GainProposal.RMaxFor(scenario.Line.Real));
        return scenario.Has(Parameters.RMax)
            ? scenario
            : scenario.With(FormattableString.Invariant($"{Parameters.RMax.Key}={rMax}"));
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
