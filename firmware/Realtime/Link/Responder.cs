namespace Dcvoc.Firmware
{
    /// <summary>
    /// Answers the messages that are too frequent or too urgent for the interpreter. Each may be repeated safely.
    /// </summary>
    internal sealed class Responder
    {
        /// <summary>With one sample of computation delay, a host's plant is always two samples ahead of the replies.</summary>
        public const int MaxStepsPerMessage = 2;

        private const int OutputLength = 5;

        private readonly short[] _adc = new short[Adc.Inputs];
        private readonly short[] _outputs = new short[MaxStepsPerMessage * OutputLength];
        private int _lastSteps;

        public Frame Reply { get; } = new Frame();

        /// <summary>
        /// The time of the last step and of the longest, as the board measured them. Zero where nothing measures.
        /// </summary>
        public int StepNs { get; set; }

        public int LongestStepNs { get; set; }

        public int Overruns { get; set; }

        public void Reset() => _lastSteps = 0;

        /// <summary>Leaves the answer in <see cref="Reply"/>.</summary>
        public void Answer(Frame request, Stepper stepper, int badFrames)
        {
            Reply.BeginReply(request, Result.Ok);
            Result result = Dispatch(request, stepper, badFrames);
            if (result != Result.Ok)
            {
                Reply.BeginReply(request, result);
            }
        }

        private static Result Plant(Frame request, Stepper stepper)
        {
            if (request.Remaining != 4 * PlantWord.Count)
            {
                return Result.Malformed;
            }

            if (stepper.Mode != Mode.Stream)
            {
                return Result.WrongMode;
            }

            stepper.Plant.Load(request);
            return Result.Ok;
        }

        private Result Dispatch(Frame request, Stepper stepper, int badFrames)
        {
            switch ((Message)request.Type)
            {
                case Message.Stop:
                    stepper.Unit.Converter.Stop();
                    return Result.Ok;
                case Message.StopSoftly:
                    stepper.Unit.Converter.StopSoftly();
                    return Result.Ok;
                case Message.Clear:
                    stepper.Unit.Converter.Clear();
                    return Result.Ok;
                case Message.Status:
                    Status(stepper, badFrames);
                    return Result.Ok;
                case Message.Step:
                    return Step(request, stepper);
                case Message.Stream:
                    return Stream(request, stepper);
                case Message.Plant:
                    return Plant(request, stepper);
                case Message.ScopeArm:
                    return stepper.Scope.Arm(request, stepper.Unit.Settings.Instruments);
                case Message.ScopeRead:
                    stepper.Scope.Send(Reply, request.UnsignedShort());
                    return stepper.Scope.State == ScopeState.Done ? Result.Ok : Result.OutOfOrder;
                case Message.TripRead:
                    stepper.Recorder.Send(Reply, request.UnsignedShort());
                    return Result.Ok;
                case Message.AnalyserStart:
                    Result started = stepper.Analyser.Start(request, stepper.Mode);
                    stepper.Unit.EndInjection();
                    return started;
                case Message.AnalyserRead:
                    stepper.Analyser.Send(Reply);
                    return Result.Ok;
                case Message.Probe:
                    return stepper.Unit.Probe.Take(request, stepper.Unit.Converter);
                default:
                    return Result.UnknownMessage;
            }
        }

        private void Status(Stepper stepper, int badFrames)
        {
            Reply.PutByte((int)stepper.Mode);
            Reply.PutShort(stepper.Unit.Converter.Flags);
            Reply.PutByte((int)stepper.Scope.State);
            Reply.PutInt(stepper.Steps);
            Reply.PutInt(stepper.Unit.Converter.Trips);
            Reply.PutInt(StepNs);
            Reply.PutInt(LongestStepNs);
            Reply.PutInt(Overruns);
            Reply.PutInt(badFrames);
            Reply.PutInt(stepper.Telemetry.Lost);
            Reply.PutInt(stepper.Unit.Read(Signal.Voltage));
            Reply.PutInt(stepper.Unit.Frequency);
            Reply.PutInt(stepper.Unit.Read(Signal.Dc));
            Reply.PutInt(stepper.Unit.Read(Signal.P));
            Reply.PutInt(stepper.Unit.Read(Signal.Q));
        }

        /// <summary>Samples that continue the run are applied. A repeat of the last ones gets the same outputs again.</summary>
        private Result Step(Frame request, Stepper stepper)
        {
            int first = request.Int();
            int width = request.Remaining % (2 * Adc.Inputs) == 0 ? Adc.Inputs : Adc.Count;
            int count = request.Remaining / (2 * width);
            if (count < 1 || count > MaxStepsPerMessage || request.Remaining != count * 2 * width)
            {
                return Result.Malformed;
            }

            if (stepper.Mode != Mode.Lockstep)
            {
                return Result.WrongMode;
            }

            if (first == stepper.Steps)
            {
                _lastSteps = count;
                for (int step = 0; step < count; step++)
                {
                    Apply(request, stepper, width, step * OutputLength);
                }
            }
            else if (count != _lastSteps || Ints.Next(first, count) != stepper.Steps)
            {
                return Result.OutOfOrder;
            }

            for (int index = 0; index < count * OutputLength; index++)
            {
                Reply.PutShort(_outputs[index]);
            }

            return Result.Ok;
        }

        /// <summary>A step with all the ADC's inputs is sorted as real ones are. One with fewer is sorted already.</summary>
        private void Apply(Frame request, Stepper stepper, int width, int at)
        {
            _adc[Adc.Inputs - 1] = 0;
            for (int channel = 0; channel < width; channel++)
            {
                _adc[channel] = request.Short();
            }

            SettingsBank settings = stepper.Unit.Settings;
            stepper.Step(settings, _adc, width == Adc.Inputs ? stepper.Unit.Sort(settings, _adc) : _adc);
            Converter converter = stepper.Unit.Converter;
            _outputs[at] = (short)converter.CompareA;
            _outputs[at + 1] = (short)converter.CompareB;
            _outputs[at + 2] = (short)converter.CompareC;
            _outputs[at + 3] = (short)converter.Flags;
            _outputs[at + 4] = Ints.ToShort(stepper.Unit.Frequency);
        }

        /// <summary>Samples in, rows out. With no samples it is how a host polls telemetry, in real power too.</summary>
        private Result Stream(Frame request, Stepper stepper)
        {
            if (request.Remaining < 9 || (request.Remaining - 9) % 4 != 0)
            {
                return Result.Malformed;
            }

            int firstSample = request.Int();
            int wantedRow = request.Int();
            int flags = request.Byte();
            if (stepper.Mode == Mode.Stream)
            {
                stepper.Queue.Put(request, firstSample, (flags & Protocol.StreamLast) != 0);
            }
            else if (request.Remaining > 0)
            {
                return Result.WrongMode;
            }

            Reply.PutInt(stepper.Queue.Received);
            Reply.PutInt(stepper.Queue.Used);
            Reply.PutInt(stepper.Queue.Underruns);
            stepper.Telemetry.Send(Reply, wantedRow, (flags & Protocol.StreamRewind) != 0);
            return Result.Ok;
        }
    }
}
