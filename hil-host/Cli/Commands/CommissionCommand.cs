using System.CommandLine;
using System.Globalization;
using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Commissioning;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

internal sealed class CommissionCommand
{
    private readonly ScenarioOptionSet _scenario = new();
    private readonly PortOptionSet _port = new();

    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the report, the parameter file and the progress so far.",
        DefaultValueFactory = _ => Path.Combine("out", "commission"),
    };

    private readonly Option<bool> _restart = new("--restart") { Description = "Begin again at the first step." };

    private readonly Option<bool> _rehearse = new("--rehearse")
    {
        Description = "Use no port: play the whole procedure, answers included, on the scenario's simulated stage.",
    };

    public static Command Create()
    {
        var self = new CommissionCommand();
        var command = new Command(
            "commission", "The guided first power-up of the converter that the scenario, or else the device, describes.")
        {
            self._out,
            self._restart,
            self._rehearse,
        };
        self._scenario.AddTo(command);
        self._port.AddTo(command);
        command.SetAction(self.Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        Scenario scenario = _scenario.Read(parsed);
        if (parsed.GetValue(_rehearse) == (_port.Port(parsed) is not null))
        {
            throw new InputException("Name the device with --port, or use the simulated stage with --rehearse.");
        }

        if (parsed.GetValue(_rehearse))
        {
            var rehearsal = new Rehearsal(scenario, Console.Error);
            using DeviceLink simulated = rehearsal.Connect();
            return Commission(parsed, simulated, rehearsal, scenario);
        }

        using var interrupt = new Interrupt();
        using DeviceLink link = _port.Connect(parsed);
        using Holder holder = PortOptionSet.Hold(link, HolderRole.Tester);
        var user = new Terminal(holder, link.Identity.Board == Board.Virtual, interrupt.Token);
        return Commission(parsed, link, user, scenario.Entries.Count == 0 ? null : scenario);
    }

    private int Commission(ParseResult parsed, DeviceLink link, IOperator user, Scenario? scenario)
    {
        ParameterSet? described = scenario?.Control;
        var transformer = new Complex(scenario?[NetworkKeys.TransformerR] ?? 0, scenario?[NetworkKeys.TransformerX] ?? 0);
        string folder = parsed.GetRequiredValue(_out);
        string device = link.Identity.Board == Board.Virtual ? "a simulated stage" : link.Channel.Name;

        // What was rehearsed must never pass for what was measured, so a rehearsal neither resumes nor is resumed.
        Logbook? earlier = parsed.GetValue(_restart) || user is Rehearsal ? null : Logbook.Load(folder);
        bool resumes = earlier?.Board == link.Identity.Board
            && (described is null || ParameterFile.Differences(described, earlier.DescribedSet()).Length == 0);
        Logbook logbook = resumes ? earlier! : Logbook.Begin(described ?? link.GetParameters(), link.Identity.Board);
        var procedure = new Procedure(link, user, logbook, transformer);
        Warn.Of(EarlierResults.KeepFolder(folder, Logbook.FileName, HtmlPage.FileName, CommissionReport.ParameterFileName));

        void Keep()
        {
            CommissionReport.Save(folder, logbook, [.. procedure.Titles], device, transformer);
            if (user is not Rehearsal)
            {
                logbook.Save(folder);
            }
        }

        bool passed = false;
        try
        {
            Keep();
            passed = procedure.Run(Keep);
            if (passed)
            {
                procedure.Offer();
            }
        }
        catch (OperationCanceledException)
        {
            Console.Error.WriteLine("\nPaused, with the gates off. The same command goes on from here.");
        }

        Console.WriteLine(
            logbook.Steps is [.., { Passed: false } last] ? last.Findings[^1] : $"{logbook.Passed} steps have passed.");
        Console.WriteLine($"Report: {Path.Combine(folder, HtmlPage.FileName)}");
        if (passed)
        {
            Console.WriteLine($"Parameters: {Path.Combine(folder, CommissionReport.ParameterFileName)}");
        }

        return passed ? ExitCode.Passed : ExitCode.Failed;
    }

    /// <summary>A person at the keyboard. Meanwhile <c>dcvoc stop</c> from another shell still works.</summary>
    private sealed class Terminal(Holder holder, bool simulated, CancellationToken cancel) : IOperator
    {
        public void Tell(string text) => Console.Error.WriteLine(text);

        public void Carry(Chore chore)
        {
            Tell(chore.Text + (simulated ? $"\n  On the virtual device, type: {string.Join(", then ", chore.Switches)}" : ""));
            Answer("Press Enter when that is done, or Ctrl-C to pause: ");
        }

        public bool Agrees(string question) => Answer($"{question} Type yes or no: ").ToLowerInvariant() switch
        {
            "yes" => true,
            "no" => false,
            _ => Agrees(question),
        };

        public double ReadDcMeter() =>
            double.TryParse(Answer("What does the meter read, in volts? ").TrimEnd('V', 'v'),
                CultureInfo.InvariantCulture, out double volts)
                ? volts
                : ReadDcMeter();

        public void Wait(double seconds)
        {
            holder.Wait(1000 * seconds, cancel);
            cancel.ThrowIfCancellationRequested();
        }

        private string Answer(string prompt)
        {
            Console.Error.Write(prompt);
            string? line = holder.While(Console.ReadLine, cancel);
            return line is null || holder.Stopped ? throw new OperationCanceledException() : line.Trim();
        }
    }
}
