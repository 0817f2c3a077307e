namespace Dcvoc.Firmware
{
    /// <summary>
    /// One row of the parameter table. Values are whole millionths, so they survive the link and storage exactly.
    /// </summary>
    internal abstract class Parameter
    {
        public const long Scale = 1000000;

        /// <summary>The value that stands for "auto".</summary>
        public const long Auto = long.MinValue;

        private const int StoppedBit = 1 << 16;

        private static string[] s_switchNames;

        /// <summary>The id, then the slot, a byte each, then that bit. On nanoCLR every field takes 12 bytes.</summary>
        private int _packed;

        private Parameter(int id, string key, string unit, long standard, string help)
        {
            if (id < 0 || id > byte.MaxValue)
            {
                throw new System.ArgumentException(key + " needs an id from 0 to 255.");
            }

            _packed = id;
            Key = key;
            Default = standard;
#if !NANOFRAMEWORK_1_0
            Unit = unit;
            Help = help;
#endif
        }

        /// <summary>Its number on the link and in storage.</summary>
        public int Id => _packed & 0xFF;

        /// <summary>Its place in <see cref="Parameters.All"/>, which sets it.</summary>
        public int Slot
        {
            get => (_packed >> 8) & 0xFF;
            set => _packed = (_packed & ~0xFF00) | (value << 8);
        }

        public string Key { get; }

#if NANOFRAMEWORK_1_0
        // Only the host shows units and help, and a board has no heap to spare for them.
        public string Unit => "";
#else
        public string Unit { get; }

        public string Help { get; }
#endif

        public virtual long Min => 0;

        public abstract long Max { get; }

        public long Default { get; }

        /// <summary>The names of the values 0, 1, 2 and so on, or null for a number.</summary>
        public virtual string[] Choices => null;

        public bool AllowsAuto => Default == Auto;

        /// <summary>Whether it may change while the converter is armed.</summary>
        public bool Live => (_packed & StoppedBit) == 0;

        public static Parameter Number(int id, string key, string unit, double min, double max, double standard, string help) =>
            Ranged(id, key, unit, Millionths(min), Millionths(max), Millionths(standard), help);

        public static Parameter AutoNumber(int id, string key, string unit, double min, double max, string help) =>
            Ranged(id, key, unit, Millionths(min), Millionths(max), Auto, help);

        public static Parameter Choice(int id, string key, string[] choices, int standard, string help) =>
            new Listed(id, key, choices, standard, help);

        public static Parameter Switch(int id, string key, bool standard, string help) =>
            Choice(id, key, s_switchNames ??= new[] { "false", "true" }, standard ? 1 : 0, help);

        public static long Millionths(double value) => Series.Round(value * Scale);

        /// <summary>A number as a person writes it, the same on every runtime.</summary>
        public static string Decimal(long millionths)
        {
            long size = millionths < 0 ? -millionths : millionths;
            string text = "";
            for (int place = -6; place <= 0 || size > 0; place++)
            {
                if (place == 0 && text.Length > 0)
                {
                    text = "." + text;
                }

                if (place >= 0 || text.Length > 0 || size % 10 != 0)
                {
                    text = new string((char)('0' + (int)(size % 10)), 1) + text;
                }

                size /= 10;
            }

            return millionths < 0 ? "-" + text : text;
        }

        public Parameter WhileStopped()
        {
            _packed |= StoppedBit;
            return this;
        }

        public bool Allows(long value) =>
            value == Auto ? AllowsAuto : value >= Min && value <= Max && (Choices == null || value % Scale == 0);

        public string Format(long value) =>
            value == Auto ? "auto" : Choices != null && Allows(value) ? Choices[(int)(value / Scale)] : Decimal(value);

        /// <summary>What it may be, in words.</summary>
        public string Range()
        {
            if (Choices == null)
            {
                return Decimal(Min) + " to " + Decimal(Max) + (Unit.Length > 0 ? " " + Unit : "")
                    + (AllowsAuto ? ", or auto" : "");
            }

            string text = Choices[0];
            for (int index = 1; index < Choices.Length; index++)
            {
                text += (index == Choices.Length - 1 ? " or " : ", ") + Choices[index];
            }

            return text;
        }

        private static UpTo Ranged(int id, string key, string unit, long min, long max, long standard, string help) =>
            min == 0 ? new UpTo(id, key, unit, max, standard, help) : new Between(id, key, unit, min, max, standard, help);

        // Each kind is a class of its own, so that it carries only the fields that it needs.
        private class UpTo : Parameter
        {
            public UpTo(int id, string key, string unit, long max, long standard, string help)
                : base(id, key, unit, standard, help) => Max = max;

            public override long Max { get; }
        }

        private sealed class Between : UpTo
        {
            public Between(int id, string key, string unit, long min, long max, long standard, string help)
                : base(id, key, unit, max, standard, help) => Min = min;

            public override long Min { get; }
        }

        private sealed class Listed : Parameter
        {
            public Listed(int id, string key, string[] choices, int standard, string help)
                : base(id, key, "", standard * Scale, help) => Choices = choices;

            public override long Max => (Choices.Length - 1) * Scale;

            public override string[] Choices { get; }
        }
    }
}
