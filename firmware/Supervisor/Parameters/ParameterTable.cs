namespace Dcvoc.Firmware
{
    /// <summary>Parameters that belong together. Adding one where it is declared is all that it takes to list it.</summary>
    internal sealed class ParameterTable
    {
        /// <summary>In the order of their ids.</summary>
        public Parameter[] Rows { get; private set; } = new Parameter[0];

        public Parameter Add(Parameter parameter)
        {
            int at = Rows.Length;
            while (at > 0 && Rows[at - 1].Id >= parameter.Id)
            {
                at--;
            }

            if (at < Rows.Length && Rows[at].Id == parameter.Id)
            {
                throw new System.ArgumentException(parameter.Key + " needs an id that no other parameter has.");
            }

            var rows = new Parameter[Rows.Length + 1];
            System.Array.Copy(Rows, rows, at);
            System.Array.Copy(Rows, at, rows, at + 1, Rows.Length - at);
            rows[at] = parameter;
            Rows = rows;
            return parameter;
        }

        public void AddAll(ParameterTable other)
        {
            foreach (Parameter parameter in other.Rows)
            {
                Add(parameter);
            }
#if NANOFRAMEWORK_1_0

            // Only the host asks which table a parameter came from, and a board has no heap for two lists.
            other.Rows = null;
#endif
        }
    }
}
