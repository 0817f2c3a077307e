namespace Dcvoc.Firmware
{
    // How the instruments reach the controller.
    internal sealed partial class ControlUnit
    {
        /// <summary>A signal in Q26.</summary>
        public int Read(Signal signal) =>
            Settings.UsesFloat ? _float.Read(signal, Settings.Float) : _fixed.Read(signal, Settings.Fixed);

        /// <summary>Adds to the current reference, in Q26, until the next call.</summary>
        public void Inject(int d, int q)
        {
            if (Settings.UsesFloat)
            {
                _float.Inject(d, q);
            }
            else
            {
                _fixed.Inject(d, q);
            }
        }
    }
}
