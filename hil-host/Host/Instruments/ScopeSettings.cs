using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Instruments;

/// <summary>What the device's scope is to record. A level trigger watches the first signal.</summary>
internal sealed record ScopeSettings(
    Signal[] Signals, ScopeTrigger Trigger, double Level = 0, double PrePercent = 20, int Every = 1)
{
    public const int MaxEvery = 1000;

    public static Signal[] Phases => [Signal.Ua, Signal.Ub, Signal.Uc, Signal.Ia, Signal.Ib, Signal.Ic];

    /// <summary>A signal by the name that users write. One of the law's own goes as e, law_e or law1.</summary>
    public static Signal ParseSignal(string name, ParameterSet set)
    {
        bool own = OwnNames(set).Contains(name) && !Enum.GetValues<Signal>().Any(signal => Names.Of(signal) == name);
        return Parse(
            own ? $"law_{name}" : name, "signal",
            Available(set).SelectMany(s => new[] { (NameOf(s, set), s), (Names.Of(s), s) }).Distinct());
    }

    public static ScopeTrigger ParseTrigger(string name) =>
        Parse(name, "trigger", Enum.GetValues<ScopeTrigger>().Select(trigger => (Names.Of(trigger), trigger)));

    /// <summary>The signals that mean something under this set's law.</summary>
    public static IEnumerable<Signal> Available(ParameterSet set) =>
        Enum.GetValues<Signal>().Where(signal => !IsLaws(signal) || signal - Signal.Law1 < OwnNames(set).Length);

    /// <summary>A law's own signal is named as in <c>law_e</c>.</summary>
    public static string NameOf(Signal signal, ParameterSet set) =>
        IsLaws(signal) && OwnNames(set).ElementAtOrDefault(signal - Signal.Law1) is { } own ? $"law_{own}" : Names.Of(signal);

    public static string UnitOf(Signal signal) =>
        signal == Signal.Frequency ? "Hz" : signal is >= Signal.Adc1 and <= Signal.Adc8 ? "counts" : "pu";

    /// <summary>The device counts the frequency from nominal. Users read and write it whole.</summary>
    public static (double Offset, double Gain) ScaleOf(Signal signal, double nominalHz) => UnitOf(signal) switch
    {
        "Hz" => (nominalHz, Row.HzPerUnit / Ints.ShortUnit),
        "counts" => (0, 1),
        _ => (0, 1.0 / Ints.ShortUnit),
    };

    /// <summary>The samples before the trigger, in a capture of this depth.</summary>
    public int Before(int depth) => Math.Min((int)(PrePercent / 100 * depth), depth - 1);

    /// <summary>Starts waiting for the trigger, and drops the capture before.</summary>
    public void Arm(DeviceLink link, double nominalHz)
    {
        Check(Signals.Length is >= 1 and <= Scope.Channels, $"The scope records 1 to {Scope.Channels} signals.");
        Check(Signals.All(Enum.IsDefined) && Enum.IsDefined(Trigger), "The scope has no such signal or trigger.");
        Check(
            link.Description.Revision > 0 || (Signals.Max() <= Signal.LineBeta && Trigger <= ScopeTrigger.Trip),
            $"The device's firmware is too old for {Names.Of(Signals.Max() > Signal.LineBeta ? Signals.Max() : Trigger)}. " +
            "Update it with `dcvoc flash`.");
        Check(Signals.Distinct().Count() == Signals.Length, "The scope is given the same signal twice.");
        Check(PrePercent is >= 0 and <= 100, $"The part before the trigger must be 0 to 100 %, not {PrePercent}.");
        Check(Every is >= 1 and <= MaxEvery, $"The steps to a sample must be 1 to {MaxEvery}, not {Every}.");
        (double offset, double gain) = ScaleOf(Signals[0], nominalHz);
        double level = Trigger is ScopeTrigger.Rising or ScopeTrigger.Falling ? Math.Round((Level - offset) / gain) : 0;
        Check(
            Math.Abs(level) <= short.MaxValue,
            $"The level for {Names.Of(Signals[0])} must lie between {offset + (gain * short.MinValue)} and " +
            $"{offset - (gain * short.MinValue)} {UnitOf(Signals[0])}, not {Level}.");
        int depth = link.Description.ScopeDepth;
        link.Request(Message.ScopeArm, frame =>
        {
            for (int channel = 0; channel < Scope.Channels; channel++)
            {
                frame.PutByte((int)Signals.ElementAtOrDefault(channel));
            }

            frame.PutByte((int)Trigger);
            frame.PutShort((int)level);
            frame.PutShort(Before(depth));
            frame.PutShort(Every);
            if (depth != Protocol.PlainScopeDepth)
            {
                frame.PutShort(depth);
            }
        });
    }

    private static bool IsLaws(Signal signal) => signal is >= Signal.Law1 and <= Signal.Law4;

    /// <summary>The device may run a law that this program does not have.</summary>
    private static string[] OwnNames(ParameterSet set) =>
        LawInfo.All.ElementAtOrDefault(set.Index(Parameters.Law))?.Signals ?? ["1", "2", "3", "4"];

    private static T Parse<T>(string name, string what, IEnumerable<(string Name, T Value)> choices)
    {
        var known = choices.ToDictionary(StringComparer.OrdinalIgnoreCase);
        return known.TryGetValue(name.Trim().Replace('-', '_'), out T? found)
            ? found
            : throw new InputException(
                $"There is no {what} \"{name}\". The nearest is {ParameterText.Nearest(name, known.Keys)}. " +
                $"The {what}s are {string.Join(", ", known.Keys)}.");
    }

    private static void Check(bool sound, string problem)
    {
        if (!sound)
        {
            throw new InputException(problem);
        }
    }
}
