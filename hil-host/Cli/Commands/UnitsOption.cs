using System.CommandLine;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary><c>--units</c>, for every command that shows values. Its value goes to <c>Units.For</c>.</summary>
internal sealed class UnitsOption : Option<UnitSystem?>
{
    public UnitsOption()
        : base("--units")
    {
        Description = "Show volts, amperes and watts (si), or per unit (pu). Default: si if any key was given in such units.";
        HelpName = "si|pu";
        CustomParser = result =>
        {
            string word = result.Tokens[0].Value.ToLowerInvariant();
            if (word is not ("si" or "physical" or "pu"))
            {
                result.AddError($"--units {word} is not known: it must be si or pu.");
            }

            return word == "pu" ? UnitSystem.Pu : UnitSystem.Si;
        };
    }
}
