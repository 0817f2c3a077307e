extern alias Checked;

using Strict = Checked::Dcvoc.Firmware;

namespace Dcvoc.Firmware.Tests.Equivalence;

internal static class CheckedBuild
{
    /// <summary>The same set, for the firmware that is built with overflow checks.</summary>
    public static Strict.ParameterSet Checked(this ParameterSet set)
    {
        var same = new Strict.ParameterSet();
        foreach (Parameter parameter in Parameters.All)
        {
            same.Set(Strict.Parameters.Find(parameter.Id), set.Get(parameter));
        }

        return same;
    }
}
