using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Analysis;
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
        var command = new Command("check", "Find a scenario's equilibrium, margin and eigenvalues, or propose gains.") { json };
        scenarioOptions.AddTo(command);
        proposal.AddTo(command);
        command.SetAction(parsed =>
        {
            Scenario scenario = scenarioOptions.Read(parsed);
            return proposal.Read(parsed, scenario) is { } proposed
                ? Show(proposed, parsed.GetValue(json))
                : Show(new Check(scenario), parsed.GetValue(json));
        });
        return command;
    }

    private static int Show(Check check, bool json)
    {
        Console.WriteLine(json ? check.ToJson() : check.ToText().TrimEnd());
        return check.Refusal is { } reason ? throw new InputException(reason) : check.Stable ? ExitCode.Passed : ExitCode.Failed;
    }

    private static int Show(GainProposal proposal, bool json)
    {
        proposal.Warnings.ToList().ForEach(warning => Console.Error.WriteLine($"warning: {warning}"));
        Console.Write(json ? proposal.ToJson() + Environment.NewLine : proposal.Problem is null ? proposal.ToToml() : "");
        if (proposal.Problem is not null)
        {
            Console.Error.WriteLine($"error: {proposal.Problem}");
        }

        return proposal.Problem is null ? ExitCode.Passed : ExitCode.Failed;
    }
}
