using System.ComponentModel;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Web;

internal sealed record TableEntry(
    string Key, string Unit, string Range, string Help, string[]? Choices,
    [Description("Whether it can change while the converter runs.")] bool Live,
    string Default,
    [Description("The law that declares it, if any.")] string? Law)
{
    public static TableEntry Of(Parameter p) => new(
        p.Key, p.Unit, p.Range(), p.Help, p.Choices, p.Live, p.Format(p.Default),
        LawInfo.All.FirstOrDefault(law => law.Table.Rows.Contains(p))?.Key);
}

internal sealed record Law(string Key, string Title);

[Description("What can be set and recorded.")]
internal sealed record Table(
    TableEntry[] Parameters, Law[] Laws, [Description("Of the simulated power stage.")] TableEntry[] Switches, Signal[] Signals,
    int ScopeDepth)
{
    public static Table Of(int scopeDepth) => new(
        [.. KeyTable.Device.Parameters.Select(TableEntry.Of)], [.. LawInfo.All.Select(law => new Law(law.Key, law.Title))],
        [.. StageKeys.Switches.Select(TableEntry.Of)], Enum.GetValues<Signal>(), scopeDepth);
}
