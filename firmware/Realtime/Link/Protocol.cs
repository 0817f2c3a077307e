namespace Dcvoc.Firmware
{
    /// <summary>The link's constants. docs/protocol.md gives every message's layout.</summary>
    internal static class Protocol
    {
        public const int Version = 1;

        /// <summary>
        /// Counts the additions to this version, which older hosts and devices get by without. A device that does not know
        /// <see cref="Message.Describe"/> is of revision 0.
        /// </summary>
        public const int Revision = 2;

        /// <summary>The first revision that knows its owner, and can stop softly.</summary>
        public const int OwnerRevision = 2;

        /// <summary>Every host knows the parameters with ids below this.</summary>
        public const int CommonIds = 56;

        /// <summary>The ids and values that fit a frame, or a saved record.</summary>
        public const int MaxParameters = 112;

        /// <summary>The samples in a capture, for a host that does not ask for the device's own depth.</summary>
        public const int PlainScopeDepth = 2048;

        /// <summary>A frame starts with its message type and a 16-bit sequence number.</summary>
        public const int HeaderSize = 3;

        public const int CrcSize = 4;

        /// <summary>The longest frame, with its header and CRC, before encoding.</summary>
        public const int MaxFrame = 1024;

        /// <summary>The longest frame on the wire: the code bytes of COBS, and a zero at each end.</summary>
        public const int MaxEncoded = MaxFrame + (MaxFrame / 254) + 3;

        /// <summary>Set in the type of a reply.</summary>
        public const int ReplyFlag = 0x80;

        /// <summary>An arming request carries this, so that no stray frame can be one.</summary>
        public const int ArmKey = 0x214D5241;

        /// <summary>In an arming request, the owner's number may follow the mode and the key.</summary>
        public const int ArmOwnerAt = HeaderSize + 5;

        /// <summary>In a stream request: send the rows again from the one acknowledged.</summary>
        public const int StreamRewind = 1;

        /// <summary>In a stream request: no more samples follow for now, so running out of them is no underrun.</summary>
        public const int StreamLast = 2;

        /// <summary>In an open request: the parameters set from here on last only until the next hello or open.</summary>
        public const int OpenBorrow = 1;

        public const int MaxRowsPerReply = 32;

        /// <summary>The most 16-bit values in one reply from the scope or the trip record.</summary>
        public const int MaxValuesPerReply = 192;
    }

    /// <summary>The supervisor answers the types below <see cref="Stop"/>, and the real-time code the others.</summary>
    internal enum Message
    {
        Hello = 1,
        GetParameters = 2,
        SetParameters = 3,
        SaveParameters = 4,
        Open = 5,
        Arm = 6,
        Describe = 7,
        Acknowledge = 8,

        Stop = 32,
        Clear = 33,
        Status = 34,
        Step = 35,
        Stream = 36,
        Plant = 37,
        ScopeArm = 38,
        ScopeRead = 39,
        TripRead = 40,
        AnalyserStart = 41,
        AnalyserRead = 42,
        Probe = 43,
        Keep = 44,
        StopSoftly = 45,
    }

    /// <summary>The reply to <see cref="Message.Keep"/>: whose requests keep real power on.</summary>
    internal enum Keeper
    {
        /// <summary>It is not armed, or was armed without an owner.</summary>
        Anyone,
        Sender,
        Another,
    }

    /// <summary>The set that <see cref="Message.GetParameters"/> asks for.</summary>
    internal enum WhichSet
    {
        Active,
        Saved,

        /// <summary>The saved one that was refused at the start, or with none such, the same as <see cref="Saved"/>.</summary>
        Rejected,
    }

    /// <summary>The first byte of every reply. After a refusal by the supervisor, the rest is its reason as text.</summary>
    internal enum Result
    {
        Ok,
        UnknownMessage,
        Malformed,

        /// <summary>No hello since the device started: it has rebooted, or the host skipped the handshake.</summary>
        NoSession,
        WrongVersion,
        WrongMode,
        OutOfOrder,
        Refused,
    }
}
