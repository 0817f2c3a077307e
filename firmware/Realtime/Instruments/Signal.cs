namespace Dcvoc.Firmware
{
    // These numbers travel on the link: add to the end, never renumber.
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
