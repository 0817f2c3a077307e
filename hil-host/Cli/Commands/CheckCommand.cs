using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc check</c>: the analysis of a scenario, or gains for a converter.</summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var scenarioOptions = new ScenarioOptionSet();
        var proposal = new ProposalOptionSet();
        var json = new Option<bool>("--json") { Description = "Print JSON." };
        var output = new Option<string?>("--out") { Description = "Also write a report with a pole plot.", HelpName = "DIR" };
        var units = new UnitsOption();
        var command = new Command("check", "Find a scenario's equilibrium, margin and eigenvalues, or propose gains.")
        {
            json, output, units,
        };
        scenarioOptions.AddTo(command);
        proposal.AddTo(command);
        command.SetAction(parsed =>
        {
            Scenario scenario = scenarioOptions.Read(parsed);
            string? folder = parsed.GetValue(output);
            if (proposal.Read(parsed, scenario) is not { } proposed)
            {
                return Show(scenario, parsed.GetValue(json), folder, Units.For(scenario, parsed.GetValue(units)));
            }

            if (folder is not null && proposed.Result is { } result)
            {
                Report(new Check(result), result, folder);
            }

            return Show(proposed, parsed.GetValue(json), parsed.GetValue(units));
        });
        return command;
    }

    private static void Report(Check check, Scenario scenario, string folder)
    {
        Warn.Of(EarlierResults.KeepFolder(folder, [.. CheckReport.Files, .. ScenarioFile.Earlier(folder)]));
        CheckReport.Save(check, scenario, folder);
        Warn.Of(ScenarioFile.SaveWhole(folder, scenario, "check"));
        Console.Error.WriteLine($"Report: {Path.Combine(folder, HtmlPage.Files[0])}");
    }

    private static int Show(Scenario scenario, bool json, string? folder, Units units)
    {
        var check = new Check(scenario);
        Warn.Of(check.Warnings);
        Console.WriteLine(json ? check.ToJson() : check.ToText(units).TrimEnd());
        if (folder is not null)
        {
            Report(check, scenario, folder);
        }

        return check.Refusal is { } reason ? throw new InputException(reason) : check.Stable ? ExitCode.Passed : ExitCode.Failed;
    }

    private static int Show(GainProposal proposal, bool json, UnitSystem? units)
    {
        Warn.Of(proposal.Warnings);
        Console.Write(json ? proposal.ToJson() + Environment.NewLine : proposal.Problem is null ? proposal.ToToml(units) : "");
        if (proposal.Problem is not null)
        {
            Console.Error.WriteLine($"error: {proposal.Problem}");
        }

        return proposal.Problem is null ? ExitCode.Passed : ExitCode.Failed;
    }
}
