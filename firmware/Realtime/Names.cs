namespace Dcvoc.Firmware
{
    // These numbers travel on the link and are stored in settings: add to the end, never renumber.
    internal enum NumberType
    {
        Fixed,
        Float,
    }

    internal enum LvrtRule
    {
        Off,
        Paper,
        Continuous,
    }

    /// <summary>Where the samples come from. Only <see cref="Power"/> can turn real gates on.</summary>
    internal enum Mode
    {
        Power,
        Lockstep,
        Stream,

        /// <summary>For the moment of a change of mode, in which no step runs.</summary>
        Changing,
    }

    internal enum ConverterState
    {
        Idle,
        Synchronising,
        Running,
        RidingThrough,
        Tripped,
    }

    internal enum Limiter
    {
        None,
        Current,
        Voltage,
        Frequency,
        Resistance,
        Ramp,
        Retreat,
    }

    internal enum Trip
    {
        None,
        Overcurrent,
        DcOvervoltage,
        DcUndervoltage,
        Undervoltage,
        Overvoltage,
        Frequency,
        PhaseOrder,
        SensorStuck,
        SensorSaturated,
        SensorOffset,
        NoGrid,
        LinkLost,
        FaultInput,
        Overrun,
        SamplesLost,
        HeartbeatLost,
        SensorMismatch,
        FilterCharged,
        Overtemperature,
        DriversLive,
        TerminalsLive,
        Island,
        Unbalance,
        OpenPhase,
        SensorDrift,
        StartOverload,
    }
}
