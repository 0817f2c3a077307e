namespace Dcvoc.Firmware
{
    /// <summary>Encodes frames into a queue of bytes for the line.</summary>
    internal sealed class FrameWriter
    {
        private const int Size = Buffers.TransmitBytes;

        private readonly byte[] _queue = new byte[Size];
        private int _head;
        private int _tail;

        /// <summary>Seals the frame and queues it whole. With no room it is dropped, and the other side asks again.</summary>
        public void Send(Frame frame)
        {
            if (((_head - _tail) & (Size - 1)) + Protocol.MaxEncoded >= Size)
            {
                return;
            }

            frame.Seal();
            Put(0);
            int codeAt = _head;
            int code = 1;
            Put(0);
            for (int index = 0; index < frame.Length; index++)
            {
                int value = frame.Bytes[index];
                if (value != 0)
                {
                    Put(value);
                    code++;
                }

                if (value == 0 || code == 255)
                {
                    _queue[codeAt] = (byte)code;
                    codeAt = _head;
                    code = 1;
                    Put(0);
                }
            }

            _queue[codeAt] = (byte)code;
            Put(0);
        }

        /// <summary>Moves queued bytes out, and returns how many.</summary>
        public int Take(byte[] target, int capacity)
        {
            int count = Ints.Min((_head - _tail) & (Size - 1), capacity);
            for (int index = 0; index < count; index++)
            {
                target[index] = _queue[(_tail + index) & (Size - 1)];
            }

            _tail = (_tail + count) & (Size - 1);
            return count;
        }

        private void Put(int value)
        {
            _queue[_head] = (byte)value;
            _head = (_head + 1) & (Size - 1);
        }
    }
}
