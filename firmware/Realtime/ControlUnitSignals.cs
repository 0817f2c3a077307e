namespace Dcvoc.Firmware
{
    // How the instruments and the guards reach the controller of the chosen number type.
    internal sealed partial class ControlUnit
    {
        public SlowStage Stage => Settings.UsesFloat ? _float.Stage : _fixed.Stage;

        public int Frequency => Settings.UsesFloat ? _float.Frequency : _fixed.Frequency;

        public int Read(Signal signal) =>
            Settings.UsesFloat ? _float.Read(signal, Settings.Float) : _fixed.Read(signal, Settings.Fixed);

        // Inline: it saves the interrupt a call.
        public void Observe(SettingsBank settings, Scope scope, Analyser analyser, short[] inputs, short[] sorted)
        {
            if (settings.UsesFloat)
            {
                _float.Observe(scope, analyser, Converter, settings.Float, inputs, sorted);
            }
            else
            {
                _fixed.Observe(scope, analyser, Converter, settings.Fixed, inputs, sorted);
            }
        }

        // Inline: it saves the interrupt a call.
        public void Report(SettingsBank settings, Telemetry telemetry)
        {
            if (settings.UsesFloat)
            {
                _float.Report(telemetry, settings.Float, Converter.Flags);
            }
            else
            {
                _fixed.Report(telemetry, settings.Fixed, Converter.Flags);
            }
        }
    }
}
