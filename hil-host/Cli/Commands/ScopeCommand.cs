using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc scope</c>: one capture, or the record of the last trip, into a file.</summary>
internal sealed class ScopeCommand
{
    private const int PollMs = 20;

    private readonly ShellCommand _command = new("scope", "Capture signals at the control rate.");
    private readonly UnitsOption _units = new();

    private readonly Option<string> _file =
        new("--out") { Description = "A .csv, .cfg (COMTRADE) or .mat file.", HelpName = "FILE", Required = true };

    private readonly Option<string> _signals = new("--signals")
    {
        Description = "Up to six signals. A level trigger watches the first.",
        HelpName = "A,B,...",
        DefaultValueFactory = _ => "ua,ub,uc,ia,ib,ic",
    };

    private readonly Option<string?> _trigger = new("--trigger")
    {
        Description = "now, rising, falling, ride_through, trip, or change (of a parameter). Default: now, or change with --set.",
    };

    private readonly PerUnitOption _level = new("--level")
    {
        Description = "The level of a rising or falling trigger: in pu, Hz or counts, or with its unit, as in 2.5kW.",
    };

    private readonly Option<string[]> _set = new("--set")
    {
        Description = "Change a parameter once the scope is ready, to capture the response. The change stays. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<double> _pre =
        new("--pre") { Description = "The percentage before the trigger.", DefaultValueFactory = _ => 20 };

    private readonly Option<int> _every =
        new("--every") { Description = "The control steps to a sample.", DefaultValueFactory = _ => 1 };

    private readonly Option<double?> _timeout =
        new("--timeout") { Description = "Give up if no trigger comes in this time.", HelpName = "S" };

    private readonly Option<bool> _lastTrip =
        new("--last-trip") { Description = "Fetch the waveform that the device kept of its last trip." };

    private Holder? _holder;

    public static Command Create()
    {
        var s = new ScopeCommand();
        Option[] options =
            [s._file, s._signals, s._trigger, s._level, s._set, s._pre, s._every, s._timeout, s._lastTrip, s._units];
        Array.ForEach(options, s._command.Options.Add);
        return s._command.Answers(s.Execute);
    }

    private static Answer Describe(Capture capture, string path, Units units, ConverterFlags flags)
    {
        var channels = capture.Channels.Select(channel => new
        {
            channel.Name,
            channel.Unit,
            Min = channel.Values.Min(),
            Max = channel.Values.Max(),
            Rms = Math.Sqrt(channel.Values.Average(value => (double)value * value)),
            Spectrum.Of(channel.Values, capture.StepS, capture.NominalHz).Distortion?.ThdPercent,
            Physical = Capture.ScaleOf(channel.Name, channel.Unit, units with { System = UnitSystem.Si }),
        }).ToArray();
        IEnumerable<string> lines =
            from c in channels
            let scale = Capture.ScaleOf(c.Name, c.Unit, units)
            select $"{c.Name,-10} {c.Min * scale.Factor,7:F3} to {c.Max * scale.Factor,6:F3} {scale.Unit}, " +
                $"RMS {c.Rms * scale.Factor:F3}{(c.ThdPercent is { } thd ? $", THD {thd:F2} %" : "")}";
        return new Answer(
            Names.ToJson(new
            {
                File = path,
                capture.Cause,
                capture.Samples,
                capture.StepS,
                capture.TriggerIndex,
                Channels = channels,
                flags.State,
                flags.Trip,
            })!,
            $"{path}: {capture.Samples} samples, {capture.StepS * 1e6:G5} us apart, trigger {capture.Cause}\n" +
            string.Join('\n', lines));
    }

    private Answer Execute(ParseResult parsed)
    {
        (string path, bool lastTrip) = (parsed.GetRequiredValue(_file), parsed.GetValue(_lastTrip));
        double timeoutS = parsed.GetValue(_timeout) ?? double.PositiveInfinity;
        ParameterFile change = ParameterCommands.Typed(parsed.GetValue(_set) ?? [], "--set");
        if (!(timeoutS > 0) || (lastTrip && change.Given.Count > 0))
        {
            throw new InputException(timeoutS > 0 ? "--set cannot go with --last-trip." : "--timeout must be above 0.");
        }

        // An event may come only once, so a file that cannot be written must show before the wait.
        TableWriter.Create(path, Capture.Columns([]), 0).Dispose();
        GuestPort port = _command.Port.Visit(parsed);
        using var link = new DeviceLink(port);
        ParameterSet set = link.GetParameters();
        ScopeSettings settings = Read(parsed, set, change.Given.Count > 0 ? "change" : "now");
        Capture? capture = lastTrip ? new TripReadout(set).Finish(link) : Wait(link, port, settings, set, change, timeoutS);
        var units = Units.For(set, parsed.GetValue(_units));
        Warn.Of(capture is null ? null : CaptureFile.Save(capture, path, units));
        Warn.Of(capture?.Doubts() ?? []);
        DeviceStatus status = link.Status();
        Warn.Of(InfoCommand.TripWarning(status));
        return capture is not null ? Describe(capture, path, units, status.Flags) : new Answer(
            Names.ToJson(new { File = (string?)null, status.Flags.State, status.Flags.Trip })!,
            lastTrip ? "The device has not tripped since it started." : $"No trigger came in {timeoutS} s.",
            ExitCode.Failed);
    }

    private ScopeSettings Read(ParseResult parsed, ParameterSet set, string usualTrigger)
    {
        Signal[] signals = [.. parsed.GetRequiredValue(_signals).Split(',').Select(name => ScopeSettings.ParseSignal(name, set))];
        Scaled scale = Capture.ScaleOf(Names.Of(signals[0]), ScopeSettings.UnitOf(signals[0]), Units.For(set, UnitSystem.Si));
        return new ScopeSettings(
            signals, ScopeSettings.ParseTrigger(parsed.GetValue(_trigger) ?? usualTrigger), _level.Read(parsed, scale) ?? 0,
            parsed.GetValue(_pre), parsed.GetValue(_every));
    }

    private Capture? Wait(
        DeviceLink link, GuestPort port, ScopeSettings settings, ParameterSet set, ParameterFile change, double timeoutS)
    {
        DeviceStatus status = link.Status();
        if (link.Identity.Board == Board.Stock && status.Mode == Mode.Power)
        {
            throw new InputException("A stock nanoFramework image takes no samples outside HIL. Start `dcvoc bench` first.");
        }

        // Nobody should wait for a response from a converter that cannot give one.
        Warn.Of(settings.Trigger == ScopeTrigger.Now ? null : InfoCommand.TripWarning(status));
        using var interrupt = new Interrupt();
        try
        {
            return new ScopeWatch(link, settings, set) { Pause = Pause, Ready = Ready }.Take(timeoutS);
        }
        finally
        {
            _holder?.Dispose();
        }

        void Pause()
        {
            _holder ??= port.Direct ? PortOptionSet.Hold(link, HolderRole.Watcher) : null;
            _holder?.Wait(PollMs, interrupt.Token);
            interrupt.Token.WaitHandle.WaitOne(_holder is null ? PollMs : 0);
            interrupt.Token.ThrowIfCancellationRequested();
        }

        void Ready()
        {
            if (change.Given.Count > 0)
            {
                ParameterCommands.Apply(link, change);
            }
            else if (settings.Trigger != ScopeTrigger.Now)
            {
                Console.Error.WriteLine("Waiting for the trigger. Ctrl-C gives up.");
            }
        }
    }
}
