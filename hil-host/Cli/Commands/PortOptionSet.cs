using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;

namespace Dcvoc.Cli.Commands;

/// <summary>The options of every command that talks to a device.</summary>
internal sealed class PortOptionSet(bool required = false)
{
    private readonly Option<string?> _port = new("--port")
    {
        Description = "The device's serial port, such as COM5 or /dev/ttyUSB0.",
        Required = required,
    };

    private readonly Option<int> _baud = new("--baud")
    {
        Description = "The port's baud rate.",
        DefaultValueFactory = _ => SerialLine.DefaultBaud,
    };

    public void AddTo(Command command)
    {
        command.Options.Add(_port);
        command.Options.Add(_baud);
    }

    public string? Port(ParseResult parsed) => parsed.GetValue(_port);

    public int Baud(ParseResult parsed) =>
        parsed.GetValue(_baud) is > 0 and int baud ? baud : throw new InputException("--baud must be above 0.");

    /// <summary>Takes the port for this program alone.</summary>
    public DeviceLink Connect(ParseResult parsed) => DeviceLink.Connect(Needed(parsed), Baud(parsed));

    /// <summary>Reaches the device through the program that holds its port, if one does.</summary>
    public GuestPort Visit(ParseResult parsed) => new(Needed(parsed), Baud(parsed));

    /// <summary>Lets other commands reach the device through this one.</summary>
    public static Holder Hold(DeviceLink link, HolderRole role) =>
        new(link, link.Channel.Name, role, line => StandardError.Write(line + Environment.NewLine));

    private string Needed(ParseResult parsed) => Port(parsed) ?? throw new InputException("Name the device with --port.");
}
