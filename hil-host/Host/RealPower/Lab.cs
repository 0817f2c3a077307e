using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Results;

namespace Dcvoc.Host.RealPower;

/// <summary>What tests with real power are done with: a device that this program holds and owns, and the lab's source.</summary>
/// <param name="Link">To the device.</param>
/// <param name="Holder">Of its port.</param>
/// <param name="Owner">Of its gates.</param>
/// <param name="Baud">The link's rate.</param>
/// <param name="Command">What makes the source play a table, or null if the operator does.</param>
/// <param name="TimeoutS">How long the source may take to obey.</param>
/// <param name="Tell">Takes lines for the operator, from any thread.</param>
/// <param name="Cancel">Ends a test at once.</param>
internal sealed record Lab(
    DeviceLink Link, Holder Holder, Owner Owner, int Baud, string? Command, double TimeoutS, Action<string> Tell,
    CancellationToken Cancel)
{
    /// <summary>Rows as far apart as a simulation's samples usually are. With fewer, the device's queue lasts longer.</summary>
    private const double RowS = 0.0005;

    /// <summary>Rows further apart would hide an oscillation from the measures.</summary>
    private const double WidestRowS = 0.00125;

    /// <summary>A row's bits on the line, with room for the frames around it and for catching up after a pause.</summary>
    private const double RowBits = 10 * 2 * Telemetry.RowLength * 1.5;

    /// <summary>That of a result, without its samples.</summary>
    public Origin Origin => new("real_power", Link.Identity, (_, _, _) => { })
    {
        Where = (Link.Identity.Board == Board.Virtual ? "A rehearsal of real power on a virtual device" : "With real power")
            + $", firmware {Link.Identity.FirmwareVersion}{(Link.Identity.Build is { } build ? $", build {build}" : "")}. "
            + "The voltages and currents are those that the device's own sensors measure.",
    };

    /// <summary>Looks at the device and its source with the gates off, and throws if it cannot do a test.</summary>
    public RealConverter Inspect()
    {
        ParameterSet own = Link.GetParameters();
        DeviceStatus status = Link.Status();
        string? refusal = Link.Identity.Board == Board.Stock ? "a stock nanoFramework image cannot drive gates."
            : Link.Description.BootFault is { } fault ? $"{fault} See `dcvoc info`."
            : status.Flags.Armed ? "the converter is armed already. `dcvoc stop` turns it off."
            : status.Flags.State == ConverterState.Tripped
                ? $"the trip {Names.Words(status.Flags.Trip)} is latched. Find its cause, and then run `dcvoc stop --clear`."
            : null;
        if (refusal is not null)
        {
            throw new InputException($"Not armed: {refusal}");
        }

        using var watch = new Watch(this, own, own.Number(Parameters.NominalHz));
        GridReading grid = watch.Read();
        return new RealConverter(own, grid.Live ? grid : null, Link.Status().DcPu);
    }

    /// <summary>The steps to a row, as many as the link needs.</summary>
    public int RowEvery(ParameterSet set) => RowBits / Baud < WidestRowS
        ? (int)Math.Ceiling((Math.Max(RowS, RowBits / Baud) / set.StepS) - 0.01)
        : throw new InputException($"Not armed: {Baud} baud cannot carry the waveforms. That takes 230400 or more.");
}
