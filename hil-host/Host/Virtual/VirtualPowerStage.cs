using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Virtual;

/// <summary>
/// What the virtual device has in place of real power: a scenario's converter on its grid, without its events. Given no
/// scenario, it is whatever converter the device's parameters describe, on the default grid.
/// </summary>
internal sealed class VirtualPowerStage
{
    /// <summary>Above the highest swell on the highest grid.</summary>
    private const double MostSourcePu = 3;

    /// <summary>The bridge and the ADC follow the device in these, whatever the hardware's scenario says.</summary>
    private static readonly Parameter[] s_followed =
        [Parameters.SampleRate, Parameters.DeadTime, Parameters.SampleDelay, Parameters.DriversUnplugged];

    private readonly Lock _lock = new();
    private readonly short[] _adc = new short[Adc.Inputs];
    private readonly Scenario? _hardware;
    private List<TomlEntry> _thrown = [];
    private ParameterSet _set;
    private PowerStage? _plant;
    private TablePlayer? _player;
    private Complex _rotor = 1;
    private Drive _drive;
    private Drive _next;

    public VirtualPowerStage(Scenario? hardware = null)
    {
        _hardware = hardware;
        _set = hardware?.Control ?? new ParameterSet();
        Scenario = Describe(_thrown);
        Build(Scenario);
    }

    /// <summary>The stage as it is now, with the switches that have been thrown.</summary>
    public Scenario Scenario { get; private set; }

    /// <summary>The largest bridge phase current so far, whatever the sensors made of it.</summary>
    public double PeakCurrent { get; private set; }

    /// <summary>Changes keys of the stage, each given as <c>KEY=VALUE</c>, from any thread. Bad input changes nothing.</summary>
    public void Throw(params string[] assignments)
    {
        TomlEntry[] entries = [.. assignments.Select(text => TomlEntry.FromAssignment(text, "the stage"))];
        if (entries.FirstOrDefault(entry => entry.Key.Split('.')[0] is not ("stage" or "plant" or "grid")) is { } other)
        {
            throw other.Error($"{other.Key} is no key of [stage], [plant] or [grid]. The switches are {SwitchNames}.");
        }

        lock (_lock)
        {
            List<TomlEntry> thrown = [.. _thrown.Where(old => entries.All(entry => entry.Key != old.Key)), .. entries];
            Build(Describe(thrown));
            _thrown = thrown;
            _player = entries.Any(entry => entry.Key == Keys.GridVoltage.Key || entry.Key == Keys.GridFrequency.Key)
                ? null : _player;
        }
    }

    /// <summary>The source follows this table until its voltage or frequency is thrown. Any thread may call.</summary>
    public void Play(SourceTable table)
    {
        lock (_lock)
        {
            double unitV = Scenario.Bases.VoltageV / Math.Sqrt(3);
            _player = table.Segments.All(s => s.Volts.Concat(s.EndVolts).Max() <= MostSourcePu * unitV)
                ? new TablePlayer(table, unitV)
                : throw new InputException($"The simulated source gives at most {MostSourcePu * unitV:0} V to neutral.");
        }
    }

    public void Run(Engine engine, ParameterSet set, int steps)
    {
        lock (_lock)
        {
            if (steps > 0 && set != _set)
            {
                Follow(set);
            }

            if (_plant is null)
            {
                engine.Halt(Trip.SamplesLost);
                return;
            }

            var turn = Complex.FromPolarCoordinates(1, Math.Tau * Scenario[Keys.GridFrequency] * _set.StepS);
            double voltage = Scenario[Keys.GridVoltage];
            bool fault = Scenario[StageKeys.FaultInput] != 0;
            Converter converter = engine.Stepper.Unit.Converter;
            for (int step = 0; step < steps; step++)
            {
                _plant.Advance(_drive, _next, _player?.Next(ref _rotor, _set.StepS) ?? voltage * (_rotor *= turn));
                _plant.Convert(_adc);
                if (fault)
                {
                    engine.Halt(Trip.FaultInput);
                }

                engine.Step(_adc);
                _drive = _next;
                _next = engine.PowerArmed && converter.Contactor.Closed ? Drive.Of(converter) : default;
            }

            _rotor /= _rotor.Magnitude;
            PeakCurrent = Math.Max(PeakCurrent, _plant.TakePeak());
        }
    }

    private static string SwitchNames => string.Join(", ", StageKeys.Switches.Select(key => key.Key));

    private Scenario Describe(List<TomlEntry> thrown)
    {
        IEnumerable<TomlEntry> device = TomlEntry.FromSet(_set, "the device");
        Scenario scenario = _hardware?.With(device.Where(entry => s_followed.Any(key => key.Key == entry.Key))) ?? new(device);
        return thrown.Aggregate(scenario, (sofar, entry) => sofar.With([entry]));
    }

    private void Follow(ParameterSet set)
    {
        bool changed = _hardware is null
            ? Validation.RefusalWhileArmed(_set, set) is not null
            : s_followed.Any(key => _set.Get(key) != set.Get(key));
        _set = set;
        try
        {
            if (changed)
            {
                Build(Describe(_thrown));
            }
        }
        catch (InputException)
        {
            // This filter cannot be simulated, so the device is like a board with no ADC.
            _plant = null;
        }
    }

    private void Build(Scenario scenario)
    {
        var circuit = new Circuit(scenario, scenario.Line);
        if (_plant is null || scenario.Switching != Scenario.Switching)
        {
            _plant = new PowerStage(circuit, scenario[Keys.GridVoltage] * _rotor);
        }

        _plant.Connect(circuit);
        Scenario = scenario;
    }
}
