namespace Dcvoc.Firmware
{
    /// <summary>The application for the native image. If it ends, the lost heartbeat trips the converter.</summary>
    internal static class Program
    {
        public static void Main()
        {
            var engine = new NativeEngine(Fingerprint.Value, Wiring.All());
            var device = new Device(engine, Board.Native, new DriveSlots(DriveSlots.InternalDrive), Stamp.Build);
            while (true)
            {
                // The native library waits when there is no request.
                device.Poll();
            }
        }
    }
}
