using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Commissioning;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.RealPower;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Cli.Commands;

/// <summary>What the person at the bench is told and asked, around one command's tests with real power.</summary>
internal sealed class PowerSession(Lab lab, bool asks) : IDisposable
{
    private const string TableName = "segments.csv";

    private bool _changed;

    public RealConverter Converter { get; } = lab.Inspect();

    public Origin Origin => lab.Origin;

    /// <summary>What the user was warned of before arming. Every result repeats it.</summary>
    public List<string> Warnings { get; } = [];

    /// <summary>What ended the last test early, and so bars another, or null.</summary>
    public Exception? Ending { get; private set; }

    /// <summary>Moves the files of an earlier test aside.</summary>
    public static string? KeepEarlier(string folder) => EarlierResults.KeepFolder(
        folder, [TableName, .. TraceFile.Files, .. HtmlPage.Files, SummaryFile.Name, .. ScenarioFile.Earlier(folder)]);

    /// <summary>Throws unless every test can be done, and the user agrees to them.</summary>
    public void Confirm(IReadOnlyList<SuiteTest> all, UnitSystem? units)
    {
        PowerTest[] tests = [.. all.Select(test => new PowerTest(test))];
        string[] refusals =
        [
            .. from test in tests
               let why = test.Refusal(Converter.Grid)
               where why is not null
               select $"{test.Test.Name}: {why}",
        ];
        if (refusals.Length > 0)
        {
            throw new InputException($"Not armed. This cannot be done with real power:\n  {string.Join("\n  ", refusals)}");
        }

        Array.ForEach(tests, test => new Rig(lab.Link, Mode.Power).Check(test.Test.Plan));
        Warnings.AddRange(tests
            .SelectMany(test => Protections.Weak(lab.Link, test.Scenario.Control, units).Select(phrase => $"{phrase}.")
                .Concat(test.Warnings(Converter.Grid)))
            .Append(Converter.Overruled).Append(lab.Link.Shortfall()).OfType<string>().Distinct());
        Warn.Of(Warnings);
        lab.Tell(Converter.Grid is { } grid
            ? $"With its gates off, the device measures {grid.Text(Bases.Of(Converter.Own))}."
            : "The device sees no source, as is right behind an open contactor. It looks again as it synchronises.");
        foreach (IGrouping<string, PowerTest> same in tests.GroupBy(t => Session.Changes(Converter.Own, t.Scenario.Control)))
        {
            lab.Tell(string.Concat(same.Select(test => $"  {test.Test.Name}: {Extent(test)}\n"))
                + $"  The device's parameters, until the end of this command:\n{same.Key}");
        }

        if (asks)
        {
            ParameterSet first = tests[0].Scenario.Control;
            PowerCommands.Confirm(lab.Link, lab.Holder, first, Units.For(first, units), lab.Cancel);
        }
    }

    /// <summary>Does one test, whose table goes into the folder.</summary>
    public Trial Run(SuiteTest asked, string folder)
    {
        if (Ending is not null)
        {
            throw Ending;
        }

        // Writing it finds a folder that cannot take the results, before any gate is on.
        var test = new PowerTest(asked);
        string path = Path.Combine(folder, TableName);
        Warn.Of(KeepEarlier(folder));
        new AtomicFile(path).Dispose();
        if (test.Table is { } table)
        {
            AtomicFile.WriteText(path, table.ToCsv());
            if (lab.Command is null)
            {
                AwaitOperator($"{asked.Name}. Give the source this table, which is also in {path}:\n{table}");
            }
        }

        lab.Tell($"Arming for {asked.Name}. Ctrl-C turns the gates off.");
        _changed = true;
        Trial trial = Experiment.Run(lab, test, Converter.Grid, path);
        Ending = trial.Ending;
        return trial;
    }

    /// <summary>Does a list's test, and leaves its whole result in the folder.</summary>
    public Judgement Judge(SuiteTest test, string folder, UnitSystem units)
    {
        Trial trial = Run(test, folder);
        Judgement result = trial.Judge(units);
        var run = new RunResult(trial.Measured.Plan, trial.Origin, folder, [], _ => { }, CancellationToken.None, units);
        string? found = Save(trial, run, folder, result.Results);
        RunReport.Of(run, $"dcvoc: {test.Name}", found).SaveIn(folder, withFigures: false);
        return result;
    }

    /// <summary>Completes a test's result. Returns the events that were found, in a sentence.</summary>
    public string? Save(Trial trial, RunResult run, string folder, IEnumerable<LimitResult> limits)
    {
        trial.Save(run, folder, limits, Warnings);
        Warn.Of(run.SaveScenario(folder));
        return trial.Measured.Events.Count == 0 ? null : $"a {string.Join("; a ", trial.Measured.Events)}.";
    }

    /// <summary>Gives the device its own parameters back.</summary>
    public void Dispose()
    {
        try
        {
            if (_changed)
            {
                lab.Link.Stop();
                lab.Link.SetParameters(Converter.Own);
                lab.Link.Open(Mode.Power, 0);
                lab.Tell($"The converter is {InfoCommand.StateOf(lab.Link.Status())}, and has its own parameters again.");
            }
        }
        catch (Exception error) when (error is LinkException or InputException)
        {
            Warn.Of($"The device may keep the test's parameters until it restarts. {error.Message}");
        }
    }

    private static string Extent(PowerTest test) => $"{test.Scenario.DurationS:0.#} s" + (test.Table is not { } table ? ""
        : $", with {Span(table.Segments.SelectMany(s => s.Volts))} V to neutral at {Span(table.Segments.Select(s => s.Hz))} Hz");

    private static string Span(IEnumerable<double> values) =>
        string.Join(" to ", new[] { values.Min(), values.Max() }.Select(value => $"{value:0.#}").Distinct());

    /// <summary>The gates are off while a person programs the source.</summary>
    private void AwaitOperator(string task)
    {
        lab.Tell(task);
        StandardError.Write("Do not play it yet. Press Enter when the source is ready, and the gates will turn on: ");
        if (lab.Holder.While(Console.ReadLine, lab.Cancel) is null)
        {
            throw new InputException("Not armed: nobody is there to play the event. In a script, add --source-command.");
        }
    }
}
