namespace Dcvoc.Firmware
{
    /// <summary>What a law tells the supervisor and the host about itself. Nothing else knows a law's name.</summary>
    internal abstract class LawInfo
    {
        private static LawInfo[] s_all;

        /// <summary>In the order of their numbers on the link.</summary>
        public static LawInfo[] All => s_all ??= LawList.Make();

        /// <summary>Its value of control.law.</summary>
        public abstract string Key { get; }

        /// <summary>Its name in reports.</summary>
        public abstract string Title { get; }

        /// <summary>The parameters that it declares.</summary>
        public abstract ParameterTable Table { get; }

        /// <summary>The names of the signals that it gives the scope, in the order of <c>Output.Signals</c>.</summary>
        public virtual string[] Signals => new string[0];

        /// <summary>Whether sweeps set it beside the chosen law. Of several, the last in the list is taken.</summary>
        public virtual bool IsRival => false;

        /// <summary>The law of a set whose values are in range.</summary>
        public static LawInfo Of(ParameterSet set) => All[set.Index(Parameters.Law)];

        public static string[] Keys()
        {
            string[] keys = new string[All.Length];
            for (int index = 0; index < keys.Length; index++)
            {
                keys[index] = All[index].Key;
            }

            return keys;
        }

        /// <summary>Whether it runs on <c>Feedback.Support</c> with this set, which makes the slow cycle twice as long.</summary>
        public virtual bool UsesSupport(ParameterSet set) => false;

        /// <summary>
        /// With <see cref="UsesSupport"/>: the bandwidth, in 1/s, with which the ride-through points its extra current at the
        /// voltage. With 0 it only works that current out, and the law must steer it, add it and heed the room itself.
        /// </summary>
        public virtual double SteeringRate(ParameterSet set) => 0;

        /// <summary>Why a set breaks the law's stability condition, or null. It starts with the key to change.</summary>
        public virtual string Instability(ParameterSet set) => null;
    }
}
