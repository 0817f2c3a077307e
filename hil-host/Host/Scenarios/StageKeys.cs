using Dcvoc.Firmware;
using static Dcvoc.Firmware.Parameter;

namespace Dcvoc.Host.Scenarios;

/// <summary>What lies beyond the converter's contactor.</summary>
internal enum AcSide
{
    On,
    Off,
    Shorted,
}

/// <summary>What has gone wrong with a set of sensors.</summary>
internal enum SensorFault
{
    Ok,
    Dead,
    Frozen,
    Reversed,
    Swapped,
}

/// <summary>What has gone wrong with a leg of the bridge.</summary>
internal enum GateFault
{
    Ok,
    HighOff,
    LowOff,
    BothOff,
    HighOn,
    LowOn,
    Disconnected,
}

/// <summary>The keys that make the simulated power stage as awkward as a real one. The defaults leave it sound.</summary>
internal static class StageKeys
{
    /// <summary>The first choices of <see cref="Inputs"/>. Each channel follows, and then each channel reversed.</summary>
    public const int AsSet = 0;
    public const int Unconnected = 1;

    private const int DeadTimeOn = 1;

    private static readonly string[] s_faults = ["ok", "dead", "frozen", "reversed", "swapped"];
    private static readonly string[] s_channels = ["ua", "ub", "uc", "ia", "ib", "ic", "dc"];

    public static readonly Parameter Noise = Number(0, "stage.noise_counts", "", 0, 1000, 0,
        "The RMS noise on each input of the ADC.");

    public static readonly Parameter GainError = Number(0, "stage.gain_error", "", 0, 0.2, 0,
        "Each sensor's gain is off by a random fraction up to this.");

    public static readonly Parameter Offset = Number(0, "stage.offset_counts", "", 0, 3000, 0,
        "Each input of the ADC has a random offset up to this.");

    public static readonly Parameter Seed = Number(0, "stage.seed", "", 0, 1e9, 1,
        "Picks the noise, the gain errors and the offsets.");

    public static readonly Parameter Delay = AutoNumber(0, "stage.delay_us", "us", 0, 24,
        "The true delay of the ADC's filter. Auto: sensor.delay_us.");

    public static readonly Parameter Drop = Number(0, "stage.drop_pu", "pu", 0, 0.3, 0,
        "The voltage across a conducting switch or diode, over the peak phase voltage.");

    public static readonly Parameter DeadTime = Choice(0, "stage.dead_time", ["auto", "on", "off"], 0,
        "Whether the averaged bridge loses the voltage of pwm.dead_time_ns. Auto: if that is over 2% of the period.");

    public static readonly Parameter Saturation = Number(0, "stage.saturation_pu", "pu", 0, 20, 0,
        "The peak current at which the filter inductor has half its inductance. 0: it does not saturate.");

    public static readonly Parameter Contactor = Switch(0, "stage.contactor", false,
        "Whether a contactor is fitted. Without one the filter is on the line even while the converter is stopped.");

    public static readonly Parameter Bleed = Number(0, "stage.bleed_s", "s", 0.05, 1000, 0.5,
        "The time constant with which the filter's capacitors discharge once they are off the line.");

    public static readonly Parameter Temperature = Number(0, "stage.temperature_c", "degC", -50, 300, 25,
        "What the temperature sensor feels.");

    public static readonly Parameter At = Number(0, "stage.at_s", "s", 0, 1e6, 0,
        "When the switches and the faults of the keys below take effect. Until then the stage is sound and on.");

    public static readonly Parameter Ac = Choice(0, "stage.ac", ["on", "off", "shorted"], 0,
        "The AC side: on the grid, left open by its breaker, or with its three terminals joined in place of the grid.");

    public static readonly Parameter Dc = Choice(0, "stage.dc", ["on", "off"], 0, "The DC supply.");

    public static readonly Parameter OpenPhase = Choice(0, "stage.open_phase", ["none", "a", "b", "c"], 0,
        "A blown fuse or a failed pole of the contactor. It opens at the next zero of its current.");

