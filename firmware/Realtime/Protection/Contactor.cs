namespace Dcvoc.Firmware
{
    /// <summary>
    /// Decides when the contactor may close. The filter's capacitors keep their charge when it opens, and a grid that met
    /// that charge in opposition would ring to over twice its voltage.
    /// </summary>
    internal sealed class Contactor
    {
        private int _steps;
        private int _firstAlpha;
        private int _firstBeta;

        public bool Closed { get; private set; }

        public void Open()
        {
            Closed = false;
            _steps = 0;
        }

        /// <summary>
        /// Closes once the filter has discharged, or its voltage has turned by a right angle, which shows that it is on the
        /// grid already. Returns the steps that it has waited.
        /// </summary>
        public int Wait(short[] adc, int lowCounts)
        {
            int alpha = Adc.Alpha(adc, Adc.Ua) >> 3;
            int beta = Adc.Beta(adc, Adc.Ua) >> 3;
            if (_steps == 0)
            {
                _firstAlpha = alpha;
                _firstBeta = beta;
            }

            Closed = Adc.Largest(adc, Adc.Ua) < lowCounts || (alpha * _firstAlpha) + (3 * beta * _firstBeta) < 0;
            _steps++;
            return _steps;
        }
    }
}
