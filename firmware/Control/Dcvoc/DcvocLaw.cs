namespace Dcvoc.Firmware.Fixed
{
    /// <summary>The published <see cref="Oscillator"/> in each step, and its <see cref="Reference"/> once a cycle.</summary>
    internal sealed class DcvocLaw
    {
        private readonly Oscillator _oscillator = new Oscillator();
        private readonly Reference _reference = new Reference();

        public void Start(DcvocSettings k, Feedback now)
        {
            _oscillator.Aim(Complex.Zero, Complex.Zero);
            _reference.Reset();
        }

        public void Step(DcvocSettings k, Feedback now, Output output) => _oscillator.Step(k, now.U, output);

        // Inline: it saves the interrupt a call.
        public void SlowStep(SlowStage stage, DcvocSettings k, Feedback now, Output output)
        {
            if (stage == SlowStage.Law)
            {
                _reference.Choose(k, now);
            }
            else if (stage == SlowStage.LawRest)
            {
                output.Guard = _reference.Aim(k, now.Demand, _oscillator);
            }
        }
    }
}
