using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Sweeps;

namespace Dcvoc.Cli.Commands;

internal sealed class SweepCommand
{
    private readonly ScenarioOptionSet _scenario = new();
    private readonly Option<int> _seed = new("--seed") { Description = "The seed of --random.", DefaultValueFactory = _ => 1 };

    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the results. A sweep in it is resumed.",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<string?> _laws = new("--laws")
    {
        Description = "The laws to compare. The default is both.",
        HelpName = "dcvoc,pll",
    };

    private readonly Option<int> _random = new("--random")
    {
        Description = "Run this many random points between the axes' extremes.",
        HelpName = "N",
    };

    private readonly Option<string?> _shard = new("--shard")
    {
        Description = "Run only part K of N, counted from 1.",
        HelpName = "K/N",
    };

    private readonly Option<string[]> _axes = new("--axis")
    {
        Description = "A scenario key and its values, as A,B,C or FROM:TO:COUNT. May be repeated. " +
            "The default is the 432-point sweep.",
        HelpName = "KEY=VALUES",
    };

    private readonly Option<string[]> _merge = new("--merge")
    {
        Description = "Run nothing: report on the shards in these folders.",
        HelpName = "DIR",
        Arity = ArgumentArity.OneOrMore,
        AllowMultipleArgumentsPerToken = true,
    };

    public static Command Create()
    {
        var s = new SweepCommand();
        var command = new Command("sweep", "Run a scenario on many grids, and map where each law holds.")
        {
            s._out, s._axes, s._laws, s._random, s._seed, s._shard, s._merge,
        };
        s._scenario.AddTo(command);
        command.SetAction(s.Execute);
        return command;
    }

    private static int Report(Sweep sweep, string folder)
    {
        SweepReport.Save(sweep, folder);
        foreach (string[] row in sweep.Tallies().Select(SweepReport.TallyRow).Prepend(SweepReport.TallyHeader))
        {
            IEnumerable<string> cells = row.Zip(SweepReport.TallyHeader, (text, name) => text.PadLeft(Math.Max(name.Length, 5)));
            Console.WriteLine(string.Join("  ", cells));
        }

        Console.WriteLine($"Report: {Path.Combine(folder, "report.html")}");
        if (SweepReport.Unjudged(sweep) is { } warning)
        {
            Console.Error.WriteLine($"warning: {warning}");
        }

        if (!sweep.Complete)
        {
            Console.Error.WriteLine(
                $"warning: only {sweep.Results.Count} of {sweep.Plan.Jobs()} runs are done. Repeat the command to resume.");
        }

        // The other laws are there for comparison.
        return sweep.Complete && sweep.Tallies()[0].Holds() ? ExitCode.Passed : ExitCode.Failed;
    }

    private int Execute(ParseResult parsed)
    {
        string folder = parsed.GetRequiredValue(_out);
        if (parsed.GetValue(_merge) is [_, ..] folders)
        {
            return Report(Sweep.Merge(folders), folder);
        }

        (int shard, int shards) = Shard(parsed.GetValue(_shard) ?? "1/1");
        var sweep = new Sweep(Plan(parsed), [folder]);
        using var interrupt = new Interrupt();
        try
        {
            using var progress = new Progress("Sweeping");
            sweep.Run(folder, shard, shards, progress.Report, interrupt.Token);
        }
        catch (OperationCanceledException)
        {
            return Report(sweep, folder);
        }

        if (shards == 1)
        {
            return Report(sweep, folder);
        }

        Console.WriteLine($"Shard {shard} of {shards} is done. When all are: dcvoc sweep --merge {folder} --out {folder}");
        return ExitCode.Passed;
    }

    private static (int Shard, int Shards) Shard(string text) =>
        text.Split('/') is [var k, var n] && int.TryParse(k, out int shard) && int.TryParse(n, out int shards)
        && shard >= 1 && shard <= shards
            ? (shard, shards)
            : throw new InputException($"--shard {text}: write K/N, with K from 1 to N.");

    private SweepPlan Plan(ParseResult parsed)
    {
        Scenario scenario = _scenario.Read(parsed, withoutFile: SweepPlan.StandardSettings);
        Axis[] axes = [.. (parsed.GetValue(_axes) ?? []).Select(Axis.Parse)];
        Axis? lawAxis = axes.FirstOrDefault(axis => axis.Key == Parameters.Law.Key);
        string[] both = [.. new[] { LawInfo.Of(scenario.Control), LawInfo.All[0], LawInfo.All.Last(law => law.IsRival) }
            .Distinct().Take(2).Select(law => law.Key)];
        string[] laws = parsed.GetValue(_laws)?.Split(',', StringSplitOptions.TrimEntries) ?? lawAxis?.Values ?? both;
        var plan = new SweepPlan(
            [.. scenario.Entries.Select(entry => $"{entry.Key}={entry.Text}")],
            axes.Where(axis => axis != lawAxis).ToArray() is [_, ..] own ? own : SweepPlan.StandardAxes,
            [.. laws.Select(law => law.ToLowerInvariant()).Distinct()],
            parsed.GetValue(_random) is >= 0 and int count ? count : throw new InputException("--random must be 1 or more."),
            parsed.GetValue(_seed));
        plan.Check();
        return plan;
    }
}