    public static readonly Parameter Gate = Choice(0, "stage.gate",
        ["ok", "high_off", "low_off", "both_off", "high_on", "low_on", "disconnected"], 0,
        "A switch that is stuck off, or stuck on with its partner held off, or a leg that has come off its inductor.");

    public static readonly Parameter GateLeg = Choice(0, "stage.gate_leg", ["a", "b", "c"], 0, "The leg that has that fault.");

    public static readonly Parameter FaultInput = Switch(0, "stage.fault_input", false,
        "Holds the fault input active. Only a virtual device has one.");

    public static readonly Parameter VoltageSensors = Choice(0, "stage.voltage_sensors", s_faults, 0,
        "A fault of all the AC voltage sensors. Swapped exchanges the second and the third.");

    public static readonly Parameter CurrentSensors = Choice(0, "stage.current_sensors", s_faults, 0,
        "The same for the current sensors.");

    public static readonly Parameter DcSensor = Choice(0, "stage.dc_sensor", s_faults[..^1], 0, "The same for the DC sensor.");

    public static readonly Parameter Drift = Choice(0, "stage.drift", ["none", "voltages", "currents", .. s_channels], 0,
        "The sensors that drift: a whole set, or one.");

    public static readonly Parameter DriftGain = Number(0, "stage.drift_gain", "", 0, 3, 0.5,
        "The part of their gain that they end with.");

    public static readonly Parameter DriftOffset = Number(0, "stage.drift_counts", "", -30000, 30000, 0,
        "The offset that they end with.");

    public static readonly Parameter DriftTime = Number(0, "stage.drift_s", "s", 0, 1e6, 0.2, "How long the drift takes.");

    public static readonly Parameter[] Inputs =
    [
        .. Enumerable.Range(1, Adc.Inputs).Select(input => Choice(
            0, $"stage.input{input}", ["as_set", "none", .. s_channels, .. s_channels.Select(name => $"-{name}")], AsSet,
            $"The sensor that is really wired to input {input} of the ADC. A minus reverses it.")),
    ];

    /// <summary>Those that someone rehearsing on a virtual device throws while it runs.</summary>
    public static readonly Parameter[] Switches =
        [Ac, Dc, FaultInput, VoltageSensors, CurrentSensors, DcSensor, OpenPhase, Gate, Drift];

    public static readonly Parameter[] All =
    [
        Noise, GainError, Offset, Seed, Delay, Drop, DeadTime, Saturation, Contactor, Bleed, Temperature, At, .. Switches,
        GateLeg, DriftGain, DriftOffset, DriftTime, .. Inputs,
    ];

    /// <summary>The channels of <see cref="Adc"/> whose sensors drift.</summary>
    public static int[] Drifting(Scenario scenario) => (int)scenario[Drift] switch
    {
        0 => [],
        1 => [Adc.Ua, Adc.Ua + 1, Adc.Ua + 2],
        2 => [Adc.Ia, Adc.Ia + 1, Adc.Ia + 2],
        int choice => [choice - 3],
    };

    /// <summary>The dead time over the period.</summary>
    public static double DeadShare(ParameterSet set) => set.Number(Parameters.DeadTime) * 1e-9 / set.StepS;

    /// <summary>Auto leaves the default dead time out at every rate, so that plant is quick and like a device's own.</summary>
    public static bool AveragesDeadTime(Scenario scenario) => !scenario.Switching
        && (scenario[DeadTime] == DeadTimeOn || (scenario[DeadTime] == 0 && DeadShare(scenario.Control) > 0.0201));

    /// <summary>The keys that are not at their defaults. The device's own plant, in stream mode, knows none of them.</summary>
    public static IEnumerable<Parameter> Awkward(Scenario scenario) =>
        All.Where(key => key == DeadTime ? scenario[key] == DeadTimeOn : scenario[key] != (double)key.Default / Scale);
}
