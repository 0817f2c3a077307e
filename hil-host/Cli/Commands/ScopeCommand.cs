using System.CommandLine;
using System.Diagnostics;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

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
        var level = new PerUnitOption("--level")
        {
            Description = "The level of a rising or falling trigger: in pu or Hz, or with its unit, as in 2.5kW.",
        };
        var units = new UnitsOption();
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
            file, signals, trigger, level, pre, every, timeout, lastTrip, units,
        };
        return command.Answers(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            var settings = new ScopeSettings(
                [.. parsed.GetRequiredValue(signals).Split(',').Select(name => ScopeSettings.Parse<Signal>(name, "signal"))],
                ScopeSettings.Parse<ScopeTrigger>(parsed.GetRequiredValue(trigger), "trigger"),
                0, parsed.GetValue(pre), parsed.GetValue(every));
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
            Signal first = settings.Signals[0];
            Scaled scale = Capture.ScaleOf(Names.Of(first), ScopeSettings.UnitOf(first), Units.For(set, UnitSystem.Si));
            settings = settings with { Level = level.Read(parsed, scale) ?? 0 };
            Capture? capture = parsed.GetValue(lastTrip)
                ? new TripReadout(set).Finish(link)
                : Wait(link, port, settings, set, timeoutS);
            var shown = Units.For(set, parsed.GetValue(units));
            ShellCommand.Warn(capture is null ? null : CaptureFile.Save(capture, path, shown));
            ShellCommand.Warn(InfoCommand.TripWarning(link.Status()));
            return capture is not null ? Describe(capture, path, shown) : new Answer(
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

    private static Answer Describe(Capture capture, string path, Units units)
    {
        var channels = capture.Channels.Select(channel => new
        {
            channel.Name,
            channel.Unit,
            Min = channel.Values.Min(),
            Max = channel.Values.Max(),
            Rms = Math.Sqrt(channel.Values.Average(value => (double)value * value)),
            Spectrum.Of(channel.Values, capture.StepS, capture.NominalHz).Distortion?.ThdPercent,
            PhysicalUnit = Physical(channel).Unit,
            PhysicalFactor = Physical(channel).Factor,
        }).ToArray();
        IEnumerable<string> lines =
            from c in channels
            let scale = Capture.ScaleOf(c.Name, c.Unit, units)
            select $"{c.Name,-10} {c.Min * scale.Factor,7:F3} to {c.Max * scale.Factor,6:F3} {scale.Unit}, " +
                $"RMS {c.Rms * scale.Factor:F3}{(c.ThdPercent is { } thd ? $", THD {thd:F2} %" : "")}";
        return new Answer(
            Names.ToJson(
                new { File = path, capture.Cause, capture.Samples, capture.StepS, capture.TriggerIndex, Channels = channels })!,
            $"{path}: {capture.Samples} samples, {capture.StepS * 1e6:G5} us apart, trigger {capture.Cause}\n" +
            string.Join('\n', lines));

        Scaled Physical(CaptureChannel channel) => Capture.ScaleOf(channel.Name, channel.Unit, units with { System = UnitSystem.Si });
    }
}
