namespace Dcvoc.Firmware
{
    /// <summary>Operations that the translator replaces with a construct of the C compiler.</summary>
    internal static class Intrinsics
    {
        /// <summary>
        /// Keeps memory accesses from moving across this point, so that a queue's data is in place before its index
        /// says so. Only the native build has an interrupt beside its tasks: managed builds run on one thread.
        /// </summary>
        public static void Fence()
        {
        }
    }
}
