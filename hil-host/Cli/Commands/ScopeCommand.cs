using System.CommandLine;
using System.Diagnostics;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc scope</c>: one capture, or the record of the last trip, into a file.</summary>
internal static class ScopeCommand
{
    public static Command Create()
    {
        var file = new Option<string>("--out")
        {
            Description = "A .csv, .cfg (COMTRADE) or .mat file.",
            HelpName = "FILE",
            Required = true,
        };
        var signals = new Option<string>("--signals")
        {
            Description = "Up to six signals. A level trigger watches the first.",
            HelpName = "A,B,...",
            DefaultValueFactory = _ => "ua,ub,uc,ia,ib,ic",
        };
        var trigger = new Option<string>("--trigger")
        {
            Description = "now, rising, falling, ride_through or trip.",
            DefaultValueFactory = _ => "now",
        };
        var level = new Option<double>("--level") { Description = "The level of a rising or falling trigger, in pu or Hz." };
        var pre = new Option<double>("--pre")
        {
            Description = "The percentage before the trigger.",
            DefaultValueFactory = _ => 20,
        };
        var every = new Option<int>("--every") { Description = "The control steps to a sample.", DefaultValueFactory = _ => 1 };
        var timeout = new Option<double?>("--timeout")
        {
            Description = "Give up if no trigger comes in this time.",
            HelpName = "S",
        };
        var lastTrip = new Option<bool>("--last-trip")
        {
            Description = "Fetch the waveform that the device kept of its last trip.",
        };
        var command = new ShellCommand("scope", "Capture signals at the control rate.")
        {
            file, signals, trigger, level, pre, every, timeout, lastTrip,
        };
        return command.Answers(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            var settings = new ScopeSettings(
                [.. parsed.GetRequiredValue(signals).Split(',').Select(name => ScopeSettings.Parse<Signal>(name, "signal"))],
                ScopeSettings.Parse<ScopeTrigger>(parsed.GetRequiredValue(trigger), "trigger"),
                parsed.GetValue(level), parsed.GetValue(pre), parsed.GetValue(every));
            double timeoutS = parsed.GetValue(timeout) ?? double.PositiveInfinity;
            if (!(timeoutS > 0))
            {
                throw new InputException("--timeout must be above 0.");
            }

            // An event may come only once, so a file that cannot be written must show before the wait.
            TableWriter.Create(path, Capture.Columns([]), 0).Dispose();
            GuestPort port = command.Port.Visit(parsed);
            using var link = new DeviceLink(port);
            ParameterSet set = link.GetParameters();
            Capture? capture = parsed.GetValue(lastTrip)
                ? new TripReadout(set).Finish(link)
                : Wait(link, port, settings, set, timeoutS);
            if (capture is not null && CaptureFile.Save(capture, path) is { } kept)
            {
                Console.Error.WriteLine($"warning: {kept}");
            }

            InfoCommand.WarnIfTripped(link.Status());
            return capture is not null ? Describe(capture, path) : new Answer(
                Names.ToJson(new { File = (string?)null })!,
                parsed.GetValue(lastTrip) ? "The device has not tripped since it started." : $"No trigger came in {timeoutS} s.",
                ExitCode.Failed);
        });
    }

    private static Capture? Wait(DeviceLink link, GuestPort port, ScopeSettings settings, ParameterSet set, double timeoutS)
    {
        if (link.Identity.Board == Board.Stock && port.Direct)
        {
            throw new InputException("A stock nanoFramework image takes no samples outside HIL. Use the scope of `dcvoc bench`.");
        }

        using var interrupt = new Interrupt();
        settings.Arm(link, set.Number(Parameters.NominalHz));
        if (settings.Trigger != ScopeTrigger.Now)
        {
            Console.Error.WriteLine("Waiting for the trigger. Ctrl-C gives up.");
        }

        var clock = Stopwatch.StartNew();
        Holder? holder = null;
        try
        {
            while (link.Status().Scope is var state and not ScopeState.Done)
            {
                if (state == ScopeState.Waiting && clock.Elapsed.TotalSeconds > timeoutS)
                {
                    return null;
                }

                holder ??= port.Direct ? PortOptionSet.Hold(link, HolderRole.Watcher) : null;
                holder?.Wait(20, interrupt.Token);
                interrupt.Token.WaitHandle.WaitOne(holder is null ? 20 : 0);
                interrupt.Token.ThrowIfCancellationRequested();
            }

            return new ScopeReadout(settings, set).Finish(link);
        }
        finally
        {
            holder?.Dispose();
        }
    }

    private static Answer Describe(Capture capture, string path)
    {
        var channels = capture.Channels.Select(channel => new
        {
            channel.Name,
            channel.Unit,
            Min = channel.Values.Min(),
            Max = channel.Values.Max(),
            Rms = Math.Sqrt(channel.Values.Average(value => (double)value * value)),
            Spectrum.Of(channel.Values, capture.StepS, capture.NominalHz).Distortion?.ThdPercent,
        }).ToArray();
        IEnumerable<string> lines = channels.Select(c =>
            $"{c.Name,-10} {c.Min,7:F3} to {c.Max,6:F3} {c.Unit}, RMS {c.Rms:F3}" +
            (c.ThdPercent is { } thd ? $", THD {thd:F2} %" : ""));
        return new Answer(
            Names.ToJson(
                new { File = path, capture.Cause, capture.Samples, capture.StepS, capture.TriggerIndex, Channels = channels })!,
            $"{path}: {capture.Samples} samples, {capture.StepS * 1e6:G5} us apart, trigger {capture.Cause}\n" +
            string.Join('\n', lines));
    }
}
