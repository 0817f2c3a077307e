namespace Dcvoc.Firmware.Fixed
{
    // The protection works on counts, and takes from here the voltage offsets that the controller has calibrated, in Q26.
    internal sealed partial class Controller
    {
        public int OffsetAlpha => Num.ToQ26(_now.Measured.OffsetU.Re);

        public int OffsetBeta => Num.ToQ26(_now.Measured.OffsetU.Im);
    }
}
