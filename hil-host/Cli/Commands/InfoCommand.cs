using System.CommandLine;
using System.Text.Json.Nodes;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>dcvoc info</c>: what the device is, and what it is doing.</summary>
internal static class InfoCommand
{
    public static Command Create() =>
        new ShellCommand("info", "Show the device's firmware, state and measurements.").Answers((_, link) => Describe(link));

    public static string StateOf(DeviceStatus status) => status.Flags.State == ConverterState.Tripped
        ? $"tripped: {Names.Words(status.Flags.Trip)}. `dcvoc stop --clear` clears it"
        : Names.Words(status.Flags.State);

    /// <summary>What was asked is done, so the exit code stays. But it is not what the user believes is running.</summary>
    public static void WarnIfTripped(DeviceStatus status)
    {
        if (status.Flags.State == ConverterState.Tripped)
        {
            Console.Error.WriteLine($"warning: the converter is {StateOf(status)}.");
        }
    }

    private static Answer Describe(DeviceLink link)
    {
        (string firmware, int protocol, Board board) = link.Identity;
        ParameterSet set = link.GetParameters();
        string[] unsaved =
            [.. ParameterFile.Differences(set, link.GetParameters(saved: true)).Select(parameter => parameter.Key)];
        DeviceStatus s = link.Status();
        double hz = set.Number(Parameters.NominalHz) + s.DeviationHz;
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
        })!;
        string time = s.LongestStepNs == 0 ? "not measured" : $"{s.StepNs / 1e3:F1} us, longest {s.LongestStepNs / 1e3:F1} us";
        return new Answer(json, $"""
            device    {link.Channel.Name}: {Names.Of(board)} board, firmware {firmware}, protocol {protocol}
            state     {StateOf(s)}
            limiter   {Names.Words(s.Flags.Limiter)}
            measured  u {s.VoltagePu:F3} pu, {hz:F2} Hz, p {s.PPu:F3} pu, q {s.QPu:F3} pu, DC {s.DcPu:F2} pu
            step      {time}, of {set.StepS * 1e6:F1} us
            counts    {s.Trips} trips, {s.Overruns} overruns, {s.BadFrames} bad frames
            unsaved   {(unsaved.Length == 0 ? "nothing" : string.Join(", ", unsaved))}
            """);
    }
}
