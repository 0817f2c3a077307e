namespace Dcvoc.Firmware
{
    // Every id that is left to users' own laws is taken, so that this build's table is far longer than a frame.
    internal static partial class Parameters
    {
        static Parameters()
        {
            for (int id = FirstOwnId; id <= byte.MaxValue; id++)
            {
                s_control.Add(Parameter.Number(id, "own.value" + id, "", -1000, 1000, 0, "Nothing reads it."));
            }
        }
    }
}
