namespace Dcvoc.Firmware
{
    /// <summary>The real-time code run as it is: on the desktop, and on a stock nanoFramework image.</summary>
    internal sealed class ManagedEngine : IEngine
    {
        public Engine Core { get; } = new Engine();

        public Mode Mode => Core.Mode;

        public ConverterState State => Core.State;

        public int TakeRequest(byte[] target) => Core.TakeRequest(target);

        public void SendReply(byte[] frame, int length) => Core.SendReply(frame, length);

        public void Configure(ParameterSet set) => Core.Configure(new Design(set));

        public void OpenSession() => Core.OpenSession();

        public void Open(Mode mode, int rowEvery) => Core.Open(mode, rowEvery);

        public bool Arm() => Core.Arm();

        /// <summary>Stands in for the timer's interrupt: runs the streamed steps that are ready, and returns how many.</summary>
        public int RunStream(int most)
        {
            int steps = 0;
            for (; steps < most && Core.Stepper.StreamReady; steps++)
            {
                Core.StreamStep();
            }

            return steps;
        }
    }
}
