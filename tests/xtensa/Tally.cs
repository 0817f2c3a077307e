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

    /// <summary>The cases that no step fell under.</summary>
    public IEnumerable<string> Missed => s_cases.Where((_, index) => _longest[index] == 0).Select(item => item.Key);

    public void Add(Call call, int instructions)
    {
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

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["max_instructions"] = Longest,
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

    private static bool IsPlain(Call call, Phase phase) =>
        call is { Op: Op.Step, Instruments: false } && call.Phase.HasFlag(phase);
}
