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
    }

    /// <summary>What the instruments can record, in per unit. d and q are in the controller's frame.</summary>
    internal enum Signal
    {
        Ua,
        Ub,
        Uc,

        /// <summary>The bridge currents, as are Id and Iq.</summary>
        Ia,
        Ib,
        Ic,
        Ud,
        Uq,
        Id,
        Iq,

        /// <summary>The line current that the law asks for.</summary>
        IdRef,
        IqRef,

        /// <summary>The current loop's error.</summary>
        ErrorD,
        ErrorQ,
        P,
        Q,

        /// <summary>The positive sequence's magnitude.</summary>
        Voltage,
        Dc,

        /// <summary>The deviation from nominal, in units of 4 Hz.</summary>
        Frequency,
        UBeta,

        /// <summary>The line current: the bridge's, less what the capacitor draws at the nominal frequency.</summary>
        LineAlpha,
        LineBeta,
    }
}
