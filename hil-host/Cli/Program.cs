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
        var root = new RootCommand("Tests and tunes the dCVOC inverter firmware.")
        {
            PaperCommand.Create(),
            ExamplesCommand.Create(),
            RunCommand.Create(),
            JudgeCommand.Create(),
            CompareCommand.Create(),
            BenchCommand.Create(),
            PortsCommand.Create(),
            InfoCommand.Create(),
            ParameterCommands.Get(),
            ParameterCommands.Set(),
            ParameterCommands.Save(),
            PowerCommands.Arm(),
            PowerCommands.Stop(),
            ScopeCommand.Create(),
            CommissionCommand.Create(),
            SweepCommand.Create(),
            SuiteCommand.Create(),
            CheckCommand.Create(),
            ScanCommand.Create(),
            FlashCommand.Create(),
            DeviceCommand.Create(),
            SourceCommand.Create(),
            ProfileCommand.Create(),
            ExportCommand.Create(),
        };

        // As a path, an empty word would mean the current folder.
        if (Array.IndexOf(args, "") is >= 0 and int empty)
        {
            string which = empty == 0 ? "The first argument" : $"The argument after {args[empty - 1]}";
            return Fail($"{which} is empty. Is a shell variable not set?", ExitCode.BadInput);
        }

        ParseResult parsed = root.Parse(args);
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
