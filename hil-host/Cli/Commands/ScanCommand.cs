using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Scan;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc scan</c>: frequency responses, measured by a device's own analyser.</summary>
internal sealed class ScanCommand
{
    private static readonly ScanOptions s_usual = new();

    private readonly ScenarioOptionSet _scenario = new();
    private readonly PortOptionSet _port = new();
    private readonly Option<string> _out =
        new("--out") { Description = "Where the report and tables go.", HelpName = "DIR", Required = true };
    private readonly Option<double?> _from = Number("--from", "HZ", $"The lowest frequency. Default: {s_usual.FromHz}.");
    private readonly Option<double?> _to = Number("--to", "HZ", "The highest frequency. Default: a quarter of the sample rate.");
    private readonly Option<int?> _perDecade =
        new("--per-decade") { Description = $"Points a decade. Default: {s_usual.PerDecade}.", HelpName = "N" };

    private readonly PerUnitOption _current = new("--current-amplitude")
    {
        Description = "The largest sine on the current reference, in per unit or as in 0.5A. "
            + $"Default: {s_usual.CurrentAmplitude}, or {ScanOptions.RealPowerAmplitude} with real power.",
        HelpName = "PU",
    };

    private readonly PerUnitOption _voltage = new("--voltage-amplitude")
    {
        Description = "The sine at the terminal, for the admittance, in per unit or as in 8V. "
            + $"Default: {s_usual.VoltageAmplitude}.",
        HelpName = "PU",
    };

    private readonly UnitsOption _units = new();

    private readonly Option<bool> _realPower = new("--real-power")
    {
        Description = "Measure the loop gain of the converter that you have armed on --port, and stop it afterwards.",
    };

    public static Command Create()
    {
        var scan = new ScanCommand();
        var command = new Command("scan", "Measure the current loop's gain and margins, and the converter's dq admittance.")
        {
            scan._out, scan._from, scan._to, scan._perDecade, scan._current, scan._voltage, scan._realPower, scan._units,
        };
        scan._scenario.AddTo(command);
        scan._port.AddTo(command);
        command.SetAction(scan.Execute);
        return command;
    }

    private static Option<double?> Number(string name, string unit, string help) =>
        new(name) { Description = help, HelpName = unit };

    private int Execute(ParseResult parsed)
    {
        Scenario scenario = _scenario.Read(parsed);
        string folder = parsed.GetRequiredValue(_out);
        bool realPower = parsed.GetValue(_realPower);
        bool onPort = _port.Port(parsed) is not null;
        if (realPower && !onPort)
        {
            throw new InputException("--real-power needs the armed converter's --port.");
        }

        // A folder that cannot be written shows now, not after minutes of measuring.
        string report = Path.Combine(folder, ScanReport.PageName);
        new AtomicFile(report).Dispose();

        using var interrupt = new Interrupt();
        using HostedDevice? device = onPort ? null : new HostedDevice();
        using DeviceLink link = device?.Connect() ?? _port.Connect(parsed);
        using Holder? holder = onPort ? PortOptionSet.Hold(link, HolderRole.Tester) : null;
        using Owner? owner = realPower ? new Owner(link) : null;
        var physical = Units.For(realPower ? link.GetParameters() : scenario.Control, UnitSystem.Si);
        var options = new ScanOptions
        {
            FromHz = parsed.GetValue(_from) ?? s_usual.FromHz,
            ToHz = parsed.GetValue(_to),
            PerDecade = parsed.GetValue(_perDecade) ?? s_usual.PerDecade,
            CurrentAmplitude =
                _current.Read(parsed, physical.Scale("id"))
                ?? (realPower ? ScanOptions.RealPowerAmplitude : s_usual.CurrentAmplitude),
            VoltageAmplitude = _voltage.Read(parsed, physical.Scale("ud")) ?? s_usual.VoltageAmplitude,
        };
        var scanner = new Scanner(link, scenario, options, realPower);
        if (owner?.Adopt() == false)
        {
            throw new InputException("The program that armed the converter has ended, so it is about to trip. Arm it anew.");
        }

        Warn.Of(realPower ? Protections.Weak(link, link.GetParameters()).Select(phrase => $"{phrase}.") : []);
        ScanResult scan;
        using (var progress = new Progress(realPower ? "Scanning with REAL POWER" : "Scanning"))
        {
            scan = scanner.Run(
                fraction =>
                {
                    progress.Report(fraction);
                    holder?.Serve();
                },
                interrupt.Token);
        }

        Warn.Of(EarlierResults.KeepFolder(folder, [.. ScanReport.FileNames, .. ScenarioFile.Earlier(folder)]));
        Warn.Of(scan.Warnings);
        ScanReport.Save(scan, $"dcvoc scan: {_scenario.Name(parsed)}", folder, parsed.GetValue(_units));
        Warn.Of(ScenarioFile.SaveWhole(folder, scan.Condition.Scenario, "scan"));
        Console.WriteLine(string.Join(Environment.NewLine, ScanReport.Lines(scan).Append($"Report: {report}")));
        if (ScanReport.StopReason(scan) is { } reason)
        {
            Console.Error.WriteLine($"error: The scan ended early. {reason}");
        }

        return scan.Stopped switch { null => ExitCode.Passed, LinkException => ExitCode.LinkFault, _ => ExitCode.Failed };
    }
}
