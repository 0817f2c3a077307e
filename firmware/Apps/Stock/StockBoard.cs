namespace Dcvoc.Firmware
{
    /// <summary>A serial line. Neither method waits for the other side.</summary>
    internal interface ILine
    {
        /// <summary>Takes what has arrived, and returns how many bytes.</summary>
        int Read(byte[] target);

        void Write(byte[] data, int count);
    }

    /// <summary>The whole firmware in the interpreter, on one thread. It touches no pin but the line's.</summary>
    internal sealed class StockBoard
    {
        /// <summary>Small enough that the replies to one piece of input always fit in the engine's queue.</summary>
        private const int Piece = 128;

        /// <summary>Interpreted steps are slow, and the host gives up on a silent device.</summary>
        private const int StepsBetweenReplies = 4;

        private readonly ManagedEngine _engine = new ManagedEngine();
        private readonly byte[] _bytes = new byte[Piece];
        private readonly ILine _line;
        private readonly Device _device;

        public StockBoard(ILine line, ISlots slots, string build = "")
        {
            _line = line;
#if OWN_BUFFERS
            _device = new Device(_engine, Board.Stock, slots, build, _engine.Core.Request);
#else
            _device = new Device(_engine, Board.Stock, slots, build);
#endif
        }

        /// <summary>Does a little of each job. Returns whether there was anything to do.</summary>
        public bool Serve()
        {
            int received = _line.Read(_bytes);
            _engine.Core.Receive(_bytes, received);
            if (_engine.Core.RequestWaiting)
            {
                Heap.MakeRoom();
            }

            _device.Poll();
            for (int count; (count = _engine.Core.Transmit(_bytes, Piece)) > 0;)
            {
                _line.Write(_bytes, count);
            }

            return _engine.RunStream(StepsBetweenReplies) + received > 0;
        }
    }
}
