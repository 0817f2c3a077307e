using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Xtensa;

const int FixedBudget = 1150;
const int FloatBudget = 1350;
const int InstrumentsBudget = 300;
const double LargestRatio = 1.15;

string[] chosen = [.. args.Where(word => word != "--json")];
if (chosen.Except(LawInfo.Keys()).Any())
{
    Console.Error.WriteLine($"usage: tests/xtensa/run [--json] [LAW...], where a law is {Parameters.Law.Range()}");
    return 2;
}

// One for each of the tapes' variants that is asked for.
Tally[] tallies = [.. Enumerable.Range(0, ClosedLoop.Variants).Select(variant => new Tally(variant))
    .Where(tally => chosen.Length == 0 || chosen.Contains(tally.Law.Key))];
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

IEnumerable<(Tally Tally, Func<Tape> Record)> Tapes(int rounds, Func<int, Tape> record) =>
    from round in Enumerable.Range(0, rounds)
    from tally in tallies
    select (tally, (Func<Tape>)(() => record((round * ClosedLoop.Variants) + tally.Variant)));

Parallel.ForEach(
    [
        .. Tapes(3, seed => ClosedLoop.Record(Mode.Power, seed)),
        .. Tapes(1, seed => ClosedLoop.Record(Mode.Stream, seed)),
        .. Tapes(1, seed => Adversary.Record(Mode.Power, seed, runs: 8)),
        .. Tapes(1, seed => Adversary.Record(Mode.Stream, seed, runs: 2)),
    ],
    new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount },
    job => Measure(job.Record, job.Tally));

var report = new JsonObject();
foreach (Tally tally in tallies)
{
    report[tally.Name] = tally.ToJson();
    int standard = LongestWith(tally, "");
    Array.ForEach(MapCost.Cases, map => report[tally.Name]![map.Key] = LongestWith(tally, map.Wiring) - standard);
    faults.AddRange(tally.Missed.Select(key => $"{tally.Name}: no step was counted as {key}."));
    int budget = tally.UsesFloat ? FloatBudget : FixedBudget;
    Require(tally.Longest <= budget, $"{tally.Name}: {tally.Longest} instructions are over the budget of {budget}.");
    int added = tally.LongestWithInstruments - tally.Longest;
    Require(added <= InstrumentsBudget, $"{tally.Name}: the instruments add {added}, which is over {InstrumentsBudget}.");
}

LawInfo rival = LawInfo.All.Last(law => law.IsRival);
foreach ((Tally dcvoc, Tally baseline) in tallies.Where(t => t.Law == LawInfo.All[0]).Zip(tallies.Where(t => t.Law == rival)))
{
    double ratio = (double)dcvoc.Longest / baseline.Longest;
    report[$"{dcvoc.Name}_over_pll"] = double.IsFinite(ratio) ? Math.Round(ratio, 3) : null;
    Require(ratio <= LargestRatio, $"{dcvoc.Name}: dCVOC costs {ratio:F3} times {rival.Key}, which is over {LargestRatio}.");
}

report["library_calls"] = image.LibraryCalls.Length;
report["code_bytes"] = image.CodeBytes;
report["data_bytes"] = image.DataBytes;
Console.WriteLine(args.Contains("--json") ? report.ToJsonString() : Table());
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

int LongestWith(Tally tally, string wiring)
{
    var apart = new Tally(tally.Variant);
    Measure(() => MapCost.Record(tally, wiring), apart);
    return apart.Longest;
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
    static string Row(string key, IEnumerable<object?> cells) => $"{key,-28}{string.Concat(cells.Select(cell => $"{cell,15}"))}";
    return string.Join('\n', [
        Row("", tallies.Select(tally => tally.Name)),
        .. report[tallies[0].Name]!.AsObject().Select(row => Row(row.Key, tallies.Select(tally => report[tally.Name]![row.Key]))),
        .. report.Where(row => row.Value is not JsonObject).Select(row => Row(row.Key, [row.Value]))]);
}
