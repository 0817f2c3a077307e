using System.CommandLine;
using System.IO.Ports;
using Dcvoc.Host;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc ports</c>. It opens none of them: opening a port can reset whatever is on it.</summary>
internal static class PortsCommand
{
    private const string StableNames = "/dev/serial/by-id";

    public static Command Create()
    {
        Option<bool> json = Answer.JsonOption();
        var command = new Command("ports", "List the serial ports.") { json };
        command.SetAction(parsed =>
        {
            FileInfo[] links = Directory.Exists(StableNames) ? new DirectoryInfo(StableNames).GetFiles() : [];
            string? LinkTo(string name) => links.FirstOrDefault(l => l.ResolveLinkTarget(true)?.FullName == name)?.FullName;
            var ports = SerialPort.GetPortNames().Distinct().Order(StringComparer.Ordinal).OrderBy(name => name.Length)
                .Select(name => new { Port = name, StableName = LinkTo(name) }).ToArray();
            if (ports.Length == 0 && !parsed.GetValue(json))
            {
                Console.Error.WriteLine("There is no serial port. Plug the board in, or run `dcvoc device` for a virtual one.");
                return ExitCode.Passed;
            }

            string text = string.Join('\n', ports.Select(port => $"{port.Port,-14} {port.StableName}".TrimEnd()));
            return new Answer(Names.ToJson(ports)!, text).Print(parsed.GetValue(json));
        });
        return command;
    }
}
