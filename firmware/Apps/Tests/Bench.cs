#nullable disable

namespace Dcvoc.Firmware.NanoTests
{
    /// <summary>A stock board with its line and its storage in memory, and the host's end of that line.</summary>
    internal sealed class Bench : ILine, ISlots
    {
        private readonly FrameWriter _toBoard = new FrameWriter();
        private readonly FrameReader _fromBoard = new FrameReader();
        private readonly Frame _request = new Frame();
        private StockBoard _board;
        private int _sequence;
        private bool _answered;

        public Bench() => PowerOn();

        public byte[][] Slots { get; } = new byte[2][];

        /// <summary>The last reply, after its result.</summary>
        public Frame Reply => _fromBoard.Frame;

        /// <summary>Starts the firmware afresh on the same storage, and shakes hands.</summary>
        public void PowerOn()
        {
            // A real board has no room for two.
            _board = null;
            _board = new StockBoard(this, this);
            Begin(Message.Hello).PutShort(Protocol.Version);
            _request.PutInt(0);
            Exchange();
        }

        public Frame Begin(Message message)
        {
            _request.Begin((int)message, ++_sequence);
            return _request;
        }

        public Result Exchange()
        {
            _toBoard.Send(_request);
            _answered = false;
            while (!_answered && _board.Serve())
            {
            }

            return _answered ? (Result)Reply.Byte() : throw new System.InvalidOperationException("The board did not answer.");
        }

        public Result Open(Mode mode)
        {
            Begin(Message.Open).PutByte((int)mode);
            _request.PutShort(0);
            _request.PutByte(0);
            return Exchange();
        }

        public Result Arm(Mode mode)
        {
            Begin(Message.Arm).PutByte((int)mode);
            _request.PutInt(Protocol.ArmKey);
            return Exchange();
        }

        public Result Set(Parameter parameter, double value)
        {
            Begin(Message.SetParameters).PutByte(parameter.Id);
            _request.PutLong(Parameter.Millionths(value));
            return Exchange();
        }

        public Result Save()
        {
            Begin(Message.SaveParameters);
            return Exchange();
        }

        public int Get(Parameter parameter)
        {
            Begin(Message.GetParameters).PutByte(0);
            Exchange();
            var set = new ParameterSet();
            set.ReadFrom(Reply);
            return set.Index(parameter);
        }

        /// <summary>The reason for a refusal.</summary>
        public string Text()
        {
            char[] text = new char[Reply.Remaining];
            for (int index = 0; index < text.Length; index++)
            {
                text[index] = (char)Reply.Byte();
            }

            return new string(text);
        }

        int ILine.Read(byte[] target) => _toBoard.Take(target, target.Length);

        void ILine.Write(byte[] data, int count)
        {
            for (int index = 0; index < count; index++)
            {
                _answered |= _fromBoard.Push(data[index]);
            }
        }

        byte[] ISlots.Read(int slot) => Slots[slot];

        void ISlots.Write(int slot, byte[] data) => Slots[slot] = data;
    }
}
