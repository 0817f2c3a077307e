using Dcvoc.Firmware;

namespace Dcvoc.Host.Scenarios;

/// <summary>
/// Which of a set's parameters were given in physical units. The set itself holds this, so a device stores it: one bit for
/// each parameter that has a twin, in the order of their ids.
/// </summary>
internal static class PhysicalMarks
{
    /// <summary>The parameter of each bit, as many as fit the range of <see cref="Parameters.PhysicalKeys"/>.</summary>
    public static Parameter[] Bits { get; } =
        [.. Parameters.All.Where(p => Spelling.All(p).Length > 1).OrderBy(p => p.Id).Take(39)];

    public static bool Has(ParameterSet set, Parameter parameter) => (Read(set) & Bit(parameter)) != 0;

    public static bool Any(ParameterSet set) => Read(set) != 0;

    public static void Set(ParameterSet set, Parameter parameter, bool physical) =>
        set.Set(Parameters.PhysicalKeys, (physical ? Read(set) | Bit(parameter) : Read(set) & ~Bit(parameter)) * Parameter.Scale);

    /// <summary>The key by which the parameter was given.</summary>
    public static Spelling Given(ParameterSet set, Parameter parameter) => Spelling.Of(parameter, Has(set, parameter));

    private static long Read(ParameterSet set) => set.Get(Parameters.PhysicalKeys) / Parameter.Scale;

    private static long Bit(Parameter parameter) => Array.IndexOf(Bits, parameter) is >= 0 and int bit ? 1L << bit : 0;
}
