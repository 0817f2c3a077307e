#if !OWN_BUFFERS
namespace Dcvoc.Firmware
{
    /// <summary>
    /// The sizes that take most of the memory, each a power of two. A board with less defines OWN_BUFFERS and compiles a
    /// class of its own. The host learns them from the device.
    /// </summary>
    internal static class Buffers
    {
        /// <summary>Samples of each of the scope's channels. At most <see cref="Protocol.PlainScopeDepth"/>.</summary>
        public const int ScopeDepth = 2048;

        /// <summary>Samples around a trip.</summary>
        public const int TripDepth = 512;

        /// <summary>Samples of the source that a host may send ahead.</summary>
        public const int StreamSamples = 2048;

        public const int TelemetryRows = 512;

        /// <summary>Replies that wait for the line. At least 2048.</summary>
        public const int TransmitBytes = 4096;
    }
}
#endif
