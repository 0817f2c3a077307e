using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Measures;

/// <summary>Mean values over a window, in per unit.</summary>
internal sealed record Levels(double UPu, double IPu, double PPu, double QPu)
{
    /// <summary>Positive supports the voltage.</summary>
    public double ReactiveCurrentPu => UPu > 1e-3 ? QPu / UPu : 0;
}

/// <summary>The samples of a short stretch of a run, from its start up to but not including its end.</summary>
internal sealed class Window(double fromS, double toS)
{
    private const double Slack = 1e-9;

    public double FromS => fromS;

    public double ToS => toS;

    public List<Sample> Samples { get; } = [];

    public double? DcPu => Samples.Average(s => (double?)s.DcPu);

    public void Offer(in Sample sample)
    {
        if (sample.TimeS >= fromS - Slack && sample.TimeS < toS - Slack)
        {
            Samples.Add(sample);
        }
    }
}
