using Dcvoc.Host.Judging;
using Dcvoc.Host.Link;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;

namespace Dcvoc.Host.RealPower;

/// <summary>A test with real power cannot go on, and no other may follow it. The message says why.</summary>
internal sealed class TestEndedException(string message) : Exception(message);

/// <summary>What a test with real power has recorded, whole or not.</summary>
internal sealed class Trial
{
    private readonly SuiteTest _test;
    private readonly List<Check> _faults = [];

    /// <param name="test">What was asked for.</param>
    /// <param name="log">What was recorded.</param>
    /// <param name="endS">Where the test ends in the log, and the ordinary stop begins.</param>
    /// <param name="restS">From this time on, a gap could hide something that is judged.</param>
    /// <param name="ending">What ended it early, or null.</param>
    /// <param name="origin">Where it was done.</param>
    public Trial(PowerTest test, RowLog log, double endS, double restS, Exception? ending, Origin origin)
    {
        _test = test.Test;
        RowGap[] gaps = [.. log.Gaps.Where(gap => gap.StartS < endS)];
        string[] lost = gaps.Length == 0 ? [] :
        [
            $"The link lost {gaps.Sum(gap => gap.LengthS):0.###} s of samples, first at {gaps[0].StartS:0.###} s. They are " +
            "filled in as the waveform went before. Check the cable, and give the PC less to do.",
        ];
        Measured = new MeasuredTest(log.Between(0, endS) with { Warnings = lost }, test.Scenario);
        Origin = origin with { Run = Measured.Origin.Run, Scenario = test.Scenario };
        Ending = ending;
        if (Ending is not null)
        {
            _faults.Add(new Check("ended early", double.NaN, Ending.Message.TrimEnd('.'), "", false));
        }

        if (gaps.FirstOrDefault(gap => gap.Eventful && gap.StartS + gap.LengthS > restS) is { } blind)
        {
            _faults.Add(new Check(
                "recording", blind.LengthS, $"something changed in the samples that were lost at {blind.StartS:0.###} s", "", false));
        }
    }

    public MeasuredTest Measured { get; }

    public Origin Origin { get; }

    /// <summary>A <see cref="TestEndedException"/>, a <see cref="LinkException"/>, or null for a whole test.</summary>
    public Exception? Ending { get; }

    /// <summary>Against the test's limits. A test that is not whole fails, and so does one with the wrong event.</summary>
    public Judgement Judge(UnitSystem units)
    {
        Judgement result = Measured.Judge(_test, units);
        return result with { PerUnit = [.. _faults, .. result.PerUnit], Physical = [.. _faults, .. result.Physical] };
    }

    /// <summary>Completes the result that was made of <see cref="Origin"/>, and writes its summary.</summary>
    public void Save(RunResult run, string folder, IEnumerable<LimitResult> limits, IEnumerable<string> warnings)
    {
        run.Warnings.InsertRange(0, warnings.Concat(Measured.Warnings));
        run.Limits.AddRange(limits);
        run.SaveSummary(folder, null, new() { ["partial"] = Ending is not null, ["events"] = Names.ToJson(Measured.Events) });
    }
}
