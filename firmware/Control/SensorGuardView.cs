using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    // The protection works on counts. This is the little that it needs to know of the controller.
    internal sealed partial class Controller
    {
        public SlowStage Stage => _stage;

        /// <summary>The voltage offsets that have been calibrated, in Q26.</summary>
        public int OffsetAlpha => Num.ToQ26(_now.Measured.OffsetU.Re);

        public int OffsetBeta => Num.ToQ26(_now.Measured.OffsetU.Im);

        /// <summary>The current is far from what the law asks for, or the voltage is far from being a grid's.</summary>
        public bool Strained =>
            Maths.Abs(_loop.Error.Re) + Maths.Abs(_loop.Error.Im) + Maths.Abs(_now.Grid.Residual.Re)
                + Maths.Abs(_now.Grid.Residual.Im) > (Real)(0.25 * Num.Unit);
    }
}
