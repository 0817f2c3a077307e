namespace Dcvoc.Firmware
{
    /// <summary>
    /// One row of the parameter table. Values are whole millionths, so they survive the link and storage exactly.
    /// </summary>
    internal sealed class Parameter
    {
        public const long Scale = 1000000;

        /// <summary>The value that stands for "auto".</summary>
        public const long Auto = long.MinValue;

        private Parameter(int id, string key, string unit, long min, long max, long standard, string help)
        {
            Id = id;
            Key = key;
            Unit = unit;
            Min = min;
            Max = max;
            Default = standard;
            Help = help;
        }

        /// <summary>Its number on the link and in storage.</summary>
        public int Id { get; }

        /// <summary>Its place in <see cref="Parameters.All"/>, which sets it.</summary>
        public int Slot { get; set; }

        public string Key { get; }

        public string Unit { get; }

        public long Min { get; }

        public long Max { get; }

        public long Default { get; }

        public string Help { get; }

        /// <summary>The names of the values 0, 1, 2 and so on, or null for a number.</summary>
        public string[] Choices { get; private set; }

        public bool AllowsAuto { get; private set; }

        /// <summary>Whether it may change while the converter is armed.</summary>
        public bool Live { get; private set; } = true;

        public static Parameter Number(int id, string key, string unit, double min, double max, double standard, string help) =>
            new Parameter(id, key, unit, Millionths(min), Millionths(max), Millionths(standard), help);

        public static Parameter AutoNumber(int id, string key, string unit, double min, double max, string help) =>
            new Parameter(id, key, unit, Millionths(min), Millionths(max), Auto, help) { AllowsAuto = true };

        public static Parameter Choice(int id, string key, string[] choices, int standard, string help) =>
            new Parameter(id, key, "", 0, (choices.Length - 1) * Scale, standard * Scale, help) { Choices = choices };

        public static Parameter Switch(int id, string key, bool standard, string help) =>
            Choice(id, key, new[] { "false", "true" }, standard ? 1 : 0, help);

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
            Live = false;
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
    }
}
