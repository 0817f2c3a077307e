namespace Dcvoc.Firmware
{
    /// <summary>What the supervisor needs of <see cref="Engine"/>, which is either managed or translated to C.</summary>
    internal interface IEngine
    {
        Mode Mode { get; }

        ConverterState State { get; }

        int TakeRequest(byte[] target);

        void SendReply(byte[] frame, int length);

        void Configure(ParameterSet set);

        void OpenSession();

        void Open(Mode mode, int rowEvery);

        bool Arm();
    }
}
