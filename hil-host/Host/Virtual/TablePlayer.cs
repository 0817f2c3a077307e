using System.Numerics;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Virtual;

/// <summary>An AC source that plays a table once, and then stays at its end.</summary>
/// <param name="table">The segments.</param>
/// <param name="unitV">The RMS phase voltage that is 1 pu.</param>
internal sealed class TablePlayer(SourceTable table, double unitV)
{
    private int _at;
    private double _timeS;

    /// <summary>Moves on by a step, and turns the rotor. Returns the space vector.</summary>
    public Complex Next(ref Complex rotor, double stepS)
    {
        while (_at < table.Segments.Count - 1 && _timeS + GridSource.Slack >= table.Segments[_at].EndS)
        {
            _at++;
        }

        SourceSegment now = table.Segments[_at];
        double part = _timeS < now.EndS ? (_timeS - now.StartS) / now.DurationS : 1;
        Complex turned = rotor *= Complex.FromPolarCoordinates(1, Math.Tau * double.Lerp(now.Hz, now.EndHz, part) * stepS);
        double Phase(int k) => (turned * Complex.FromPolarCoordinates(
            double.Lerp(now.Volts[k], now.EndVolts[k], part) / unitV, double.DegreesToRadians(now.AnglesDeg[k]))).Real;
        _timeS += stepS;
        return SpaceVector.FromPhases(Phase(0), Phase(1), Phase(2));
    }
}
