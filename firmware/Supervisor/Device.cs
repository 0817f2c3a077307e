namespace Dcvoc.Firmware
{
    /// <summary>The supervisor: the handshake, parameters, storage, modes and arming.</summary>
    internal sealed class Device
    {
        public const string FirmwareVersion = "0.2.0";

        private readonly IEngine _engine;
        private readonly Board _board;
        private readonly string _build;
        private readonly ParameterStore _store;
        private readonly Frame _request;
        private readonly Frame _reply = new Frame();

        /// <summary>The set to return to when a test that borrowed the device ends, or null.</summary>
        private ParameterSet _lent;

        /// <summary>The CRC of the last request. A repeat gets the same reply and is not carried out again.</summary>
        private int _lastRequest;

        /// <summary>Why the device did not start with the set that was saved last. It bars real power until it is null.</summary>
        private string _bootFault;

        /// <summary>
        /// <paramref name="build"/> is up to 255 ASCII characters that tell this build from any other. A board with little heap
        /// lends the frame into which each <paramref name="request"/> is taken.
        /// </summary>
        public Device(IEngine engine, Board board, ISlots slots, string build = "", Frame request = null)
        {
            _request = request ?? new Frame();
            _build = build;
            _engine = engine;
            _board = board;
            _store = new ParameterStore(slots, _reply);
            _reply.Open(0, 0);
            _bootFault = _store.Fault;
            Apply(_store.Saved ?? new ParameterSet());
        }

        public ParameterSet Active { get; private set; }

        private bool Armed => _engine.State != ConverterState.Idle && _engine.State != ConverterState.Tripped;

        private bool PowerArmed => _engine.Mode == Mode.Power && Armed;

        /// <summary>Answers the waiting request. Returns whether there was one.</summary>
        public bool Poll()
        {
            int length = _engine.TakeRequest(_request.Bytes);
            if (length == 0)
            {
                return false;
            }

            _request.Open(length, Protocol.HeaderSize);
            int crc = Crc32.Of(_request.Bytes, length);
            if (crc != _lastRequest || _reply.Length == 0)
            {
                _lastRequest = crc;
                _reply.BeginReply(_request, Result.Ok);
                Answer();
            }

            _engine.SendReply(_reply.Bytes, _reply.Length);
            return true;
        }

        private void Answer()
        {
            switch ((Message)_request.Type)
            {
                case Message.Hello: Hello(); break;
                case Message.GetParameters: GetParameters(); break;
                case Message.SetParameters: SetParameters(); break;
                case Message.SaveParameters: SaveParameters(); break;
                case Message.Open: Open(); break;
                case Message.Arm: Arm(); break;
                case Message.Describe: Describe(); break;
                case Message.Acknowledge: _bootFault = WellFormed(true) ? null : _bootFault; break;
                default: _reply.BeginReply(_request, Result.UnknownMessage); break;
            }
        }

        /// <summary>A new host. It ends any HIL test that the last one left, and leaves real power as it is.</summary>
        private void Hello()
        {
            int version = _request.UnsignedShort();
            int token = _request.Int();
            if (version == Protocol.Version)
            {
                Enter(Mode.Power, 0);
                _engine.OpenSession();
            }
            else
            {
                _reply.BeginReply(_request, Result.WrongVersion);
            }

            _reply.PutShort(Protocol.Version);
            _reply.PutInt(token);
            _reply.PutByte((int)_board);
            PutText(FirmwareVersion);
        }

        private void Describe()
        {
            _reply.PutShort(Protocol.Revision);
            _reply.PutShort(Buffers.ScopeDepth);
            _reply.PutShort(Buffers.TripDepth);
            _reply.PutShort(Buffers.StreamSamples);
            _reply.PutShort(Buffers.TelemetryRows);
            _reply.PutByte(_build.Length);
            PutText(_build);
            _reply.PutShort(_bootFault == null ? 0 : _bootFault.Length);
            PutText(_bootFault ?? "");
        }

        private void GetParameters()
        {
            var which = (WhichSet)_request.Byte();
            int first = _request.Remaining > 0 ? _request.Byte() : 0;
            if (WellFormed(true))
            {
                ParameterSet set = which == WhichSet.Active ? Active : which == WhichSet.Rejected ? _store.Rejected : null;
                (set ?? _store.Saved ?? new ParameterSet()).WriteTo(_reply, first);
            }
        }

        private void SetParameters()
        {
            ParameterSet wanted = Active.Copy();
            bool known = wanted.ReadFrom(_request);
            if (WellFormed(true)
                && Allowed(known ? Validation.Refusal(wanted) : "This firmware lacks a parameter that the host sent. Update it.")
                && Allowed(Armed ? Validation.RefusalWhileArmed(Active, wanted) : null))
            {
                Apply(wanted);
            }
        }

        private void SaveParameters()
        {
            if (!WellFormed(true)
                || !Allowed(PowerArmed ? "Parameters cannot be saved while the converter is armed. Stop it first." : null)
                || !Allowed(_lent != null ? "The parameters of a test cannot be saved." : null)
                || !Allowed(Active.Index(Parameters.DriversUnplugged) != 0
                    ? Parameters.DriversUnplugged.Key + " is for a test, and cannot be saved."
                    : null))
            {
                return;
            }

            // The store has the reply's frame on loan.
            bool saved = _store.Save(Active);
            _reply.BeginReply(_request, Result.Ok);
            if (Allowed(saved ? null : "The storage did not take the parameters. The set saved before is kept."))
            {
                _bootFault = null;
            }
        }

        private void Open()
        {
            var mode = (Mode)_request.Byte();
            int rowEvery = _request.UnsignedShort();
            bool borrow = (_request.Byte() & Protocol.OpenBorrow) != 0;
            if (WellFormed(mode <= Mode.Stream && !(borrow && mode == Mode.Power))
                && Allowed(PowerArmed && mode != Mode.Power
                    ? "The converter is armed with real power. Stop it before a HIL test."
                    : null))
            {
                Enter(mode, rowEvery);
                if (borrow)
                {
                    Lend();
                }
            }
        }

        /// <summary>A test must not inherit what its host cannot know of, such as the wiring of the real sensors.</summary>
        private void Lend()
        {
            _lent = Active;
            ParameterSet common = Active.Common();
            if (common != Active)
            {
                Apply(Validation.Refusal(common) == null ? common : new ParameterSet());
            }
        }

        /// <summary>The request names the mode that its sender believes in, so a HIL test can never arm real gates.</summary>
        private void Arm()
        {
            var mode = (Mode)_request.Byte();
            bool power = mode == Mode.Power;
            bool keyed = _request.Int() == Protocol.ArmKey;
            if (_request.Remaining > 0)
            {
                // The owner's number, which the engine has noted.
                _request.Int();
            }

            if (WellFormed(keyed)
                && Allowed(mode != _engine.Mode ? "The device is not in the mode that the host expects." : null)
                && Allowed(power && _board == Board.Stock
                    ? "A stock nanoFramework image runs HIL only: it cannot drive gates."
                    : null)
                && Allowed(power && _bootFault != null
                    ? _bootFault + " Check the parameters in use. Then save them, or run `dcvoc info --acknowledge`."
                    : null)
                && Allowed(_engine.State == ConverterState.Tripped ? "A trip is latched. Clear it first." : null))
            {
                Allowed(_engine.Arm() ? null
                    : Armed ? "The converter is stopping, or another program has armed it. Stop it first."
                    : "The converter was stopped, or its board is not ready.");
            }
        }

        private void Enter(Mode mode, int rowEvery)
        {
            if (_lent != null)
            {
                // The test must be over before the parameters go back.
                _engine.Open(Mode.Power, 0);
                Apply(_lent);
                _lent = null;
            }

            _engine.Open(mode, rowEvery);
        }

        private void Apply(ParameterSet set)
        {
            _engine.Configure(set);
            Active = set;
        }

        private bool WellFormed(bool sound)
        {
            if (!sound || !_request.Exhausted)
            {
                _reply.BeginReply(_request, Result.Malformed);
            }

            return sound && _request.Exhausted;
        }

        private bool Allowed(string refusal)
        {
            if (refusal != null)
            {
                _reply.BeginReply(_request, Result.Refused);
                PutText(refusal);
            }

            return refusal == null;
        }

        private void PutText(string ascii)
        {
            for (int index = 0; index < ascii.Length; index++)
            {
                _reply.PutByte(ascii[index]);
            }
        }
    }
}
