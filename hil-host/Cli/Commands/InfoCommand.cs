using System.CommandLine;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc info</c>: what the device is, and what it is doing.</summary>
internal static class InfoCommand
{
    public static Command Create()
    {
        var units = new UnitsOption();
        var acknowledge = new Option<bool>("--acknowledge")
        {
            Description = "Accept the parameters in use, after the saved ones failed when the device started.",
        };
        var command = new ShellCommand("info", "Show the device's firmware, state and measurements.") { units, acknowledge };
        return command.Answers((parsed, link) =>
        {
            string? fault = link.Description.BootFault;
            if (fault is not null && parsed.GetValue(acknowledge))
            {
                link.Acknowledge();
                Console.Error.WriteLine($"Acknowledged, until the device restarts: {fault}");
                fault = null;
            }

            return Describe(link, fault, parsed.GetValue(units));
        });
    }

    public static string StateOf(DeviceStatus status) => status.Flags.State == ConverterState.Tripped
        ? $"tripped: {Names.Words(status.Flags.Trip)}. `dcvoc stop --clear` clears it"
        : Names.Words(status.Flags.State);

    /// <summary>For a command that did what was asked, on a converter that its user may believe is running.</summary>
    public static string? TripWarning(DeviceStatus status) =>
        status.Flags.State == ConverterState.Tripped ? $"the converter is {StateOf(status)}." : null;

    public static string Measured(DeviceStatus s, Units units)
    {
        Bases bases = units.Bases;
        double hz = bases.NominalHz + s.DeviationHz;
        return units.Physical
            ? $"u {s.VoltagePu * bases.VoltageV:F1} V, {hz:F2} Hz, p {s.PPu * bases.PowerW:F1} W, " +
                $"q {s.QPu * bases.PowerW:F1} var, DC {s.DcPu * bases.PeakV:F1} V"
            : $"u {s.VoltagePu:F3} pu, {hz:F2} Hz, p {s.PPu:F3} pu, q {s.QPu:F3} pu, DC {s.DcPu:F2} pu";
    }

    private static Answer Describe(DeviceLink link, string? fault, UnitSystem? asked)
    {
        (string firmware, int protocol, Board board) = link.Identity;
        ParameterSet set = link.GetParameters();
        string[] unsaved =
            [.. ParameterFile.Differences(set, link.GetParameters(saved: true)).Select(parameter => parameter.Key)];
        DeviceStatus s = link.Status();
        double hz = set.Number(Parameters.NominalHz) + s.DeviationHz;
        var units = Units.For(set, asked);
        (Bases bases, Description sizes) = (units.Bases, link.Description);
        Warn.Of(SensorAdvice.Warnings(set));
        string[] weak = Protections.Weak(link, set, asked);
        bool? owned = s.PowerArmed && link.Keeper() is { } keeper ? keeper != Keeper.Anyone : null;
        string keptBy = owned == true ? "only the program that armed it keeps it on" : "none, so any command keeps it on";
        JsonNode json = Names.ToJson(new
        {
            Port = link.Channel.Name,
            FirmwareVersion = firmware,
            ProtocolVersion = protocol,
            Board = board,
            s.Flags.State,
            s.Flags.Limiter,
            s.Flags.Trip,
            s.Trips,
            s.VoltagePu,
            FrequencyHz = hz,
            s.DcPu,
            s.PPu,
            s.QPu,
            s.StepNs,
            s.LongestStepNs,
            s.Overruns,
            s.BadFrames,
            Unsaved = unsaved,
            link.Identity.Build,
            BootFault = fault,
            Owned = owned,
            WeakProtections = weak,
            Buffers = new { sizes.ScopeDepth, sizes.TripDepth, sizes.StreamSamples, sizes.TelemetryRows },
            VoltageV = s.VoltagePu * bases.VoltageV,
            DcV = s.DcPu * bases.PeakV,
        })!;
        (json["p_w"], json["q_var"]) = (s.PPu * bases.PowerW, s.QPu * bases.PowerW);
        string time = s.LongestStepNs == 0 ? "not measured" : $"{s.StepNs / 1e3:F1} us, longest {s.LongestStepNs / 1e3:F1} us";
        return new Answer(json, $"""
            device    {link.Channel.Name}: {Names.Of(board)} board, firmware {firmware}, protocol {protocol}
            state     {StateOf(s)}
            limiter   {Names.Words(s.Flags.Limiter)}
            measured  {Measured(s, units)}
            step      {time}, of {set.StepS * 1e6:F1} us
            counts    {s.Trips} trips, {s.Overruns} overruns, {s.BadFrames} bad frames
            unsaved   {(unsaved.Length == 0 ? "nothing" : string.Join(", ", unsaved))}
            rating    {bases}
            build     {link.Identity.Build ?? "not stated"}
            buffers   {sizes.ScopeDepth} samples in the scope, {sizes.TripDepth} of a trip, {sizes.StreamSamples} of a stream
            guards    {(weak.Length == 0 ? "none is off or unusually wide" : string.Join("\n          ", weak))}
            """ + (owned is null ? "" : $"\nowner     {keptBy}") + (fault is null ? "" : $"""

            FAULT     {fault}
                      Real power is refused until `dcvoc save`, or `dcvoc info --acknowledge`.
            """));
    }
}
