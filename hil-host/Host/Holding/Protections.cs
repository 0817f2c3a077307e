using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Holding;

/// <summary>Names the protections that are off or unusually wide, for whoever is about to rely on them.</summary>
internal static class Protections
{
    private const string Table = "protection.";

    public static IEnumerable<Parameter> All => Parameters.All.Where(p => p.Key.StartsWith(Table, StringComparison.Ordinal));

    /// <summary>A phrase for each, which starts with its key.</summary>
    public static string[] Weak(ParameterSet set, UnitSystem? asked = null)
    {
        var units = Units.For(set, asked);
        return
        [
            .. from p in All
               where IsWeak(p, set.Get(p))
               select p.Choices is null
                   ? $"{units.Show(p, set).Brief} is unusually wide (the default is {units.Show(p, p.Default).BriefText})"
                   : $"{p.Key} is off",
            .. set.Index(Parameters.DriversUnplugged) == 0
                ? []
                : new[] { $"{Parameters.DriversUnplugged.Key} = true turns off the check that the currents follow the bridge" },
            .. set.Get(Parameters.DeadBusRamp) == 0
                ? []
                : new[] { $"{Validation.Named(set, Parameters.DeadBusRamp)} lets it energise terminals that are dead" },
        ];
    }

    /// <summary>The same for a device's set, with what its firmware lacks.</summary>
    public static string[] Weak(DeviceLink link, ParameterSet set, UnitSystem? asked = null)
    {
        string[] lacking = [.. All.Where(p => !link.Knows(p)).Select(p => p.Key)];
        return
        [
            .. Weak(set, asked),
            .. lacking.Length == 0 ? [] : new[] { $"this firmware lacks {string.Join(", ", lacking)}" },
            .. link.Description.KnowsOwner
                ? []
                : new[] { "this firmware does not know its owner, so any program's requests keep the gates on" },
        ];
    }

    /// <summary>By the key's name, so that a new protection is covered without a word here.</summary>
    private static bool IsWeak(Parameter p, long value) => !p.AllowsAuto && p.Key[Table.Length..] switch
    {
        _ when p.Choices is not null => value == 0 && p.Default != 0,
        [.., '_', 's'] => value > 2.5 * p.Default,
        ['o', 'v', >= '0' and <= '9', ..] or "open_phase_voltage_pu" => value > 1.1 * p.Default,
        var name when name is ['u', 'v', ..] || name.Contains("_min_", StringComparison.Ordinal) => value < 0.75 * p.Default,
        _ => value > (p.Default == 0 ? p.Max / 3 : 1.25 * p.Default),
    };
}
