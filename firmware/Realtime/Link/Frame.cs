namespace Dcvoc.Firmware
{
    /// <summary>
    /// A frame being built or read, in little-endian order. Reading or writing past its end does nothing and is
    /// remembered, so a handler checks once, before it acts.
    /// </summary>
    internal sealed class Frame
    {
        private int _position;
        private bool _overrun;

        public byte[] Bytes { get; } = new byte[Protocol.MaxFrame];

        public int Length { get; private set; }

        public int Type => Bytes[0];

        public int Sequence => Bytes[1] | (Bytes[2] << 8);

        public int Remaining => Length - _position;

        /// <summary>Whether the reads so far took the whole frame, and no more.</summary>
        public bool Exhausted => !_overrun && _position == Length;

        public void Begin(int type, int sequence)
        {
            Open(0, 0);
            PutByte(type);
            PutShort(sequence);
        }

        public void BeginReply(Frame request, Result result)
        {
            Begin(request.Type | Protocol.ReplyFlag, request.Sequence);
            PutByte((int)result);
        }

        /// <summary>Takes what is in <see cref="Bytes"/> as the content, to be read from <paramref name="position"/>.</summary>
        public void Open(int length, int position)
        {
            Length = length;
            _position = position;
            _overrun = false;
        }

        /// <summary>Copies a frame in, to be read from its payload.</summary>
        public void Load(byte[] source, int length)
        {
            length = Ints.Min(length, Protocol.MaxFrame);
            for (int index = 0; index < length; index++)
            {
                Bytes[index] = source[index];
            }

            Open(length, Protocol.HeaderSize);
        }

        public int CopyTo(byte[] target)
        {
            for (int index = 0; index < Length; index++)
            {
                target[index] = Bytes[index];
            }

            return Length;
        }

        public void PutByte(int value)
        {
            if (Length == Protocol.MaxFrame)
            {
                _overrun = true;
                return;
            }

            Bytes[Length] = (byte)(value & 0xFF);
            Length++;
        }

        public void PutShort(int value)
        {
            PutByte(value);
            PutByte(value >> 8);
        }

        public void PutInt(int value)
        {
            PutShort(value);
            PutShort(value >> 16);
        }

        public void PutLong(long value)
        {
            PutInt(unchecked((int)value));
            PutInt((int)(value >> 32));
        }

        /// <summary>Appends the CRC of everything so far.</summary>
        public void Seal() => PutInt(Crc32.Of(Bytes, Length));

        /// <summary>Checks the CRC at the end and takes it off. The position stays where it was.</summary>
        public bool Unseal()
        {
            if (Length < _position + Protocol.CrcSize)
            {
                return false;
            }

            int start = _position;
            _position = Length - Protocol.CrcSize;
            int stated = Int();
            Open(Length - Protocol.CrcSize, start);
            return stated == Crc32.Of(Bytes, Length);
        }

        public int Byte()
        {
            if (_position >= Length)
            {
                _overrun = true;
                return 0;
            }

            _position++;
            return Bytes[_position - 1];
        }

        public int UnsignedShort()
        {
            int low = Byte();
            return low | (Byte() << 8);
        }

        public short Short() => unchecked((short)UnsignedShort());

        public int Int()
        {
            int low = UnsignedShort();
            return low | (UnsignedShort() << 16);
        }

        public long Long()
        {
            long low = Int() & 0xFFFFFFFFL;
            return low | ((long)Int() << 32);
        }
    }
}
