#nullable disable

using System;
using Dcvoc.Interop;

namespace Dcvoc.Firmware
{
    /// <summary>The engine translated to C, inside the image's native library.</summary>
    internal sealed class NativeEngine : IEngine
    {
        /// <summary>In the order of BoardStart in dcvoc_board.h.</summary>
        private static readonly string[] Failures =
        {
            null,
            "The image and the application were built from different sources. Build and flash both.",
            "Wiring.cs uses a GPIO twice, or one that cannot serve its signal, or inverts a signal that may not be, "
                + "or has an AdcClockDivider outside 6 to 40.",
            "The wiring has changed since power-up. Reset the board.",
            "A peripheral did not start. Reset the board.",
        };

        public NativeEngine(int fingerprint, int[] pins)
        {
            int result = NativeBoard.Start(fingerprint, pins);
            if (result != 0)
            {
                throw new InvalidOperationException(Failures[result]);
            }
        }

        public Mode Mode => (Mode)NativeBoard.Mode();

        public ConverterState State => (ConverterState)NativeBoard.State();

        public int TakeRequest(byte[] target) => NativeBoard.TakeRequest(target);

        public void SendReply(byte[] frame, int length) => NativeBoard.SendReply(frame, length);

        public void Configure(ParameterSet set) => NativeBoard.Configure(Design.WordsOf(set));

        public void OpenSession() => NativeBoard.OpenSession();

        public void Open(Mode mode, int rowEvery) => NativeBoard.Open((int)mode, rowEvery);

        public bool Arm() => NativeBoard.Arm();
    }
}
