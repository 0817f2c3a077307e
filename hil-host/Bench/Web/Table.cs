using System.ComponentModel;
using Dcvoc.Firmware;

namespace Dcvoc.Bench.Web;

internal sealed record TableEntry(
    string Key, string Unit, string Range, string Help, string[]? Choices,
    [Description("Whether it can change while the converter runs.")] bool Live, string Default);

[Description("What can be set and recorded.")]
internal sealed record Table(TableEntry[] Parameters, Signal[] Signals, int ScopeDepth)
{
    public static Table Of() => new(
        [.. Firmware.Parameters.All.Select(p => new TableEntry(p.Key, p.Unit, p.Range(), p.Help, p.Choices, p.Live, p.Format(p.Default)))],
        Enum.GetValues<Signal>(),
        Scope.Depth);
}
