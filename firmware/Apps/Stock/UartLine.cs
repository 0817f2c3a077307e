using System.IO.Ports;
using nanoFramework.Hardware.Esp32;

namespace Dcvoc.Firmware
{
    /// <summary>UART2, which nanoFramework calls COM3.</summary>
    internal sealed class UartLine : ILine
    {
        private readonly SerialPort _port;

        public UartLine()
        {
            Configuration.SetPinFunction(Wiring.LinkRx, DeviceFunction.COM3_RX);
            Configuration.SetPinFunction(Wiring.LinkTx, DeviceFunction.COM3_TX);

            // What does not fit in the buffer is dropped, and its size is fixed once the port is open.
            _port = new SerialPort("COM3", 921600) { ReadBufferSize = 4096 };
            _port.Open();
        }

        /// <summary>The port waits for the full count, so this asks for no more than is there.</summary>
        public int Read(byte[] target)
        {
            int count = Ints.Min(_port.BytesToRead, target.Length);
            return count == 0 ? 0 : _port.Read(target, 0, count);
        }

        public void Write(byte[] data, int count) => _port.Write(data, 0, count);
    }
}
