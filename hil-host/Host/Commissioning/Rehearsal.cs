using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Commissioning;

/// <summary>An operator at the simulated stage, who does as told, agrees to everything, and keeps a log.</summary>
internal sealed class Rehearsal(Scenario hardware, TextWriter log) : IOperator
{
    /// <summary>The procedure allows for the dead time that every real bridge has, so the averaged one gets it too.</summary>
    private readonly VirtualDevice _device =
        new(hardware: hardware.With("stage.ac=off", "stage.dc=off", "stage.at_s=0", "stage.dead_time=on"));

    public VirtualPowerStage Stage => _device.Stage;

    /// <summary>What the operator does in place of a chore's own switches, to rehearse a mistake.</summary>
    public Func<string[], string[]> Slip { get; init; } = switches => switches;

    public DeviceLink Connect() => new(new SteppedDevice(_device));

    public void Tell(string text) => log.WriteLine(text);

    public void Carry(Chore chore)
    {
        log.WriteLine($"{chore.Text}\n  > done");
        Stage.Throw(Slip(chore.Switches));
        Wait(0.5);
    }

    public bool Agrees(string question)
    {
        log.WriteLine($"{question}\n  > yes");
        return true;
    }

    public double ReadDcMeter()
    {
        double volts = Stage.Scenario[StageKeys.Dc] == 0 ? Stage.Scenario[Keys.Dc] * hardware.Bases.PeakV : 0;
        log.WriteLine($"What does the meter read?\n  > {volts:0.#} V");
        return volts;
    }

    public void Wait(double seconds) => _device.Advance(seconds);
}
