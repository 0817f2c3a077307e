using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Plant;

/// <summary>The converter's state, limiter and trip, as <see cref="Converter.Flags"/> packs them.</summary>
internal readonly record struct ConverterFlags(int Bits)
{
    public ConverterState State => (ConverterState)(Bits & 15);

    public Limiter Limiter => (Limiter)((Bits >> 4) & 15);

    public Trip Trip => (Trip)((Bits >> 8) & 255);

    public bool Switching => State is ConverterState.Running or ConverterState.RidingThrough;

    public bool Armed => Switching || State == ConverterState.Synchronising;
}

/// <summary>What one control step tells the bridge. The default is gates off.</summary>
internal readonly record struct Drive(int CompareA, int CompareB, int CompareC, ConverterFlags Flags)
{
    public static Drive Of(Converter converter) =>
        new(converter.CompareA, converter.CompareB, converter.CompareC, new ConverterFlags(converter.Flags));

    /// <summary>The bridge's mean voltage over the step. The argument is the DC voltage over the PWM peak.</summary>
    public Complex Mean(double voltsPerTick) =>
        SpaceVector.Scaled(SpaceVector.FromPhases(CompareA, CompareB, CompareC), voltsPerTick);
}
