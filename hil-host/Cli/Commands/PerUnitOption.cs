using System.CommandLine;
using System.Globalization;
using Dcvoc.Files;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary>An amount that is per unit as a bare number, and physical with its unit, as in <c>0.5A</c>.</summary>
internal sealed class PerUnitOption(string name) : Option<string?>(name)
{
    /// <summary><paramref name="scale"/> gives the physical unit, and how much of it 1 pu is.</summary>
    public double? Read(ParseResult parsed, Scaled scale) => parsed.GetValue(this) switch
    {
        null => null,
        var text when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double bare) => bare,
        var text => Si.Parse(text, "pu") ?? (Si.Parse(text, scale.Unit) / scale.Factor)
            ?? throw new InputException($"{Name} {text} is neither a bare number nor a value in {scale.Unit}."),
    };
}
