namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Sets that pass <see cref="Validation"/>, with half of their values at an end of the range.</summary>
internal static class RandomParameters
{
    /// <summary>Few draws of these would be valid, so <see cref="Rewired"/> has them.</summary>
    private static readonly Parameter[] s_wiring =
    [
        .. Parameters.SensorInput, .. Parameters.SensorGain, .. Parameters.SensorOffset,
        Parameters.LineToLine, Parameters.TemperatureInput,
    ];

    /// <summary>Draws the parameters that <paramref name="which"/> picks, and keeps the others and the wiring.</summary>
    public static ParameterSet Redrawn(this ParameterSet from, Random random, Func<Parameter, bool> which)
    {
        while (true)
        {
            ParameterSet set = from.Copy();
            foreach (Parameter parameter in Parameters.All.Where(which).Except(s_wiring))
            {
                set.Set(parameter, Value(parameter, random));
            }

            if (Validation.Refusal(set) is null)
            {
                return set;
            }
        }
    }

    /// <summary>The default converter with any sensors that it may have.</summary>
    public static ParameterSet Rewired(Random random)
    {
        while (true)
        {
            var set = new ParameterSet();
            Array.ForEach(s_wiring, parameter => set.Set(parameter, Value(parameter, random)));
            Parameter[] inputs = [.. Parameters.SensorInput, Parameters.TemperatureInput];
            random.Shuffle(inputs);
            foreach ((int index, Parameter input) in inputs.Index())
            {
                set.Set(input, random.Next(8) == 0 ? 0 : (index + 1) * Parameter.Scale);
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
