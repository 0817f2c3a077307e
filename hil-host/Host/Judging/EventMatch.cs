using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Judging;

/// <summary>Holds an event that was found against the one that was asked for.</summary>
internal static class EventMatch
{
    private const double MarginPu = 0.05;
    private const double MarginDeg = 10;
    private const double MarginHz = 0.1;

    /// <summary>Of its length, and at least a cycle.</summary>
    private const double MarginPart = 0.05;

    /// <summary>What the asked event has and the found one has not.</summary>
    /// <param name="asked">A sag, a swell, a phase jump or a change of frequency.</param>
    /// <param name="found">One of the same kind.</param>
    /// <param name="lengthS">How long it was seen to last.</param>
    /// <param name="cutShort">Whether the test could end before the event does.</param>
    public static IEnumerable<string> Misses(GridEvent asked, FoundEvent found, double lengthS, bool cutShort)
    {
        if (found is not { Terminal: { } terminal, Source: { } source })
        {
            // A ramp has no sharp end.
            return Math.Abs(found.DeltaHz!.Value - asked[GridEvent.Delta]) < MarginHz ? [] : [$"{asked[GridEvent.Delta]} Hz"];
        }

        // The line may not be the scenario's, so anything from the terminal's voltage to that behind the line will do.
        bool Near(double wanted, Func<EventVoltage, double> of, double margin) =>
            wanted > Math.Min(of(terminal), of(source)) - margin && wanted < Math.Max(of(terminal), of(source)) + margin;
        (double positive, double negative) = asked.Kind == EventKind.Sag
            ? GridEvent.DipSequences((int)asked[GridEvent.Type], asked[GridEvent.Retained])
            : (asked.Kind == EventKind.Swell ? asked[GridEvent.Voltage] : 1, 0);
        negative = Math.Abs(negative);
        double slackS = Math.Max(0.02, MarginPart * lengthS) + (asked[GridEvent.Return] / 2);
        bool lasts = lengthS < asked.DurationS + slackS && (cutShort || lengthS > asked.DurationS - slackS);

        // With next to no source, the terminal's angle is the converter's own.
        bool jumps = positive < 0.2 || Near(asked[GridEvent.Jump], u => u.JumpDeg, MarginDeg);
        string?[] misses =
        [
            Near(positive, u => u.PositivePu, MarginPu) ? null : $"a positive sequence of {positive:0.###} pu",
            Near(negative, u => Math.Abs(u.NegativePu), MarginPu) ? null : $"a negative sequence of {negative:0.###} pu",
            jumps ? null : $"a jump of {asked[GridEvent.Jump]} deg",
            lasts ? null : double.IsFinite(asked.DurationS) ? $"a length of {asked.DurationS} s" : "no end",
        ];
        return misses.OfType<string>();
    }
}
