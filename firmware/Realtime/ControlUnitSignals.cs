namespace Dcvoc.Firmware
{
    // How the instruments reach the controller of the chosen number type.
    internal sealed partial class ControlUnit
    {
        public int Frequency => Settings.UsesFloat ? _float.Frequency : _fixed.Frequency;

        public int Read(Signal signal) =>
            Settings.UsesFloat ? _float.Read(signal, Settings.Float) : _fixed.Read(signal, Settings.Fixed);

        // Inline: the step has just looked up the settings.
        public void Observe(Scope scope, Analyser analyser, short[] inputs, short[] sorted)
        {
            if (Settings.UsesFloat)
            {
                _float.Observe(scope, analyser, Converter, Settings.Float, inputs, sorted);
            }
            else
            {
                _fixed.Observe(scope, analyser, Converter, Settings.Fixed, inputs, sorted);
            }
        }

        // Inline: the step has just looked up the settings.
        public void Report(Telemetry telemetry)
        {
            if (Settings.UsesFloat)
            {
                _float.Report(telemetry, Settings.Float, Converter.Flags);
            }
            else
            {
                _fixed.Report(telemetry, Settings.Fixed, Converter.Flags);
            }
        }

        /// <summary>Takes the analyser's sine off the current reference.</summary>
        public void EndInjection()
        {
            _float.Inject(0, 0);
            _fixed.Inject(0, 0);
        }
    }
}
