using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Xtensa;

const int FixedToDutiesBudget = 900;
const int FloatToDutiesBudget = 1050;
const int StepBudget = 1499;
const double DutiesBudgetUs = 38;
const double BusyBudgetUs = 25;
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
Period? period;
try
{
    image = new Image();
    period = image.LibraryCalls.Length == 0 ? new Period(tallies[0]) : null;
}
catch (ToolException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

if (period is null)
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

// The map comes before any law, and is in whole numbers, so one law and number type show its cost.
int standard = LongestWith(tallies[0], "");
int[] mapAdds = [.. MapCost.Cases.Select(map => LongestWith(tallies[0], map.Wiring) - standard)];
var report = new JsonObject();
foreach (Tally tally in tallies)
{
    tally.MapAdds = mapAdds.Max();
    JsonObject json = tally.ToJson();
    report[tally.Name] = json;
    foreach (((string key, _), int adds) in MapCost.Cases.Zip(mapAdds))
    {
        json[key] = adds;
    }

    json["estimated_duties_us"] = period.DutiesUs(tally);
    json["estimated_busy_us"] = period.BusyUs(tally);
    faults.AddRange(tally.Missed.Select(key => $"{tally.Name}: no step was counted as {key}."));
    (string What, double Figure, double Budget)[] budgets =
    [
        ("instructions to the duties", tally.LongestToDuties, tally.UsesFloat ? FloatToDutiesBudget : FixedToDutiesBudget),
        ("instructions in a step", tally.Longest + tally.MapAdds, StepBudget),
        ("us to the duties", period.DutiesUs(tally), DutiesBudgetUs),
        ("us in the interrupts", period.BusyUs(tally), BusyBudgetUs),
    ];
    faults.AddRange(budgets.Where(item => item.Figure > item.Budget)
        .Select(item => $"{tally.Name}: {item.Figure} {item.What} are over the budget of {item.Budget}."));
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

period.AddTo(report);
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
            tally.Add(tape, outcomes);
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
