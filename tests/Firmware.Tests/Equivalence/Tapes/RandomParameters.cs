namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Sets that pass <see cref="Validation"/>, with half of their values at an end of the range.</summary>
internal static class RandomParameters
{
    /// <summary>Draws the parameters that <paramref name="which"/> picks, and keeps the others.</summary>
    public static ParameterSet Redrawn(this ParameterSet from, Random random, Func<Parameter, bool> which)
    {
        while (true)
        {
            ParameterSet set = from.Copy();
            foreach (Parameter parameter in Parameters.All.Where(which))
            {
                set.Set(parameter, Value(parameter, random));
            }

            if (Validation.Refusal(set) is null)
            {
                return set;
            }
        }
    }

    private static long Value(Parameter parameter, Random random) =>
        parameter.Choices is { } choices ? random.Next(choices.Length) * Parameter.Scale : random.Next(8) switch
        {
            0 or 1 => parameter.Min,
            2 or 3 => parameter.Max,
            4 => parameter.Default,
            5 when parameter.AllowsAuto => Parameter.Auto,
            5 => Math.Clamp((long)((random.NextDouble() - 0.5) * parameter.Max / 4), parameter.Min, parameter.Max),
            _ => random.NextInt64(parameter.Min, parameter.Max),
        };
}
