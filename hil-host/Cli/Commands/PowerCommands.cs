using System.CommandLine;
using System.Diagnostics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc arm</c> and <c>stop</c>: real power from a shell.</summary>
internal static class PowerCommands
{
    /// <summary>Well inside the shortest link timeout that a device allows.</summary>
    private const int PollMs = 20;

    public static Command Arm()
    {
        var yes = new Option<bool>("--yes") { Description = "Arm without asking, for scripts." };
        var seconds = new Option<double?>("--for")
        {
            Description = "After this many seconds, ramp the current down and stop.",
            HelpName = "S",
        };
        var detach = new Option<bool>("--detach")
        {
            Description = "Return at once, with no owner: any command keeps the gates on, for protection.link_timeout_s.",
        };
        var units = new UnitsOption();
        var command = new ShellCommand("arm", "Turn the real gates on, until Ctrl-C.") { yes, seconds, detach, units };
        return command.Answers(parsed =>
        {
            double? holdS = parsed.GetValue(seconds);
            if (holdS is not null && (!(holdS > 0) || parsed.GetValue(detach)))
            {
                throw new InputException("--for takes a time above 0, and cannot go with --detach.");
            }

            // The first Ctrl-C must find its handler in place.
            using var interrupt = new Interrupt();
            using DeviceLink link = command.Port.Connect(parsed);
            using Holder holder = PortOptionSet.Hold(link, HolderRole.Driver);
            using var owner = new Owner(link);
            ParameterSet set = link.GetParameters();
            if (link.Status() is { Flags.State: ConverterState.Tripped } tripped)
            {
                return State(tripped, ExitCode.Failed);
            }

            if (link.Description.BootFault is { } fault)
            {
                throw new InputException($"Not armed. {fault} See `dcvoc info`.");
            }

            string[] weak = Protections.Weak(link, set, parsed.GetValue(units));
            Warn.Of(weak.Select(phrase => $"{phrase}."));
            if (!parsed.GetValue(yes))
            {
                Confirm(link, holder, set, Units.For(set, parsed.GetValue(units)), interrupt.Token);
            }

            interrupt.Token.ThrowIfCancellationRequested();
            Answer answer = parsed.GetValue(detach)
                ? Detach(link, set.Number(Parameters.LinkTimeout))
                : Hold(link, owner, holder, holdS ?? double.PositiveInfinity, interrupt.Token);
            answer.Json["weak_protections"] = Names.ToJson(weak);
            return answer;
        });
    }

    public static Command Stop()
    {
        var clear = new Option<bool>("--clear") { Description = "Also clear a latched trip." };
        var soft = new Option<bool>("--soft") { Description = "Ramp the current down first, so that the filter does not ring." };
        var command = new ShellCommand("stop", "Turn the gates off.") { clear, soft };
        return command.Answers(parsed =>
        {
            // A device obeys a stop before the handshake, so this works even if it speaks another protocol version.
            using GuestPort line = command.Port.Visit(parsed);
            var channel = new FrameChannel(line);
            channel.Begin(parsed.GetValue(soft) ? Message.StopSoftly : Message.Stop);
            channel.Exchange();
            using var link = new DeviceLink(line);
            if (parsed.GetValue(soft))
            {
                // It owns nothing, but makes Ctrl-C an immediate stop.
                using var owner = new Owner(link);
                Warn.Of(link.StopSoftly() ? null : "the program that holds the port allows no ramp, so the stop was immediate.");
            }

            if (parsed.GetValue(clear))
            {
                link.Clear();
            }

            return State(link.Status(), ExitCode.Passed);
        });
    }

    /// <summary>Throws unless the user agrees to real power with this set.</summary>
    public static void Confirm(DeviceLink link, Holder holder, ParameterSet set, Units units, CancellationToken cancel)
    {
        if (Console.IsInputRedirected)
        {
            throw new InputException(
                "Arming turns the real gates on, and needs a confirmation at a terminal. In a script, add --yes.");
        }

        ParameterSet before = link.GetParameters();
        Parameter[] shown = [Parameters.Law, Parameters.PRef, Parameters.QRef, Parameters.IMax];
        Parameter[] trips = [Parameters.Overcurrent, Parameters.DcMin, Parameters.DcMax];
        Console.Error.WriteLine(
            $"REAL POWER on {link.Channel.Name}{(link.Identity.Board == Board.Virtual ? " (a simulated stage)" : "")}");
        Console.Error.WriteLine(string.Join(", ", shown.Select(parameter => units.Show(parameter, set))));
        Console.Error.WriteLine(string.Join(", ", trips.Select(parameter => units.Show(parameter, set))));
        Console.Error.WriteLine($"Rated {units.Bases}. It measures {InfoCommand.Measured(link.Status(), units)}.");
        Console.Error.Write("Type ARM to turn the gates on: ");
        string? doubt = holder.While(Console.ReadLine, cancel)?.Trim() != "ARM" ? "that was not ARM"
            : holder.Stopped ? "a stop came while the question was open"
            : ParameterFile.Differences(before, link.GetParameters()) is [var changed, ..]
                ? $"{changed.Key} changed while the question was open"
            : null;
        if (doubt is not null)
        {
            throw new InputException($"Not armed: {doubt}.");
        }
    }

    private static Answer Detach(DeviceLink link, double timeoutS)
    {
        link.Arm(Mode.Power);
        Answer state = State(link.Status(), ExitCode.Failed);
        state.Json["trips_after_s"] = timeoutS;
        return state with
        {
            Text = $"{state.Text}\nThe device trips in {timeoutS} s, at {DateTime.Now.AddSeconds(timeoutS):HH:mm:ss}, " +
                "unless a command reaches it first (protection.link_timeout_s). `dcvoc stop` turns the gates off.",
        };
    }

    private static Answer Hold(DeviceLink link, Owner owner, Holder holder, double seconds, CancellationToken cancel)
    {
        Console.Error.WriteLine("Arming. Ctrl-C turns the gates off.");
        ConverterState shown = ConverterState.Idle;
        owner.Arm();
        var clock = Stopwatch.StartNew();
        while (!cancel.IsCancellationRequested && !Interrupt.OutputClosed && link.Status().Flags is { Armed: true } flags)
        {
            if (flags.State != shown)
            {
                Console.Error.WriteLine($"{clock.Elapsed.TotalSeconds,8:F2} s  {Names.Words(shown = flags.State)}");
            }

            if (clock.Elapsed.TotalSeconds >= seconds)
            {
                link.StopSoftly(waitS => holder.Wait(1000 * waitS, cancel));
            }

            holder.Wait(PollMs, cancel);
        }

        link.Stop();
        return State(link.Status(), ExitCode.Failed);
    }

    private static Answer State(DeviceStatus status, int codeIfTripped) => new(
        Names.ToJson(new { status.Flags.State, status.Flags.Trip })!,
        $"The converter is {InfoCommand.StateOf(status)}.",
        status.Flags.State == ConverterState.Tripped ? codeIfTripped : ExitCode.Passed);
}
