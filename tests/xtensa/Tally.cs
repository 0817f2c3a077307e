using System.Text.Json.Nodes;
using Dcvoc.Firmware;

namespace Dcvoc.Xtensa;

/// <summary>The counts of one law in one number type.</summary>
internal sealed class Tally(int variant)
{
    private static readonly (string Key, Func<Call, bool> Counts)[] s_cases =
    [
        ("start_up", call => IsPlain(call, Phase.StartUp)),
        ("lvrt", call => IsPlain(call, Phase.Lvrt)),
        ("limiting", call => IsPlain(call, Phase.Limiting)),
        ("trip", call => IsPlain(call, Phase.Trip)),
        ("with_instruments", call => call is { Op: Op.Step, Instruments: true }),
        ("stream", call => call is { Op: Op.StreamStep, Instruments: false }),
        ("stream_with_instruments", call => call is { Op: Op.StreamStep, Instruments: true }),
    ];

    private readonly int[] _longest = new int[s_cases.Length];
    private int _longestToDuties;
    private long _steps;
    private long _switchingSteps;
    private long _switchingInstructions;

    /// <summary>Its place among the tapes' variants.</summary>
    public int Variant => variant;

    public LawInfo Law => LawInfo.All[variant / 2];

    public bool UsesFloat => variant % 2 == 1;

    /// <summary>The first law goes by its number type alone.</summary>
    public string Name => (variant < 2 ? "" : Law.Key + "_") + (UsesFloat ? "float" : "fixed");

    public bool BitExact { get; set; } = true;

    /// <summary>The longest step with real power, with the scope and the analyser off.</summary>
    public int Longest { get; private set; }

    public int LongestWithInstruments => _longest[Array.FindIndex(s_cases, item => item.Key == "with_instruments")];

    /// <summary>What the dearest sensor map adds. All of it comes before the duties, but for a few instructions.</summary>
    public int MapAdds { get; set; }

    /// <summary>From the samples to the duties, with that map, and with the instruments on or off.</summary>
    public int LongestToDuties => _longestToDuties + MapAdds;

    /// <summary>The rest of a step, with the instruments on or off.</summary>
    public int LongestRest { get; private set; }

    /// <summary>The cases that no step fell under.</summary>
    public IEnumerable<string> Missed => s_cases.Where((_, index) => _longest[index] == 0).Select(item => item.Key);

    public void Add(Tape tape, Outcome[] outcomes)
    {
        int toDuties = 0;
        foreach ((Call call, Outcome outcome) in tape.Calls.Zip(outcomes))
        {
            Add(call, outcome, toDuties);
            toDuties = call.Op == Op.Step ? outcome.ToDuties : toDuties;
        }
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["max_instructions"] = Longest,
            ["max_with_dearest_map"] = Longest + MapAdds,
            ["max_to_duties"] = LongestToDuties,
            ["max_rest"] = LongestRest,
            ["bit_exact"] = BitExact,
            ["steps"] = _steps,
            ["mean_instructions"] = _switchingInstructions / Math.Max(_switchingSteps, 1),
        };
        foreach (((string key, _), int longest) in s_cases.Zip(_longest))
        {
            json[$"max_{key}"] = longest;
        }

        return json;
    }

    /// <summary>A call runs the rest of the step whose duties the one before it gave.</summary>
    private void Add(Call call, Outcome outcome, int lastToDuties)
    {
        int instructions = call.Op == Op.Step ? lastToDuties + outcome.During : outcome.Instructions;
        _longestToDuties = Math.Max(_longestToDuties, outcome.ToDuties);
        LongestRest = Math.Max(LongestRest, outcome.During);
        _steps += call.Op is Op.Step or Op.StreamStep ? 1 : 0;
        Longest = Math.Max(Longest, IsPlain(call, Phase.None) ? instructions : 0);
        if (IsPlain(call, Phase.Switching))
        {
            _switchingSteps++;
            _switchingInstructions += instructions;
        }

        for (int index = 0; index < s_cases.Length; index++)
        {
            _longest[index] = Math.Max(_longest[index], s_cases[index].Counts(call) ? instructions : 0);
        }
    }

    private static bool IsPlain(Call call, Phase phase) =>
        call is { Op: Op.Step, Instruments: false } && call.Phase.HasFlag(phase);
}
