using System.Collections.Concurrent;
using System.Text.Json;
using Dcvoc.Files;

namespace Dcvoc.Host.Sweeps;

/// <summary>
/// A sweep and its results so far. Each shard keeps a journal: the plan on its first line, then a line for each
/// job as it ends. So a killed sweep loses at most the line that it was writing.
/// </summary>
internal sealed class Sweep
{
    public const int FormatVersion = 1;

    /// <summary>
    /// That of a journal with an axis that is picked from, whose points a reader of version 1 would draw wrongly.
    /// </summary>
    private const int PickingVersion = 2;

    /// <summary>The same for compound events.</summary>
    private const int CompoundVersion = 3;

    private const string Journals = "points*.jsonl";

    private static readonly JsonSerializerOptions s_oneLine = new(Names.StrictJson) { WriteIndented = false };

    private readonly SortedDictionary<int, PointResult> _results = [];

    /// <summary>Takes up the results that the folders hold. They must all be of this plan.</summary>
    public Sweep(SweepPlan plan, IEnumerable<string> folders)
    {
        Plan = plan;
        foreach (string journal in folders.SelectMany(JournalsIn))
        {
            if (PlanOf(journal).Fingerprint() != plan.Fingerprint())
            {
                throw new InputException($"{journal} holds a different sweep. Repeat its command, or choose another folder.");
            }

            foreach (PointResult result in Lines(journal).Skip(1).Select(TryRead<PointResult>).OfType<PointResult>())
            {
                _results[result.Job] = result.Job >= 0 && result.Job < plan.Jobs() ? result : throw Damaged(journal);
            }
        }
    }

    public SweepPlan Plan { get; }

    public IReadOnlyCollection<PointResult> Results => _results.Values;

    public bool Complete => _results.Count == Plan.Jobs();

    public static Sweep Merge(IReadOnlyCollection<string> folders) =>
        folders.FirstOrDefault(folder => !JournalsIn(folder).Any()) is { } empty
            ? throw new InputException($"{empty} holds no sweep results ({Journals}).")
            : new Sweep(PlanOf(folders.SelectMany(JournalsIn).First()), folders);

    /// <summary>The plan of the sweep that the folder holds, or null.</summary>
    public static SweepPlan? PlanIn(string folder) => JournalsIn(folder).Select(PlanOf).FirstOrDefault();

    public List<Tally> Tallies() =>
    [
        .. Results.GroupBy(result => result.Job % Plan.Laws.Length).OrderBy(law => law.Key)
            .Select(law => Tally.Of(Plan.Laws[law.Key], [.. law])),
    ];

    /// <summary>
    /// Runs, on all cores, the missing jobs of shard <paramref name="shard"/> of <paramref name="shards"/>, counted from 1.
    /// </summary>
    public void Run(string folder, int shard, int shards, Action<double> progress, CancellationToken cancel)
    {
        List<int> mine = [.. Enumerable.Range(0, Plan.Jobs()).Where(job => job / Plan.Laws.Length % shards == shard - 1)];
        List<int> missing = [.. mine.Where(job => !_results.ContainsKey(job))];
        int done = mine.Count - missing.Count;
        string path = Path.Combine(folder, shards == 1 ? "points.jsonl" : $"points-{shard}-of-{shards}.jsonl");
        if (!File.Exists(path))
        {
            int version = Plan.Compound ? CompoundVersion : Plan.Axes.Any(axis => axis.Pick) ? PickingVersion : FormatVersion;
            var header = new Header(version, Plan);
            AtomicFile.WriteText(path, JsonSerializer.Serialize(header, s_oneLine));
        }

        using var file = new FileStream(path, FileMode.Append, FileAccess.Write, FileShare.Read);
        using var journal = new StreamWriter(file) { AutoFlush = true };
        var options = new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
        try
        {
            Parallel.ForEach(Partitioner.Create(missing, EnumerablePartitionerOptions.NoBuffering), options, job =>
            {
                PointResult result = PointResult.Run(job, Plan.ScenarioOf(job), cancel);
                lock (_results)
                {
                    // The line break comes first, so a torn line never spoils the one after it.
                    journal.Write("\n" + JsonSerializer.Serialize(result, s_oneLine));
                    _results[job] = result;
                    progress((double)++done / mine.Count);
                }
            });
        }
        catch (AggregateException error) when (error.InnerException is InputException or IOException)
        {
            throw new InputException(error.InnerException.Message, error);
        }
    }

    public static IEnumerable<string> JournalsIn(string folder) =>
        Directory.Exists(folder) ? Directory.GetFiles(folder, Journals).Order() : [];

    /// <summary>Another shard may be writing the journal.</summary>
    private static IEnumerable<string> Lines(string journal)
    {
        using var reader = new StreamReader(new FileStream(journal, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        while (reader.ReadLine() is { } line)
        {
            yield return line;
        }
    }

    private static SweepPlan PlanOf(string journal) =>
        TryRead<Header>(Lines(journal).FirstOrDefault() ?? "")
            is { FormatVersion: >= FormatVersion and <= CompoundVersion } header
            ? header.Plan
            : throw Damaged(journal);

    private static InputException Damaged(string journal) =>
        new($"{journal} is not a sweep journal of format version {FormatVersion} to {CompoundVersion}.");

    private static T? TryRead<T>(string line)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(line, s_oneLine);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private sealed record Header(int FormatVersion, SweepPlan Plan);
}
