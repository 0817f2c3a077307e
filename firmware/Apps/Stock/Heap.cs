namespace Dcvoc.Firmware
{
    internal static partial class Heap
    {
        /// <summary>
        /// Storing a complex value makes a new object, so about 50 of them lie scattered over the free memory. With this
        /// much of it they leave gaps enough for frames of 300 bytes, and compacting would only slow the steps down.
        /// </summary>
        private const int AmpleBytes = 30000;

        private static uint s_freeBytes;

        static partial void CloseGaps()
        {
            if (s_freeBytes < AmpleBytes)
            {
                s_freeBytes = nanoFramework.Runtime.Native.GC.Run(compactHeap: true);
            }
        }
    }
}
