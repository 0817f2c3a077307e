using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Virtual;

/// <summary>
/// What the virtual device has in place of real power: the default scenario's plant, with the device's own filter.
/// </summary>
internal sealed class VirtualPowerStage
{
    private readonly short[] _adc = new short[Adc.Count];
    private ParameterSet? _builtFor;
    private PowerStage? _plant;
    private Complex _source = 1;
    private Complex _turn;
    private Drive _drive;
    private Drive _next;

    public void Run(Engine engine, ParameterSet set, int steps)
    {
        if (steps > 0 && set != _builtFor)
        {
            if (_builtFor is null || Validation.RefusalWhileArmed(_builtFor, set) is not null)
            {
                Build(set);
            }

            _builtFor = set;
        }

        for (int step = 0; step < steps && _plant is not null; step++)
        {
            _source *= _turn;
            _plant.Advance(_drive, _next, _source);
            _plant.Convert(_adc);
            engine.Step(_adc);
            _drive = _next;
            _next = engine.GatesOn ? Drive.Of(engine.Stepper.Unit.Converter) : default;
        }

        _source /= _source.Magnitude;
        if (_plant is null)
        {
            engine.Halt(Trip.SamplesLost);
        }
    }

    private void Build(ParameterSet set)
    {
        var scenario = new Scenario(TomlEntry.FromSet(set, "the device"));
        _turn = Complex.FromPolarCoordinates(1, Math.Tau * set.Number(Parameters.NominalHz) * set.StepS);
        try
        {
            _plant = new PowerStage(new Circuit(scenario, scenario.Line), switches: false, _source);
        }
        catch (InputException)
        {
            // This filter cannot be simulated, so the device is like a board with no ADC.
            _plant = null;
        }
    }
}
