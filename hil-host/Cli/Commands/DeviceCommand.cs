using System.CommandLine;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Cli.Commands;

internal static class DeviceCommand
{
    public static Command Create()
    {
        var storage = new Option<string?>("--storage") { Description = "A folder in which saved parameters outlast the device." };
        var realTime = new Option<bool>("--real-time") { Description = "Pace stream mode by the clock, as a board does." };
        var command = new Command("device", "Run the firmware as a virtual device. The first line of output is its port.")
        {
            storage,
            realTime,
        };
        command.SetAction(parsed =>
        {
            using var interrupt = new Interrupt();
            using var terminal = new PseudoTerminal();
            FileSlots? slots = parsed.GetValue(storage) is { } folder ? new FileSlots(folder) : null;
            var device = new VirtualDevice(slots, parsed.GetValue(realTime));
            Console.WriteLine(terminal.Name);
            Console.Error.WriteLine("The virtual device is running. Ctrl-C ends it.");
            device.Serve(terminal, interrupt.Token);
            return ExitCode.Passed;
        });
        return command;
    }
}
