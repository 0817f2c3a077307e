using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Xtensa;

const int Budget = 1500;
const double LargestRatio = 1.15;

if (args is not ([] or ["--json"]))
{
    Console.Error.WriteLine("usage: tests/xtensa/run [--json]");
    return 2;
}

// In the order of the tapes' variants.
Tally[] tallies = [new("fixed"), new("float"), new("pll_fixed"), new("pll_float")];
List<string> faults = [];
Image image;
try
{
    image = new Image();
}
catch (ToolException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

if (image.LibraryCalls.Length > 0)
{
    Console.Error.WriteLine($"The engine calls a run-time library: {string.Join(", ", image.LibraryCalls)}.");
    return 1;
}

IEnumerable<(int Seed, Func<Tape> Record)> Tapes(int rounds, Func<int, Tape> record) =>
    Enumerable.Range(0, rounds * tallies.Length).Select(seed => (seed, (Func<Tape>)(() => record(seed))));

Parallel.ForEach(
    [
        .. Tapes(3, seed => ClosedLoop.Record(Mode.Power, seed)),
        .. Tapes(1, seed => ClosedLoop.Record(Mode.Stream, seed)),
        .. Tapes(1, seed => Adversary.Record(Mode.Power, seed, runs: 8)),
        .. Tapes(1, seed => Adversary.Record(Mode.Stream, seed, runs: 2)),
    ],
    new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
    job => Measure(job.Record, tallies[job.Seed % tallies.Length]));

var report = new JsonObject();
foreach (Tally tally in tallies)
{
    report[tally.Name] = tally.ToJson();
    faults.AddRange(tally.Missed.Select(key => $"{tally.Name}: no step was counted as {key}."));
    Require(tally.Longest <= Budget, $"{tally.Name}: {tally.Longest} instructions are over the budget of {Budget}.");
}

foreach ((Tally dcvoc, Tally baseline) in tallies[..2].Zip(tallies[2..]))
{
    double ratio = (double)dcvoc.Longest / baseline.Longest;
    report[$"{dcvoc.Name}_over_pll"] = double.IsFinite(ratio) ? Math.Round(ratio, 3) : null;
    Require(ratio <= LargestRatio, $"{dcvoc.Name}: dCVOC costs {ratio:F3} times the baseline, which is over {LargestRatio}.");
}

report["library_calls"] = image.LibraryCalls.Length;
report["code_bytes"] = image.CodeBytes;
report["data_bytes"] = image.DataBytes;
Console.WriteLine(args is ["--json"] ? report.ToJsonString() : Table());
faults.ForEach(Console.Error.WriteLine);
return faults.Count == 0 ? 0 : 1;

void Measure(Func<Tape> record, Tally tally)
{
    string? difference;
    try
    {
        Tape tape = record();
        Outcome[] outcomes = Image.Play(tape);
        difference = Player.Difference(tape, outcomes);
        lock (faults)
        {
            foreach ((Call call, Outcome outcome) in tape.Calls.Zip(outcomes))
            {
                tally.Add(call, outcome.Instructions);
            }
        }
    }
    catch (InvalidOperationException error)
    {
        difference = error.Message;
    }

    lock (faults)
    {
        tally.BitExact &= difference is null;
        Require(difference is null, difference!);
    }
}

void Require(bool holds, string fault)
{
    if (!holds)
    {
        faults.Add(fault);
    }
}

string Table()
{
    static string Row(string key, IEnumerable<object?> cells) => $"{key,-28}{string.Concat(cells.Select(cell => $"{cell,11}"))}";
    return string.Join('\n', [
        Row("", tallies.Select(tally => tally.Name)),
        .. report["fixed"]!.AsObject().Select(row => Row(row.Key, tallies.Select(tally => report[tally.Name]![row.Key]))),
        .. report.Where(row => row.Value is not JsonObject).Select(row => Row(row.Key, [row.Value]))]);
}
