using Real = System.Int32;

namespace Dcvoc.Firmware.Fixed
{
    // What the instruments can read of the controller.
    internal sealed partial class Controller
    {
        /// <summary>By <see cref="Signal"/>. To work them all out costs the step less than to choose among them.</summary>
        private readonly Real[] _signals = new Real[(int)Signal.Law4 + 1];

        /// <summary>The gain from a value to Q13. As a constant it would be fetched anew for each channel.</summary>
        private readonly Real _toShort = Num.ShortGain;

        /// <summary><see cref="Signal.Frequency"/>, in Q26.</summary>
        public int Frequency => Num.ToQ26(_now.Grid.DeviationHz) >> 2;

        /// <summary>In Q26: the voltage and the bridge current in the frame, a signal of a status, or a law's own.</summary>
        public int Read(Signal signal, Settings k)
        {
            Measurement m = _now.Measured;
            switch (signal)
            {
                case Signal.Ud: return Num.ToQ26(m.U.Re);
                case Signal.Uq: return Num.ToQ26(m.U.Im);
                case Signal.Id: return Num.ToQ26(m.I.Re);
                case Signal.Iq: return Num.ToQ26(m.I.Im);
                case Signal.P: return Num.ToQ26(m.U.TimesConjugate(Line(m.U, m.I, k)).Re);
                case Signal.Q: return Num.ToQ26(m.U.TimesConjugate(Line(m.U, m.I, k)).Im);
                case Signal.Voltage: return Num.ToQ26(_now.Grid.Voltage);
                case Signal.Dc: return Num.ToQ26(m.Dc);
                default: return signal >= Signal.Law1 ? Num.ToQ26(_output.Signals[(int)signal - (int)Signal.Law1]) : Frequency;
            }
        }

        /// <summary>Gives the scope and the analyser this step, and takes the analyser's sine for the next.</summary>
        public void Observe(Scope scope, Analyser analyser, Converter converter, Settings k, short[] inputs, short[] sorted)
        {
            if (scope.Due())
            {
                // A loop would cost half as much again.
                Publish(k);
                int row = scope.Row;
                Real toShort = _toShort;
                short first = Pick(scope.Sources[0], toShort, inputs, sorted, converter);
                scope.Samples[row] = first;
                scope.Samples[row + 1] = Pick(scope.Sources[1], toShort, inputs, sorted, converter);
                scope.Samples[row + 2] = Pick(scope.Sources[2], toShort, inputs, sorted, converter);
                scope.Samples[row + 3] = Pick(scope.Sources[3], toShort, inputs, sorted, converter);
                scope.Samples[row + 4] = Pick(scope.Sources[4], toShort, inputs, sorted, converter);
                scope.Samples[row + 5] = Pick(scope.Sources[5], toShort, inputs, sorted, converter);
                scope.Advance(first, converter, _now.Grid.Voltage < Maths.One);
            }

            if (analyser.OnCurrent)
            {
                Complex i = _now.Measured.I;
                analyser.Correlate(Num.ToQ26(_loop.Error.Re), Num.ToQ26(_loop.Error.Im), Num.ToQ26(i.Re), Num.ToQ26(i.Im));

                // A sine must not outlive a stop or a trip, to be found still running by whoever arms next.
                if (!converter.Switching)
                {
                    analyser.Cancel();
                }

                Inject(analyser.Along, analyser.Across);
            }
        }

        public void Report(Telemetry telemetry, Settings k, int flags)
        {
            Measurement m = _now.Measured;
            Complex u = m.StillU;
            Complex i = Line(u, m.StillI, k);
            telemetry.Put(Num.ToQ26(u.Re), Num.ToQ26(u.Im), Num.ToQ26(i.Re), Num.ToQ26(i.Im), Frequency, flags);
        }

        /// <summary>The bridge current, less what the capacitor draws at the nominal frequency.</summary>
        private static Complex Line(Complex u, Complex bridge, Settings k) => bridge - u.Scale(k.Loop.FilterB).J;

        // Inline: a call would make the step save and reload every float register.
        private void Publish(Settings k)
        {
            Measurement m = _now.Measured;
            Complex line = Line(m.U, m.I, k);
            Complex stillLine = Line(m.StillU, m.StillI, k);
            Set(Signal.Ud, m.U);
            Set(Signal.Id, m.I);
            Set(Signal.IdRef, _output.Current);
            Set(Signal.ErrorD, _loop.Error);
            Set(Signal.P, m.U.TimesConjugate(line));
            Set(Signal.IActive, _now.Grid.Direction.TimesConjugate(line));
            Set(Signal.LineAlpha, stillLine);
            _signals[(int)Signal.Voltage] = _now.Grid.Voltage;
            _signals[(int)Signal.Dc] = m.Dc;
            _signals[(int)Signal.Frequency] = Num.Scale(_now.Grid.DeviationHz, (Real)(0.25 * Num.GainUnit));
            _signals[(int)Signal.UBeta] = m.StillU.Im;
            for (int index = 0; index < Output.SignalCount; index++)
            {
                _signals[(int)Signal.Law1 + index] = _output.Signals[index];
            }
        }

        // Inline: it runs six times in a step.
        private short Pick(int source, Real toShort, short[] inputs, short[] sorted, Converter converter)
        {
            if (source >= (int)Signal.Ud)
            {
                return Num.ToShort(_signals[source], toShort);
            }

            if (source < Scope.FirstDuty)
            {
                return source >= Scope.FirstPhase ? sorted[source - Scope.FirstPhase] : inputs[source - Scope.FirstInput];
            }

            return (short)converter.Compares[source - Scope.FirstDuty];
        }

        private void Set(Signal first, Complex pair)
        {
            _signals[(int)first] = pair.Re;
            _signals[(int)first + 1] = pair.Im;
        }
    }
}
