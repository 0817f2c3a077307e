namespace Dcvoc.Firmware
{
    /// <summary>
    /// For a first power-up: in place of the controller, the bridge turns a small voltage with no feedback, so that the host
    /// can see which sensor answers. It needs dead terminals, and it lasts for one arming.
    /// </summary>
    internal sealed class Probe
    {
        private const int RampStep = Ints.Unit / 512;

        private readonly Fixed.Angle _angle = new Fixed.Angle();
        private int _target;
        private int _turn;
        private int _voltage;
        private int _deadSteps;

        /// <summary>
        /// The voltage in Q26, and its turn in a step, where a whole turn is 2^32. Until a voltage above 0 is asked for, arming
        /// only closes the contactor.
        /// </summary>
        public Result Take(Frame request, Converter converter)
        {
            int target = request.Int();
            int turn = request.Int();
            if (!request.Exhausted || target < 0 || target > Ints.Unit)
            {
                return Result.Malformed;
            }

            if (converter.Armed && !converter.Probing)
            {
                return Result.WrongMode;
            }

            if (!converter.Probing)
            {
                _voltage = 0;
                _deadSteps = 0;
            }

            _turn = turn;
            _target = target;
            Intrinsics.Fence();
            converter.Probing = true;
            return Result.Ok;
        }

        /// <summary>Only while armed.</summary>
        public void Step(SettingsBank settings, short[] adc, Converter converter)
        {
            if (converter.Switching)
            {
                _voltage += Ints.Limit(_target - _voltage, RampStep);
            }
            else if (converter.Contactor.Closed)
            {
                // The contactor gets time to close, and so to show a source that is still connected.
                bool dead = Adc.Largest(adc, Adc.Ua) < settings.Sensors.LowVoltageCounts;
                _deadSteps = dead ? Ints.Min(_deadSteps + 1, settings.Converter.ClosingSteps) : 0;
                converter.Halt(dead || _target == 0 ? Trip.None : Trip.TerminalsLive);
                converter.Start(_target != 0 && _deadSteps == settings.Converter.ClosingSteps);
            }

            _angle.Advance(_turn);
            Fixed.Modulator.Step(
                _voltage * _angle.Rotor, Adc.PerUnit(adc[Adc.Dc], settings.DcScale), settings.Gates.PwmPeak, converter);
        }
    }
}
