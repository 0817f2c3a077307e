using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Sweeps;

namespace Dcvoc.Cli.Commands;

internal sealed class SweepCommand
{
    private readonly ScenarioOptionSet _scenario = new();
    private readonly UnitsOption _units = new();
    private readonly Option<int> _seed = new("--seed") { Description = "The seed of --random.", DefaultValueFactory = _ => 1 };

    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the results. A sweep in it is resumed.",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<string?> _laws = new("--laws")
    {
        Description = "The laws to compare. The first one decides the exit code. The default is the scenario's law and a rival.",
        HelpName = "A,B",
    };

    private readonly Option<int> _random = new("--random")
    {
        Description = "Run this many random points between the axes' extremes.",
        HelpName = "N",
    };

    private readonly Option<bool> _wide = new("--wide")
    {
        Description = "With --random: also vary the set points, k_l, the DC voltage, the dip type and 50 or 60 Hz, " +
            "except for what the scenario states.",
    };

    private readonly Option<bool> _compound = new("--compound")
    {
        Description = "With --random: give each sag a frequency ramp before or in it, a slow return, a line that weakens as " +
            "it clears, or a second sag.",
    };

    private readonly Option<bool> _moving = new("--moving")
    {
        Description = "Run the 72 sags during which the frequency moves, in place of the standard sweep.",
    };

    private readonly Option<bool> _noEvent = new("--no-event")
    {
        Description = "Test only the start and the steady state. Otherwise a scenario with no event gets the standard sag.",
    };

    private readonly Option<string?> _shard = new("--shard")
    {
        Description = "Run only part K of N, counted from 1.",
        HelpName = "K/N",
    };

    private readonly Option<string[]> _axes = new("--axis")
    {
        Description = "A scenario key and its values, as A,B,C or FROM:TO:step=STEP or FROM:TO:count=COUNT. May be repeated. " +
            "The default is the 432-point sweep.",
        HelpName = "KEY=VALUES",
    };

    private readonly Option<string[]> _picks = new("--pick")
    {
        Description = "One more axis, of which --random takes only the listed values and none between. May be repeated.",
        HelpName = "KEY=A,B",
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
            s._out, s._axes, s._picks, s._laws, s._random, s._wide, s._compound, s._seed, s._moving, s._noEvent,
            s._shard, s._merge, s._units,
        };
        s._scenario.AddTo(command);
        command.SetAction(s.Execute);
        return command;
    }

    private static int Report(Sweep sweep, List<string> notes, UnitSystem? units, string folder)
    {
        List<string> caveats = [.. SweepCaveats.Of(sweep)];
        Warn.Of(SweepReport.Save(sweep, [.. notes, .. caveats], units, folder));
        int width = Math.Max(5, sweep.Plan.Laws.Max(law => law.Length));
        foreach (string[] row in sweep.Tallies().Select(SweepReport.TallyRow).Prepend(SweepReport.TallyHeader))
        {
            IEnumerable<string> cells =
                row.Zip(SweepReport.TallyHeader, (text, name) => text.PadLeft(Math.Max(name.Length, width)));
            Console.WriteLine(string.Join("  ", cells));
        }

        Console.WriteLine($"Report: {Path.Combine(folder, "report.html")}");
        Warn.Of(caveats);
        Warn.Of(sweep.Complete
            ? null
            : $"only {sweep.Results.Count} of {sweep.Plan.Jobs()} runs are done. Repeat the command to resume.");

        // The other laws are there for comparison.
        return sweep.Complete && sweep.Tallies()[0].Holds() ? ExitCode.Passed : ExitCode.Failed;
    }

    private int Execute(ParseResult parsed)
    {
        string folder = parsed.GetRequiredValue(_out);
        if (parsed.GetValue(_merge) is [_, ..] folders)
        {
            var merged = Sweep.Merge(folders);
            bool apart = Sweep.JournalsIn(folder).Any() && !folders.Any(other => Path.GetRelativePath(other, folder) == ".");
            Warn.Of(SweepReport.KeepEarlier(merged.Plan, folder));
            Warn.Of(apart ? $"{folder} holds a journal of its own, which is not part of this report." : null);
            return Report(merged, [], parsed.GetValue(_units), folder);
        }

        (int shard, int shards) = Shard(parsed.GetValue(_shard) ?? "1/1");
        (SweepPlan plan, List<string> notes) = Request(parsed).Plan(Sweep.PlanIn(folder));
        var sweep = new Sweep(plan, [folder]);
        Warn.Of(notes);

        // Shards may share a folder and start together, and they write no report.
        Warn.Of(shards == 1 ? SweepReport.KeepEarlier(plan, folder) : null);
        using var interrupt = new Interrupt();
        try
        {
            using var progress = new Progress("Sweeping");
            sweep.Run(folder, shard, shards, progress.Report, interrupt.Token);
        }
        catch (OperationCanceledException)
        {
            Warn.Of(shards > 1 ? SweepReport.KeepEarlier(plan, folder) : null);
            return Report(sweep, notes, parsed.GetValue(_units), folder);
        }

        if (shards == 1)
        {
            return Report(sweep, notes, parsed.GetValue(_units), folder);
        }

        Console.WriteLine($"Shard {shard} of {shards} is done. When all are: dcvoc sweep --merge {folder} --out {folder}");
        return ExitCode.Passed;
    }

    private static (int Shard, int Shards) Shard(string text) =>
        text.Split('/') is [var k, var n] && int.TryParse(k, out int shard) && int.TryParse(n, out int shards)
        && shard >= 1 && shard <= shards
            ? (shard, shards)
            : throw new InputException($"--shard {text}: write K/N, with K from 1 to N.");

    private SweepRequest Request(ParseResult parsed)
    {
        bool noEvent = parsed.GetValue(_noEvent);
        bool moving = parsed.GetValue(_moving);
        return new SweepRequest(_scenario.Read(
            parsed, withoutFile: noEvent || moving ? [] : SweepPlan.StandardSettings,
            under: moving ? SweepPlan.MovingSettings : []))
        {
            Axes = parsed.GetValue(_axes) ?? [],
            Picks = parsed.GetValue(_picks) ?? [],
            Laws = parsed.GetValue(_laws)?.Split(',', StringSplitOptions.TrimEntries),
            RandomPoints = parsed.GetValue(_random),
            Seed = parsed.GetValue(_seed),
            Wide = parsed.GetValue(_wide),
            Compound = parsed.GetValue(_compound),
            Moving = moving,
            NoEvent = noEvent,
        };
    }
}
