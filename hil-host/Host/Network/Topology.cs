using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Network;

/// <summary>What can change in the network.</summary>
/// <param name="Closed">A bit for each pole: phases a, b and c of the breaker, and then those of each fault.</param>
/// <param name="Blocked">A bit for each bridge that is an open circuit: its gates are off and no diode conducts.</param>
/// <param name="Outlets">Each converter's <see cref="Outlet"/>, packed.</param>
internal readonly record struct Topology(Complex Line, double LoadP, ulong Closed, ulong Blocked = 0, UInt128 Outlets = default)
{
    /// <summary>As many as leave each pole a bit.</summary>
    public const int MostFaults = 20;

    public static IEnumerable<GridEvent> Faults(Scenario scenario) => scenario.Events.Where(e => e.Kind == EventKind.Fault);

    /// <summary>The phases that a fault joins, with g for ground.</summary>
    public static string PhasesOf(GridEvent fault) => GridEvent.Phases.Choices[(int)fault[GridEvent.Phases]];

    /// <summary>What the scenario orders at this time. A pole that is told to open waits for its current's zero.</summary>
    public static Topology At(Scenario scenario, double timeS)
    {
        ulong closed = 0b111 & ~Poles(scenario.OpenPhasesAt(timeS));
        foreach ((int index, GridEvent fault) in Faults(scenario).Index().Where(item => item.Item.ActiveAt(timeS)))
        {
            closed |= Poles(PhasesOf(fault).TrimEnd('g')) << (3 * (index + 1));
        }

        double load = scenario.Active(EventKind.Load, timeS).LastOrDefault()?[GridEvent.LoadP] ?? scenario[NetworkKeys.LoadP];
        return new Topology(scenario.LineAt(timeS), load, closed);
    }

    /// <summary>One converter's part of <see cref="Outlets"/>.</summary>
    public static UInt128 Pack(int converter, Outlet outlet) => (UInt128)(uint)outlet.Packed << (converter * Outlet.Bits);

    public Outlet OutletOf(int converter) => Outlet.Unpack((int)(byte)(Outlets >> (converter * Outlet.Bits)));

    public bool IsClosed(int pole) => ((Closed >> pole) & 1) != 0;

    public bool IsBlocked(int converter) => ((Blocked >> converter) & 1) != 0;

    private static ulong Poles(IEnumerable<char> phases) =>
        phases.Aggregate(0UL, (poles, phase) => poles | (1UL << (phase - 'a')));
}
