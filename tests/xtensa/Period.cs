using System.Text.Json.Nodes;
using Dcvoc.Firmware;

namespace Dcvoc.Xtensa;

/// <summary>The board's instructions around the engine, and the times that docs/timing.md estimates.</summary>
internal sealed class Period
{
    private const double ConvertedUs = 13 + 4.2;
    private const double EntryUs = 3;
    private const double ExitUs = 3;
    private const double ReadUs = 128.0 * Wiring.AdcClockDivider / 80;

    /// <summary>1.5 cycles at 240 MHz.</summary>
    private const double InstructionUs = 1.5 / 240;

    private readonly int _before;
    private readonly int _during;
    private readonly int _toDuties;
    private readonly int _tick;

    /// <summary>Counts the periods of one sag in which the gates switch, but for the first, which lifts the brake.</summary>
    public Period(Tally any)
    {
        Outcome[] periods =
        [
            .. Image.Play(MapCost.Record(any, "gate.precharge_us=0 gate.wake_time_us=0"), "board")
                .Where(period => period.Instructions > 0).Skip(1),
        ];
        if (periods.Length < 1000)
        {
            throw new ToolException($"The board's logic drove its gates for only {periods.Length} periods.");
        }

        (_before, _during) = (periods.Max(period => period.Before), periods.Max(period => period.During));
        (_toDuties, _tick) = (periods.Max(period => period.ToDuties), periods.Max(period => period.Tick));
    }

    /// <summary>From the carrier's zero until the duties are written.</summary>
    public double DutiesUs(Tally engine) => Math.Round(
        ConvertedUs + EntryUs + Math.Max(ReadUs, (engine.LongestRest + _during) * InstructionUs)
            + ((_before + engine.LongestToDuties + _toDuties) * InstructionUs), 1);

    /// <summary>The part of a period that the interrupts take.</summary>
    public double BusyUs(Tally engine) =>
        Math.Round(DutiesUs(engine) - ConvertedUs + ExitUs + (_tick == 0 ? 0 : EntryUs + (_tick * InstructionUs) + ExitUs), 1);

    public void AddTo(JsonObject report)
    {
        report["board_before_read"] = _before;
        report["board_during_read"] = _during;
        report["board_after_read"] = _toDuties;
        report["board_second_interrupt"] = _tick;
    }
}
