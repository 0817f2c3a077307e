namespace Dcvoc.Firmware
{
    /// <summary>What the firmware runs on. The number travels in the reply to a hello.</summary>
    internal enum Board
    {
        /// <summary>The desktop. Its power stage is simulated.</summary>
        Virtual,

        /// <summary>A stock nanoFramework image: HIL only, slower than real time.</summary>
        Stock,

        /// <summary>The image with the native library, which can drive real gates.</summary>
        Native,
    }
}
