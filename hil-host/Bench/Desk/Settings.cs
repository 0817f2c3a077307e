using Dcvoc.Firmware;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Desk;

/// <summary>What the pages are told whenever a parameter or the line changes.</summary>
internal sealed record Settings(Texts Active, Texts Saved, GridSettings Grid)
{
    public static Texts TextsOf(ParameterSet set) => Parameters.All.ToDictionary(p => p.Key, p => p.Format(set.Get(p)));
}
