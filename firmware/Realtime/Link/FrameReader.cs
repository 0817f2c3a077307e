namespace Dcvoc.Firmware
{
    /// <summary>Finds frames in a stream of bytes. Frames are COBS-encoded between zeros, so any zero resynchronises.</summary>
    internal sealed class FrameReader
    {
        private int _length;
        private int _blockLeft;
        private bool _zeroFollows;
        private bool _started;

        /// <summary>The frame that <see cref="Push"/> last reported, until the next byte.</summary>
        public Frame Frame { get; } = new Frame();

        /// <summary>Counts what stood between two zeros and was not a sound frame.</summary>
        public int BadFrames { get; private set; }

        /// <summary>Returns true when this byte ends a frame with a good CRC.</summary>
        public bool Push(int value)
        {
            if (value == 0)
            {
                return End();
            }

            _started = true;
            if (_blockLeft > 0)
            {
                Append(value);
                _blockLeft--;
                return false;
            }

            if (_zeroFollows)
            {
                Append(0);
            }

            _blockLeft = value - 1;
            _zeroFollows = value != 255;
            return false;
        }

        private void Append(int value)
        {
            if (_length < Protocol.MaxFrame)
            {
                Frame.Bytes[_length] = (byte)value;
            }

            _length = Ints.Min(_length + 1, Protocol.MaxFrame + 1);
        }

        private bool End()
        {
            if (!_started)
            {
                return false;
            }

            Frame.Open(_blockLeft == 0 && _length <= Protocol.MaxFrame ? _length : 0, Protocol.HeaderSize);
            _length = 0;
            _blockLeft = 0;
            _zeroFollows = false;
            _started = false;
            if (Frame.Unseal())
            {
                return true;
            }

            BadFrames = Ints.Next(BadFrames, 1);
            return false;
        }
    }
}
