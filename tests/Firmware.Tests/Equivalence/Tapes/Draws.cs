namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Random values that favour the edges.</summary>
internal static class Draws
{
    public static T Pick<T>(this Random random, params ReadOnlySpan<T> choices) => choices[random.Next(choices.Length)];

    public static short Count(this Random random) => random.Pick(short.MinValue, short.MaxValue, (short)random.Next());

    public static int AnyWord(this Random random) =>
        random.Pick(int.MinValue, int.MaxValue, (int)random.NextInt64(), (int)random.NextInt64() >> random.Next(32));
}
