using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.RealPower;

/// <summary>A test with real power cannot go on, and no other may follow it. The message says why.</summary>
internal sealed class TestEndedException(string message) : Exception(message);

/// <summary>What a test with real power has recorded, whole or not.</summary>
internal sealed class Trial
{
    /// <summary>Where a contactor opens with the gates, the record ends this long after them.</summary>
    public const double AfterOffS = 0.005;

    private readonly SuiteTest _test;
    private readonly List<Check> _faults = [];
    private readonly bool _endsWithGates;

    /// <param name="test">What was asked for.</param>
    /// <param name="log">What was recorded.</param>
    /// <param name="span">The part of the log that is the test, and the time from which a gap could hide what is judged.</param>
    /// <param name="warnings">What was noticed on the way.</param>
    /// <param name="ending">What ended it early, or null.</param>
    /// <param name="origin">Where it was done.</param>
    public Trial(
        PowerTest test, RowLog log, (double FromS, double RestS, double ToS) span, IEnumerable<string> warnings,
        Exception? ending, Origin origin)
    {
        (_test, Ending, _endsWithGates) = (test.Test, ending, span.ToS <= log.OffS + AfterOffS && span.ToS > log.OffS);
        RowGap[] gaps = [.. log.Gaps.Where(gap => gap.StartS < span.ToS && gap.StartS + gap.LengthS > span.FromS)];
        string At(RowGap gap) => $"at {Math.Max(0, gap.StartS - span.FromS):0.###} s";
        string[] lost = gaps.Length == 0 ? [] :
        [
            $"The link lost {gaps.Sum(gap => gap.LengthS):0.###} s of samples, first {At(gaps[0])}. They are filled in as the " +
            "waveform went before. Check the cable, and give the PC less to do.",
        ];

        // The device takes the capacitor's current off as if all of the voltage turned forwards, which in a dip it does not.
        Measurement rows = log.Between(span.FromS, span.ToS);
        var susceptance = new Complex(0, test.Scenario[Parameters.FilterC]);
        Complex[] line =
            Measurement.LineCurrent(rows.I.Zip(rows.U, (i, u) => i + (susceptance * u)), rows.U, rows.StepS, test.Scenario);
        Measured = new MeasuredTest(rows with { I = line, Warnings = [.. warnings, .. lost] }, test.Scenario);
        Origin = origin with { Run = Measured.Origin.Run, Scenario = test.Scenario };
        if (ending is not null)
        {
            _faults.Add(new Check("ended early", double.NaN, ending.Message.TrimEnd('.'), "", false));
        }

        if (gaps.FirstOrDefault(gap => gap.Eventful && gap.StartS + gap.LengthS > span.RestS) is { } blind)
        {
            _faults.Add(new Check(
                "recording", blind.LengthS, $"something changed in the samples that were lost {At(blind)}", "", false));
        }
    }

    public MeasuredTest Measured { get; }

    public Origin Origin { get; }

    /// <summary>A <see cref="TestEndedException"/>, a fault of the link, or null for a whole test.</summary>
    public Exception? Ending { get; }

    /// <summary>Against the test's limits. A test that is not whole fails, and so does one with the wrong event.</summary>
    public Judgement Judge(UnitSystem units)
    {
        Judgement result = Measured.Judge(_test, units);
        Check Honest(Check check) => check.Name == "event" && _endsWithGates && Measured.Events.Count == 0
            ? check with { Measured = "not seen before the gates went off and the contactor opened" }
            : check;
        return result with
        {
            PerUnit = [.. _faults, .. result.PerUnit.Select(Honest)],
            Physical = [.. _faults, .. result.Physical.Select(Honest)],
        };
    }

    /// <summary>Completes the result that was made of <see cref="Origin"/>, and writes its summary.</summary>
    public void Save(RunResult run, string folder, IEnumerable<LimitResult> limits, IEnumerable<string> warnings)
    {
        run.Warnings.InsertRange(0, warnings.Concat(Measured.Warnings));
        run.Limits.AddRange(limits);
        run.SaveSummary(folder, null, new() { ["partial"] = Ending is not null, ["events"] = Names.ToJson(Measured.Events) });
    }
}
