using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.RealPower;

namespace Dcvoc.Cli.Commands;

/// <summary>The options by which a command's tests run with real power.</summary>
internal sealed class RealPowerOptionSet(RigOptionSet rig)
{
    private const double CommandTimeoutS = 10;
    private const double OperatorTimeoutS = 60;
    private const double LongestTimeoutS = 600;

    private readonly Option<bool> _real = new("--real-power")
    {
        Description = "Turn the real gates of the device at --port on. The lab's AC source plays the event.",
    };

    private readonly Option<string?> _command = new("--source-command")
    {
        Description = "A shell command that makes the source play the table of segments on its standard input. " +
            "Without one, the operator is asked to.",
        HelpName = "COMMAND",
    };

    private readonly Option<double?> _timeout = new("--source-timeout")
    {
        Description = "How long the source may take to obey. " +
            $"The default is {CommandTimeoutS}, and {OperatorTimeoutS} for the operator.",
        HelpName = "S",
    };

    private readonly Option<bool> _yes = new("--yes") { Description = "With --real-power: arm without asking, for scripts." };

    public void AddTo(Command command) => Array.ForEach<Option>([_real, _command, _timeout, _yes], command.Options.Add);

    public bool Asked(ParseResult parsed) => parsed.GetValue(_real)
        || (parsed.GetValue(_command) is null && parsed.GetValue(_timeout) is null && !parsed.GetValue(_yes) ? false
            : throw new InputException("--source-command, --source-timeout and --yes need --real-power."));

    /// <summary>However the work ends, the gates are off and the device has its own parameters again.</summary>
    public int Use(ParseResult parsed, Func<PowerSession, int> work)
    {
        string? command = parsed.GetValue(_command);
        double timeoutS = parsed.GetValue(_timeout) ?? (command is null ? OperatorTimeoutS : CommandTimeoutS);
        if (timeoutS is not (>= 1 and <= LongestTimeoutS) || rig.StatesMode(parsed))
        {
            throw new InputException(rig.StatesMode(parsed) ? "--mode is for a simulated plant, and cannot go with --real-power."
                : $"--source-timeout takes 1 to {LongestTimeoutS} s.");
        }

        using var interrupt = new Interrupt();
        using DeviceLink link = rig.Port.Connect(parsed);
        using Holder holder = PortOptionSet.Hold(link, HolderRole.Tester);
        using var owner = new Owner(link);
        var lab = new Lab(
            link, holder, owner, rig.Port.Baud(parsed), command, timeoutS,
            line => StandardError.Write(line + Environment.NewLine), interrupt.Token);
        using var session = new PowerSession(lab, asks: !parsed.GetValue(_yes));
        return work(session);
    }
}
