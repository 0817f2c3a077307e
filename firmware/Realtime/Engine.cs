namespace Dcvoc.Firmware
{
    /// <summary>
    /// All the real-time code behind one face. Three callers share it, on one core: the interrupt, the link task and the
    /// supervisor. The interrupt may break into either of the others at any point. Those two must not break into each other.
    /// </summary>
    internal sealed class Engine
    {
        private readonly FrameReader _reader = new FrameReader();
        private readonly FrameWriter _writer = new FrameWriter();
        private readonly Responder _responder = new Responder();
        private readonly Frame _request = new Frame();
        private bool _requestWaiting;
        private bool _sessionOpen;

        /// <summary>A stop or a clear is served at once, so it can overtake an arming request. It then cancels it.</summary>
        private bool _stoppedSinceRequest;

        /// <summary>The number of the host that armed real power. Only that host keeps it on, or with 0 any host does.</summary>
        private int _owner;

        /// <summary>The owner that the supervisor's request names, if that is to arm.</summary>
        private int _applicant;

        public Stepper Stepper { get; } = new Stepper();

        public Mode Mode => Stepper.Mode;

        public ConverterState State => Stepper.Unit.Converter.State;

        /// <summary>Whether real gates may be on. Never in a HIL mode.</summary>
        public bool GatesOn => Stepper.Mode == Mode.Power && Stepper.Unit.Converter.Switching;

        /// <summary>Whether the real power stage is in use, from arming until a stop or a trip.</summary>
        public bool PowerArmed => Stepper.Mode == Mode.Power && Stepper.Unit.Converter.Armed;

        public int CompareA => Stepper.Unit.Converter.CompareA;

        public int CompareB => Stepper.Unit.Converter.CompareB;

        public int CompareC => Stepper.Unit.Converter.CompareC;

        /// <summary>Supervisor: whether <see cref="TakeRequest"/> has one to give.</summary>
        public bool RequestWaiting => _requestWaiting;

#if OWN_BUFFERS
        /// <summary>A supervisor on the link's own thread may take each request into this frame, and needs no other.</summary>
        public Frame Request => _request;
#endif

        public GateSettings Gates => Stepper.Unit.Settings.Gates;

        /// <summary>How long after the carrier's zero a conversion starts, at 80 MHz.</summary>
        public int ConversionDelayTicks => Stepper.Unit.Settings.ConversionDelayTicks;

        public bool ContactorClosed => PowerArmed && Stepper.Unit.Converter.Contactor.Closed;

        /// <summary>Whether the converter is ready to switch, and waits only for <see cref="Hold"/> to end.</summary>
        public bool Locked => Stepper.Unit.Converter.Locked;

        private bool Owned => PowerArmed && _owner != 0;

        /// <summary>Interrupt: keeps the converter from starting to switch, while the gate drivers are not ready.</summary>
        public void Hold(bool held) => Stepper.Unit.Converter.Held = held;

        /// <summary>Interrupt: from a conversion to the compare values. Nothing happens in a HIL mode.</summary>
        public void Drive(short[] adc)
        {
            if (Stepper.Mode == Mode.Power)
            {
                Stepper.PowerDrive(adc);
            }
        }

        /// <summary>Interrupt: the rest of that step, with the same samples, at any time before the next one.</summary>
        public void Finish(short[] adc) => Stepper.PowerFinish(adc);

        /// <summary>Both parts at once.</summary>
        public void Step(short[] adc)
        {
            Drive(adc);
            Finish(adc);
        }

        /// <summary>Interrupt: a period of the timer has passed. Nothing happens outside stream mode.</summary>
        public void StreamStep()
        {
            if (Stepper.Mode == Mode.Stream)
            {
                Stepper.StreamStep();
            }
        }

        /// <summary>Interrupt: the board has found a fault. It latches if the converter is armed.</summary>
        public void Halt(Trip cause)
        {
            Stepper.Unit.Converter.Halt(cause);
            Stepper.Recorder.Notice(Stepper.Unit.Converter);
        }

        /// <summary>Interrupt: how long the step took, and whether that was too long.</summary>
        public void ReportTiming(int nanoseconds, bool overrun)
        {
            _responder.StepNs = nanoseconds;
            _responder.LongestStepNs = Ints.Max(_responder.LongestStepNs, nanoseconds);
            if (overrun)
            {
                _responder.Overruns = Ints.Next(_responder.Overruns, 1);
            }
        }

        /// <summary>Link task: bytes from the line.</summary>
        public void Receive(byte[] data, int count)
        {
            for (int index = 0; index < count; index++)
            {
                if (_reader.Push(data[index]))
                {
                    Handle(_reader.Frame);
                }
            }
        }

        /// <summary>Link task: bytes for the line. Returns how many.</summary>
        public int Transmit(byte[] target, int capacity) => _writer.Take(target, capacity);

        /// <summary>
        /// Supervisor: copies out the waiting request and returns its length, or 0. The target holds a whole frame.
        /// </summary>
        public int TakeRequest(byte[] target)
        {
            if (!_requestWaiting)
            {
                return 0;
            }

            _requestWaiting = false;
            _request.Open(_request.Length, Protocol.ArmOwnerAt);
            _applicant = _request.Int();
            return _request.CopyTo(target);
        }

        /// <summary>Supervisor: sends a reply, given without its CRC.</summary>
        public void SendReply(byte[] frame, int length)
        {
            _responder.Reply.Load(frame, length);
            _writer.Send(_responder.Reply);
        }

        /// <summary>Supervisor: settings that take effect together between two steps. False if the words do not fit.</summary>
        public bool Configure(Design design)
        {
            bool taken = Stepper.Unit.Configure(design);
            Stepper.Scope.NoteChange();
            return taken;
        }

        /// <summary>Supervisor: the handshake is done, so the other messages are served from now on.</summary>
        public void OpenSession() => _sessionOpen = true;

        /// <summary>Supervisor.</summary>
        public void Open(Mode mode, int rowEvery)
        {
            _responder.Reset();
            Stepper.Open(mode, rowEvery);
        }

        /// <summary>
        /// Supervisor: starts synchronising, unless a stop has come since the request. Returns whether it is armed, and will
        /// stay so for the sender.
        /// </summary>
        public bool Arm()
        {
            if (!_stoppedSinceRequest && State == ConverterState.Idle)
            {
                _owner = 0;
                Stepper.HostIsAlive();
                Stepper.Unit.Converter.Arm();
            }

            return Stepper.Unit.Converter.Armed && !Stepper.Unit.Converter.Stopping && Keep(_applicant) != Keeper.Another;
        }

        /// <summary>A converter with no owner goes to the first that comes. It never passes from one owner to another.</summary>
        private Keeper Keep(int sender)
        {
            _owner = Owned ? _owner : sender;
            if (_owner == sender)
            {
                Stepper.HostIsAlive();
            }

            return !Owned ? Keeper.Anyone : _owner == sender ? Keeper.Sender : Keeper.Another;
        }

        private void Handle(Frame frame)
        {
            if ((frame.Type & Protocol.ReplyFlag) != 0)
            {
                return;
            }

            var message = (Message)frame.Type;
            if (!_sessionOpen && message != Message.Hello && message != Message.Stop)
            {
                _responder.Reply.BeginReply(frame, Result.NoSession);
                _writer.Send(_responder.Reply);
                return;
            }

            // Every other request counts as one from a host with no number.
            Keeper keeper = Keep(message == Message.Keep && frame.Remaining == 4 ? frame.Int() : 0);
            if (message < Message.Stop)
            {
                // A retry is no new wish to arm, so it does not undo a stop.
                bool retry = frame.Type == _request.Type && frame.Sequence == _request.Sequence;
                _stoppedSinceRequest = _stoppedSinceRequest && (message != Message.Arm || retry);
                _request.Load(frame.Bytes, frame.Length);
                _requestWaiting = true;
                return;
            }

            _stoppedSinceRequest |= message == Message.Stop || message == Message.Clear || message == Message.StopSoftly;
            if (message == Message.Keep)
            {
                _responder.Reply.BeginReply(frame, frame.Length == Protocol.HeaderSize + 4 ? Result.Ok : Result.Malformed);
                _responder.Reply.PutByte((int)keeper);
            }
            else
            {
                _responder.Answer(frame, Stepper, _reader.BadFrames);
            }

            _writer.Send(_responder.Reply);
        }
    }
}
