using System.Numerics;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Analysis;

internal sealed class DroopModel() : FormingModel<DroopInfo>(DroopInfo.Kp, DroopInfo.Kv)
{
    protected override Complex Law(ParameterSet control, Complex u, Complex i, double size)
    {
        Complex error = control.Number(DroopInfo.Kp) * (SetPoint(control, u) - (u * Complex.Conjugate(i)));
        double lack = control.Number(Parameters.FormingVoltage) - u.Magnitude;
        return new Complex(error.Imaginary + (control.Number(DroopInfo.Kv) * lack), error.Real);
    }
}
