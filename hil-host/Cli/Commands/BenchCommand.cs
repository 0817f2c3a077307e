using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using Dcvoc.Bench.Desk;
using Dcvoc.Bench.Web;
using Dcvoc.Files;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc bench</c>: serves the tuning page until Ctrl-C.</summary>
internal static class BenchCommand
{
    public static Command Create()
    {
        var scenario = new ScenarioOptionSet();
        var port = new PortOptionSet();
        var httpPort = new Option<int?>("--http-port")
        {
            Description = "The page's port on 127.0.0.1. 0 takes any free one.",
            HelpName = "N",
        };
        var noBrowser = new Option<bool>("--no-browser") { Description = "Only print the page's address." };
        var storage = new Option<string?>("--storage")
        {
            Description = "Where the virtual device keeps its saved parameters, in place of a folder of this user's.",
            HelpName = "DIR",
        };
        var output = new Option<string>("--out")
        {
            Description = "Where logs and overlays go.",
            HelpName = "DIR",
            DefaultValueFactory = _ => Path.Combine("out", "bench"),
        };
        var command = new Command("bench", "Tune a running converter in a browser. Without --port, on the virtual device.")
        {
            httpPort,
            noBrowser,
            storage,
            output,
        };
        scenario.AddTo(command);
        port.AddTo(command);
        command.SetAction(parsed =>
        {
            string? folder = parsed.GetValue(storage);
            Scenario? converter = scenario.Read(parsed) is { Entries.Count: > 0 } given ? given : null;
            using var interrupt = new Interrupt();
            using DeviceSource source = port.Port(parsed) is not { } name ? DeviceSource.Virtual(folder, converter)
                : folder is null ? DeviceSource.OnPort(name, port.Baud(parsed), converter)
                : throw new InputException("--storage is for the virtual device, and cannot go with --port.");
            using var server = new BenchServer(source, parsed.GetValue(httpPort), parsed.GetRequiredValue(output), Console.Error);
            Console.WriteLine(server.Url);
            Console.Error.WriteLine($"The bench is running on {source.Name}. Ctrl-C stops the converter and ends it.");
            Console.Error.WriteLine($"Other commands reach it through the bench, as in `dcvoc stop --port {source.Port}`.");
            if (converter is { Events.Count: > 0 } or { HasNetwork: true } or { HasDcLink: true } or { Switching: true })
            {
                Console.Error.WriteLine(
                    "warning: the bench's HIL is one averaged converter on its line, with a stiff DC source. It leaves out the " +
                    "file's events, network, DC link and switching bridge. `dcvoc run` has them all.");
            }

            if (!parsed.GetValue(noBrowser))
            {
                OpenBrowser(server.Url);
            }

            server.Run(interrupt.Token);
            return ExitCode.Passed;
        });
        return command;
    }

    private static void OpenBrowser(string url)
    {
        try
        {
            Process.Start(new ProcessStartInfo(url) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            Console.Error.WriteLine("warning: no browser opened. Open the address above in one.");
        }
    }
}
