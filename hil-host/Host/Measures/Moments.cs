using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>Where in a test its figures are taken. The event is the first one; with none, its times are NaN.</summary>
internal sealed record Moments(double EventStartS, double EventEndS, double RunEndS)
{
    /// <summary>Ten cycles at 50 Hz, and twelve at 60.</summary>
    public const double WindowS = 0.2;

    /// <summary>A steady state is judged only this long after the start or the last event.</summary>
    public const double RestS = 1;

    /// <summary>The start of the event's last window, or of its second half if that is shorter.</summary>
    public double InEventFromS => Math.Max(EventEndS - WindowS, (EventStartS + EventEndS) / 2);

    public static Moments Of(TestPlan plan)
    {
        (double start, double end) = plan.Disturbances.FirstOrDefault((double.NaN, double.NaN));
        return new Moments(start, Math.Min(end, plan.EndS), plan.EndS);
    }
}
