using System.Runtime.CompilerServices;

namespace Dcvoc.Firmware
{
    /// <summary>Operations that the translator replaces with a construct of the C compiler.</summary>
    internal static class Intrinsics
    {
        // For the desktop's compiler, which by itself leaves the step's small functions as calls, or runs out of room to inline
        // them. nanoCLR and the translator pay no heed.
        public const MethodImplOptions DesktopInline = (MethodImplOptions)256;
        public const MethodImplOptions DesktopCall = MethodImplOptions.NoInlining;

        /// <summary>
        /// Keeps memory accesses from moving across this point, so that a queue's data is in place before its index
        /// says so. Only the native build has an interrupt beside its tasks: managed builds run on one thread.
        /// </summary>
        public static void Fence()
        {
        }
    }
}
