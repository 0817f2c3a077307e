using System.Threading;

namespace Dcvoc.Firmware
{
    /// <summary>The application for a stock nanoFramework image: HIL only, slower than real time.</summary>
    internal static class Program
    {
        public static void Main()
        {
            var board = new StockBoard(new UartLine(), new DriveSlots(DriveSlots.InternalDrive), Stamp.Build);
            while (true)
            {
                if (!board.Serve())
                {
                    Thread.Sleep(1);
                }
            }
        }
    }
}
