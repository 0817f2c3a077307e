using System.CommandLine;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Cli.Commands;

/// <summary>Where a command's tests run.</summary>
internal sealed class RigOptionSet
{
    private readonly Option<string?> _mode = new Option<string?>("--mode")
    {
        Description = "stream: the device steps the plant. lockstep: the host does. With --port the default is stream, " +
            "or lockstep for a switching plant.",
    }.AcceptOnlyFromAmong("stream", "lockstep");

    public PortOptionSet Port { get; } = new();

    public bool StatesMode(ParseResult parsed) => parsed.GetValue(_mode) is not null;

    public void AddTo(Command command)
    {
        Port.AddTo(command);
        command.Options.Add(_mode);
    }

    /// <summary>With no port, a stream goes to a virtual device, and anything else runs in process.</summary>
    public T Use<T>(ParseResult parsed, bool switching, Func<Rig, T> work, string? modeWithoutPort = null)
    {
        bool onPort = Port.Port(parsed) is not null;
        string? mode = parsed.GetValue(_mode) ?? (onPort ? switching ? "lockstep" : "stream" : modeWithoutPort);
        if (!onPort && mode != "stream")
        {
            return work(Rig.InProcess);
        }

        using HostedDevice? device = onPort ? null : new HostedDevice();
        using DeviceLink link = device?.Connect() ?? Port.Connect(parsed);
        return work(new Rig(link, mode == "stream" ? Mode.Stream : Mode.Lockstep));
    }
}
