using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>One way of making a space vector from channels.</summary>
internal interface IVoltageSource
{
    double FrequencyHz { get; }

    /// <summary>What plays as 1 pu, in words.</summary>
    string Level { get; }

    Complex At(double timeS);
}
