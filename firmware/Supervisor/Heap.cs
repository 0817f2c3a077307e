namespace Dcvoc.Firmware
{
    /// <summary>
    /// On nanoCLR a call fails if no gap in the heap is wide enough for its frame, and nothing closes the gaps unless asked.
    /// The stock application supplies the way to ask. Everywhere else this does nothing.
    /// </summary>
    internal static partial class Heap
    {
        /// <summary>Called before work that makes deep calls and many objects: a request, loading settings, or a step.</summary>
        public static void MakeRoom() => CloseGaps();

        static partial void CloseGaps();
    }
}
