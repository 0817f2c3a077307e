using System.ComponentModel;
using Dcvoc.Bench.Desk;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scan;

namespace Dcvoc.Bench.Web;

[Description("The caller names the mode that it believes in, so a request meant for HIL can never arm real gates.")]
internal sealed record Arming(Mode Mode, string? Confirm = null);

internal sealed record LeaseOrder(double TimeoutS = Attendance.UsualTimeoutS);

internal sealed record LeaseEnd(string Id);

internal sealed record ScopeOrder(
    ScopeChoice Settings, ScopeRun Run, [Description("Do not wait for the first trigger.")] bool Force = false);

internal sealed record ScopeChoice(
    [Description("One to six of the table's, or a law's own, such as law_e.")] string[] Signals,
    ScopeTrigger Trigger,
    [Description("Of the first signal, in per unit, hertz or counts.")] double Level = 0,
    [Description("The part of the capture before the trigger.")] double PrePercent = 20,
    [Description("The control steps to a sample.")] int Every = 1)
{
    public ScopeSettings For(ParameterSet set) => new(ScopeDriver.SignalsOf(Signals, set), Trigger, Level, PrePercent, Every);
}

[Description("With real power the converter must be running. The defaults are those of `dcvoc scan`.")]
internal sealed record ScanOrder(
    Mode Mode, double? FromHz = null, double? ToHz = null, int? PerDecade = null, double? CurrentAmplitudePu = null)
{
    public ScanOptions Options()
    {
        var usual = new ScanOptions();
        return usual with
        {
            FromHz = FromHz ?? usual.FromHz,
            ToHz = ToHz,
            PerDecade = PerDecade ?? usual.PerDecade,
            CurrentAmplitude =
                CurrentAmplitudePu ?? (Mode == Mode.Power ? ScanOptions.RealPowerAmplitude : usual.CurrentAmplitude),
        };
    }
}

internal sealed record Naming(int Id, string Name);

internal sealed record Removal(int Id);

internal sealed record LogOrder(
    [Description("A plain name, with no folder. One that is taken gets a number.")] string Name = "telemetry",
    [Description("The seconds that each row sums up, from 0.001 to 60.")] double PeriodS = 0.02);
