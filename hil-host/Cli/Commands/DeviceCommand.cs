using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Cli.Commands;

internal static class DeviceCommand
{
    public static Command Create()
    {
        var scenario = new ScenarioOptionSet();
        var storage = new Option<string?>("--storage") { Description = "A folder in which saved parameters outlast the device." };
        var realTime = new Option<bool>("--real-time") { Description = "Pace stream mode by the clock, as a board does." };
        var switches = new Option<bool>("--switches")
        {
            Description = "Read lines such as stage.dc=off from standard input, and change the stage as they come.",
        };
        var command = new Command(
            "device", "Run the firmware as a virtual device, on the scenario's hardware. The first line of output is its port.")
        {
            storage,
            realTime,
            switches,
        };
        scenario.AddTo(command);
        command.SetAction(parsed =>
        {
            Scenario hardware = scenario.Read(parsed);
            FileSlots? slots = parsed.GetValue(storage) is { } folder ? new FileSlots(folder) : null;
            var device = new VirtualDevice(slots, parsed.GetValue(realTime), hardware.Entries.Count > 0 ? hardware : null);
            using var interrupt = new Interrupt();
            using var terminal = new PseudoTerminal();
            using var source = new VirtualSource(terminal.Name, device.Stage, Warn.Of);
            Console.WriteLine(terminal.Name);
            if (hardware.Events.Count > 0)
            {
                Console.Error.WriteLine("warning: a virtual device does not play the scenario's events. `dcvoc run` does.");
            }

            Console.Error.WriteLine("The virtual device is running. Ctrl-C ends it.");
            if (parsed.GetValue(switches))
            {
                Console.Error.WriteLine("Type a switch, such as stage.ac=off or plant.dc_pu=2.2, or ? for a list.");
                new Thread(() => ThrowSwitches(device.Stage)) { IsBackground = true, Name = "switches" }.Start();
            }

            device.Serve(terminal, interrupt.Token);
            return ExitCode.Passed;
        });
        return command;
    }

    private static void ThrowSwitches(VirtualPowerStage stage)
    {
        while (Console.ReadLine()?.Trim() is { } line)
        {
            try
            {
                if (line is not ("" or "?"))
                {
                    stage.Throw(line);
                    Console.Error.WriteLine($"Done: {line}");
                    continue;
                }

                Array.ForEach(StageKeys.Switches, key => Console.Error.WriteLine(
                    $"  {key.Key}={key.Choices[(int)stage.Scenario[key]]} ({key.Range()})"));
            }
            catch (InputException error)
            {
                Console.Error.WriteLine($"error: {error.Message}");
            }
        }
    }
}
