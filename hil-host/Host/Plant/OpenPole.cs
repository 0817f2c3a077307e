using System.Numerics;

namespace Dcvoc.Host.Plant;

/// <summary>
/// On three wires, a converter with one phase open is two circuits that do not touch. Along that phase's axis the filter is
/// off the line, and at right angles to it nothing has changed.
/// </summary>
internal sealed class OpenPole(Circuit opened, int phase)
{
    private readonly Complex _axis = SpaceVector.Axis(phase);

    /// <summary>The circuit along the open phase's axis. It has no source.</summary>
    public Circuit Circuit => opened;

    /// <summary>The part of one vector across the axis, with the part of the other along it.</summary>
    public Complex Join(Complex across, Complex along) => across + (_axis * ((along - across) * Complex.Conjugate(_axis)).Real);

    public CircuitState Join(in CircuitState across, in CircuitState along) => new()
    {
        Bridge = Join(across.Bridge, along.Bridge),
        Capacitor = Join(across.Capacitor, along.Capacitor),
        Line = Join(across.Line, along.Line),
    };
}
