using System.ComponentModel;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;

namespace Dcvoc.Bench.Desk;

[Description("There is no link, so nobody knows whether the gates are off.")]
internal sealed record Away(bool Connected, string Problem);

[Description("The device, as it was at most half a second ago.")]
internal sealed record Present(
    bool Connected,
    [Description("Counts the connections, so that a short break shows.")] int Connection,
    string Port,
    [Description("Whether this is the bench's own virtual device.")] bool Hosted,
    Board Board,
    string Firmware,
    [Description("power is real power, and stream is HIL.")] Mode Mode,
    ConverterState State,
    Limiter Limiter,
    Trip Trip,
    bool Armed,
    [Description("Seconds on the device's clock since the state or a parameter last changed.")] double SteadyS,
    int StepNs,
    int LongestStepNs,
    int Overruns,
    double VoltagePu,
    double FrequencyHz,
    double PPu,
    double QPu,
    double DcPu,
    int RowsLost,
    long Retries,
    long BadFrames,
    int Underruns,
    [Description("The grid event that is under way in HIL.")] string? Activity,
    ScopeStatus Scope,
    [Description("How far a frequency scan has come, from 0 to 1.")] double? Scan,
    LogStatus? Log,
    [Description("How many scripts hold a lease.")] int Scripts,
    [Description("Why the saved parameters were not taken at the start. Real power waits for acknowledge.")] string? BootFault,
    [Description("The switches of the stage, on the bench's own virtual device.")] Dictionary<string, string>? Stage,
    [Description("A phrase for each protection that is off or unusually wide.")] string[] WeakProtections);

internal sealed record ScopeStatus(ScopeState State, ScopeRun Run, ScopeSettings Settings);

internal sealed record LogStatus(
    string Path,
    long Rows,
    [Description("Rows that were dropped because the disk was too slow.")] long RowsDropped,
    [Description("Why the file can no longer be written.")] string? Problem);
