using System.Runtime.CompilerServices;

namespace Dcvoc.Interop
{
    /// <summary>
    /// The native library. nanoCLR finds these methods by position, in the table of dcvoc_interop.cpp, so this assembly
    /// holds nothing else. Every call is also the supervisor's heartbeat. All but <see cref="Start"/> mirror the engine.
    /// </summary>
    public static class NativeBoard
    {
        /// <summary>Sets the hardware up with every power output off. Returns 0, or why not.</summary>
        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern int Start(int fingerprint, int[] pins);

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern int Mode();

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern int State();

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern int TakeRequest(byte[] target);

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern void SendReply(byte[] frame, int length);

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern void Configure(int[] words);

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern void OpenSession();

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern void Open(int mode, int rowEvery);

        [MethodImpl(MethodImplOptions.InternalCall)]
        public static extern bool Arm();
    }
}
