using System.CommandLine;
using Dcvoc.Cli.Commands;
using Dcvoc.Files;
using Dcvoc.Host.Link;
using Dcvoc.Host.RealPower;

namespace Dcvoc.Cli;

/// <summary>Lists the commands, and turns each kind of fault into one message and its exit code.</summary>
internal static class Program
{
    private static int Main(string[] args)
    {
        (string Task, Command[] Commands)[] groups =
        [
            ("Describe and check", [ExamplesCommand.Create(), CheckCommand.Create(), ProfileCommand.Create()]),
            ("Simulate", [
                PaperCommand.Create(), RunCommand.Create(), SweepCommand.Create(), SuiteCommand.Create(), ScanCommand.Create(),
                DeviceCommand.Create(), SourceCommand.Create()]),
            ("Set up a board", [
                PortsCommand.Create(), FlashCommand.Create(), InfoCommand.Create(), ParameterCommands.Get(),
                ParameterCommands.Set(), ParameterCommands.Save(), CommissionCommand.Create()]),
            ("Run a converter (run, suite and scan do so with --real-power)", [
                BenchCommand.Create(), PowerCommands.Arm(), PowerCommands.Stop(), ScopeCommand.Create()]),
            ("Judge and publish", [JudgeCommand.Create(), CompareCommand.Create(), ExportCommand.Create()]),
        ];
        var root = new RootCommand("Tests and tunes the dCVOC inverter firmware.");
        foreach (Command command in groups.SelectMany(group => group.Commands))
        {
            root.Add(command);
        }

        // As a path, an empty word would mean the current folder.
        if (Array.IndexOf(args, "") is >= 0 and int empty)
        {
            string which = empty == 0 ? "The first argument" : $"The argument after {args[empty - 1]}";
            return Fail($"{which} is empty. Is a shell variable not set?", ExitCode.BadInput);
        }

        ParseResult parsed = root.Parse(args);
        if (parsed.Action is System.CommandLine.Help.HelpAction && parsed.CommandResult.Command == root)
        {
            Overview.Write(Console.Out, root, groups);
            return ExitCode.Passed;
        }

        if (parsed.Action is not System.CommandLine.Help.HelpAction && Suggestions.For(parsed) is { } suggestion)
        {
            return Fail($"{suggestion} See --help.", ExitCode.BadInput);
        }

        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            string problems = string.Join(' ', parsed.Errors.Select(e => e.Message.TrimEnd('.') + "."));
            return Fail($"{problems.ReplaceLineEndings("").Replace('\t', ' ')} See --help.", ExitCode.BadInput);
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (LinkException error)
        {
            return Fail(error.Message, ExitCode.LinkFault);
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            return Fail(error.Message, ExitCode.BadInput);
        }
        catch (TestEndedException error)
        {
            return Fail(error.Message, ExitCode.Failed);
        }
        catch (OperationCanceledException)
        {
            return Fail("Interrupted.", ExitCode.Failed);
        }
    }

    private static int Fail(string message, int code)
    {
        StandardError.Write($"error: {message}{Environment.NewLine}");
        return code;
    }
}
