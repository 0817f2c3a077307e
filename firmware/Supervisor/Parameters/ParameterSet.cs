namespace Dcvoc.Firmware
{
    /// <summary>A value for every parameter.</summary>
    internal sealed class ParameterSet
    {
        /// <summary>The timer's clock.</summary>
        public const double TimerHz = 80e6;

        private readonly long[] _values = new long[Parameters.All.Length];

        public ParameterSet()
        {
            for (int slot = 0; slot < _values.Length; slot++)
            {
                _values[slot] = Parameters.All[slot].Default;
            }
        }

        // nanoCLR: the range of the sample rate excludes zero.
        /// <summary>The peak of the up-down carrier.</summary>
        public int PwmPeak => (int)Series.Round(TimerHz / 2 / Number(Parameters.SampleRate));

        /// <summary>The step as the timer makes it, which is a whole number of ticks.</summary>
        public double StepS => 2 * PwmPeak / TimerHz;

        public long Get(Parameter parameter) => _values[parameter.Slot];

        public void Set(Parameter parameter, long value) => _values[parameter.Slot] = value;

        public double Number(Parameter parameter) => (double)Get(parameter) / Parameter.Scale;

        /// <summary>The index of a choice, or 0 or 1 for a switch.</summary>
        public int Index(Parameter parameter) => (int)(Get(parameter) / Parameter.Scale);

        public bool IsAuto(Parameter parameter) => Get(parameter) == Parameter.Auto;

        public double NumberOr(Parameter parameter, double auto) => IsAuto(parameter) ? auto : Number(parameter);

        public ParameterSet Copy()
        {
            var copy = new ParameterSet();
            for (int slot = 0; slot < _values.Length; slot++)
            {
                copy._values[slot] = _values[slot];
            }

            return copy;
        }

        /// <summary>Writes ids and values from the id <paramref name="first"/> on, as many as a frame holds.</summary>
        public void WriteTo(Frame frame, int first = 0)
        {
            for (int slot = 0, count = 0; slot < _values.Length && count < Protocol.MaxParameters; slot++)
            {
                if (Parameters.All[slot].Id >= first)
                {
                    Write(frame, Parameters.All[slot]);
                    count++;
                }
            }
        }

        public void Write(Frame frame, Parameter parameter)
        {
            frame.PutByte(parameter.Id);
            frame.PutLong(Get(parameter));
        }

        /// <summary>This set with the defaults for what not every host knows. It is the same object if it has them.</summary>
        public ParameterSet Common()
        {
            ParameterSet common = this;
            foreach (Parameter parameter in Parameters.All)
            {
                if (parameter.Id >= Protocol.CommonIds && Get(parameter) != parameter.Default)
                {
                    common = common == this ? Copy() : common;
                    common.Set(parameter, parameter.Default);
                }
            }

            return common;
        }

        /// <summary>
        /// Takes ids and values up to the end of the frame. Returns false if it had to pass over an unknown id.
        /// </summary>
        public bool ReadFrom(Frame frame)
        {
            bool known = true;
            while (frame.Remaining > 0)
            {
                Parameter parameter = Parameters.Find(frame.Byte());
                long value = frame.Long();
                if (parameter != null)
                {
                    Set(parameter, value);
                }
                else
                {
                    known = false;
                }
            }

            return known;
        }
    }
}
