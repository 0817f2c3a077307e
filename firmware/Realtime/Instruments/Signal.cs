namespace Dcvoc.Firmware
{
    // These numbers travel on the link: add to the end, never renumber.
    /// <summary>What the instruments can record, in per unit. d and q are in the controller's frame.</summary>
    internal enum Signal
    {
        /// <summary>Each phase as its own sensor reads it, offset and all. So are the three currents.</summary>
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

        /// <summary>The line current along the voltage's positive sequence, and the part that supports that voltage.</summary>
        IActive,
        IReactive,

        /// <summary>The law's own, as <c>LawInfo.Signals</c> names them.</summary>
        Law1,
        Law2,
        Law3,
        Law4,

        /// <summary>The ADC's inputs in counts, before they are given a meaning.</summary>
        Adc1,
        Adc2,
        Adc3,
        Adc4,
        Adc5,
        Adc6,
        Adc7,
        Adc8,

        /// <summary>The part of a period for which each upper switch is on. It stands while the gates are off.</summary>
        DutyA,
        DutyB,
        DutyC,
    }
}
