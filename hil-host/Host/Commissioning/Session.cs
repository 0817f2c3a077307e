using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>What the steps share: the instrument, the operator, and what is known so far.</summary>
internal sealed record Session(Gauge Gauge, IOperator User, Logbook Logbook)
{
    /// <summary>While the procedure has the gates on, a bridge current above this trips.</summary>
    private const double TripPu = 0.6;

    private const double LimitPu = 0.4;

    public ParameterSet Described { get; } = Logbook.DescribedSet();

    public Units Units => Units.For(Described, UnitSystem.Si);

    /// <summary>What the present step has found.</summary>
    public List<string> Findings { get; } = [];

    /// <summary>The parameters that the device has now.</summary>
    public ParameterSet Loaded { get; set; } = new();

    /// <summary>A line for each parameter that differs.</summary>
    public static string Changes(ParameterSet from, ParameterSet to) =>
        ParameterFile.Differences(from, to) is { Length: > 0 } changed
            ? string.Join('\n', changed.Select(p =>
                $"    {Units.For(to).Show(p, to)} (was {Units.For(from).Show(p, from).Text})"))
            : "    no change";

    /// <summary>A per-unit figure in physical units.</summary>
    public string Text(double perUnit, Quantity quantity) => Units.Text(perUnit, quantity, digits: 3);

    /// <summary>A parameter as it was described.</summary>
    public Shown Stated(Parameter parameter) => Units.Show(parameter, Described);

    /// <summary>The counts for 1 pu on a sensor of this full scale.</summary>
    public double Counts(Parameter fullScale) => 32768 / Described.Number(fullScale);

    public void Note(string finding)
    {
        Findings.Add(finding);
        User.Tell($"  {finding}");
    }

    /// <summary>Records a sensor. Its offset is what its input read with everything off.</summary>
    public void Place(int channel, int input, double gain)
    {
        Logbook.Find(Parameters.SensorInput[channel], input + 1);
        Logbook.Find(Parameters.SensorGain[channel], Math.Round(gain, 4));
        Logbook.Find(Parameters.SensorOffset[channel], input < 0 ? 0 : Math.Round(Logbook.Offsets[input]));
    }

    /// <summary>The inputs on which no sensor has been found yet.</summary>
    public IEnumerable<int> FreeInputs() =>
        Enumerable.Range(0, Adc.Inputs).Except(
            Parameters.SensorInput.Select(p => (int)(Logbook.Found.GetValueOrDefault(p.Key) / Parameter.Scale) - 1));

    /// <summary>
    /// Shows and loads what is known so far, with low limits and no set point. A sensor that is yet to be found keeps the
    /// input that was described, unless that has turned out to be another's.
    /// </summary>
    public void LoadForTest()
    {
        ParameterSet set = Logbook.FoundSet();
        List<int> free = [.. FreeInputs()];
        int[] unplaced = [.. Enumerable.Range(0, Adc.Count).Where(
            c => !Logbook.Found.ContainsKey(Parameters.SensorInput[c].Key) && set.Index(Parameters.SensorInput[c]) > 0)];
        int Described(int channel) => set.Index(Parameters.SensorInput[channel]) - 1;
        foreach (int channel in unplaced.OrderBy(channel => !free.Contains(Described(channel))).ToArray())
        {
            int input = free.Contains(Described(channel)) ? Described(channel) : free[0];
            free.Remove(input);
            Set(Parameters.SensorInput[channel], input + 1);
            Set(Parameters.SensorOffset[channel], Math.Round(Logbook.Offsets[input]));
        }

        Set(Parameters.TemperatureInput, free.Contains(set.Index(Parameters.TemperatureInput) - 1)
            ? set.Index(Parameters.TemperatureInput)
            : 0);
        Set(Parameters.PRef, 0);
        Set(Parameters.QRef, 0);
        Set(Parameters.IMax, Math.Min(set.Number(Parameters.IMax), LimitPu));
        Set(Parameters.Overcurrent, Math.Min(set.Number(Parameters.Overcurrent), TripPu));
        foreach (Parameter parameter in LawInfo.All[0].Table.Rows.Concat([Parameters.Law, Parameters.Lvrt, Parameters.Ramp]))
        {
            set.Set(parameter, parameter.Default);
        }

        if (Validation.Refusal(set) is { } reason)
        {
            throw new FindingException($"With what has been measured, {Units.Explain(reason, set)}");
        }

        if (ParameterFile.Differences(Loaded, set).Length > 0)
        {
            User.Tell($"  For the test, and not saved:\n{Changes(Loaded, set)}");
        }

        Gauge.Load(Loaded = set);

        void Set(Parameter parameter, double value) => set.Set(parameter, Parameter.Millionths(value));
    }

    /// <summary>No gate turns on without this.</summary>
    public void AskForGates(string what)
    {
        if (!User.Agrees($"THE GATES WILL TURN ON: {what}. Go on?"))
        {
            throw new OperationCanceledException();
        }
    }
}
