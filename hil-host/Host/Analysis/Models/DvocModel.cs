using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Analysis;

internal sealed class DvocModel() : FormingModel<DvocInfo>(DvocInfo.Kp, DvocInfo.Kv)
{
    protected override Complex Law(ParameterSet control, Complex u, Complex i, double size)
    {
        double squared = Math.Pow(control.Number(Parameters.FormingVoltage), 2);
        double inverse = Math.Min(1 / u.Magnitude, Firmware.Float.DvocLaw.LargestInverse);
        Complex rotation = Complex.FromPolarCoordinates(1, double.DegreesToRadians(90 - control.Number(DvocInfo.Phi)));
        Complex admittance = Complex.FromPolarCoordinates(inverse, u.Phase) * Complex.Conjugate(i);
        Complex error = control.Number(DvocInfo.Kp) * rotation * ((SetPoint(control, u) / squared) - admittance);
        double growth = error.Imaginary + (control.Number(DvocInfo.Kv) * (1 - (u.Magnitude * u.Magnitude / squared)));
        return new Complex(size * growth, error.Real);
    }
}
