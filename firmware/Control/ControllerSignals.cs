using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    // What the instruments can read of the controller.
    internal sealed partial class Controller
    {
        /// <summary>A signal in Q26, for the instruments.</summary>
        public int Read(Signal signal, Settings k)
        {
            Measurement m = _now.Measured;
            Real b = k.Loop.FilterB;
            Real value = 0;
            switch (signal)
            {
                case Signal.Ua: value = m.StillU.Re; break;
                case Signal.Ub: value = Maths.TimesSin60(m.StillU.Im) - Num.Half(m.StillU.Re); break;
                case Signal.Uc: value = -Maths.TimesSin60(m.StillU.Im) - Num.Half(m.StillU.Re); break;
                case Signal.Ia: value = m.StillI.Re; break;
                case Signal.Ib: value = Maths.TimesSin60(m.StillI.Im) - Num.Half(m.StillI.Re); break;
                case Signal.Ic: value = -Maths.TimesSin60(m.StillI.Im) - Num.Half(m.StillI.Re); break;
                case Signal.Ud: value = m.U.Re; break;
                case Signal.Uq: value = m.U.Im; break;
                case Signal.Id: value = m.I.Re; break;
                case Signal.Iq: value = m.I.Im; break;
                case Signal.IdRef: value = _output.Current.Re; break;
                case Signal.IqRef: value = _output.Current.Im; break;
                case Signal.ErrorD: value = _loop.Error.Re; break;
                case Signal.ErrorQ: value = _loop.Error.Im; break;
                case Signal.P: value = m.U.TimesConjugate(m.I).Re; break;
                case Signal.Q: value = m.U.TimesConjugate(m.I - m.U.Scale(b).J).Im; break;
                case Signal.Voltage: value = _now.Grid.Voltage; break;
                case Signal.Dc: value = m.Dc; break;
                case Signal.Frequency: value = Num.Half(Num.Half(_now.Grid.DeviationHz)); break;
                case Signal.UBeta: value = m.StillU.Im; break;
                case Signal.LineAlpha: value = (m.StillI - m.StillU.Scale(b).J).Re; break;
                case Signal.LineBeta: value = (m.StillI - m.StillU.Scale(b).J).Im; break;
            }

            return Num.ToQ26(value);
        }
    }
}
