namespace Dcvoc.Firmware
{
    /// <summary>A stock image's sizes, with which the whole application runs in 70,000 bytes of managed heap.</summary>
    internal static class Buffers
    {
        public const int ScopeDepth = 256;
        public const int TripDepth = 32;
        public const int StreamSamples = 128;
        public const int TelemetryRows = 32;
        public const int TransmitBytes = 2048;
    }
}
