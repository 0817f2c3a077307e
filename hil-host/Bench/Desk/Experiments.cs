using System.ComponentModel;
using System.Diagnostics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

internal sealed record Wait(
    ConverterState State,
    [Description("Also wait until neither the state nor a parameter has changed for this long.")] double SteadyS = 0,
    double TimeoutS = Experiments.UsualTimeoutS);

internal sealed record Step(
    [Description("The parameters to change, as for set.")] Dictionary<string, string> Set,
    [Description("What to record. The default is p and q.")] string[]? Signals = null,
    [Description("The least time to record after the change.")] double DurationS = 0.5);

/// <summary>A request had its time, and what it waited for has not come. It may be made again.</summary>
internal sealed class NotYetException(string message) : Exception(message);

/// <summary>The converter tripped while a request waited for something else.</summary>
internal sealed class TrippedException(Trip trip) : Exception($"The converter has tripped: {Names.Words(trip)}.");

/// <summary>What a script needs beyond the page's buttons: to wait, and to time a change against the scope.</summary>
internal sealed class Experiments(DeviceLoop loop)
{
    public const double UsualTimeoutS = 10;

    private const double BeforePercent = 20;
    private const int PollMs = 10;

    public Task<Present> Until(Wait wait, CancellationToken cancel)
    {
        if (!Enum.IsDefined(wait.State) || !(wait.SteadyS >= 0))
        {
            throw new InputException("A wait needs a state by its name, and a steady_s of 0 or more.");
        }

        string seen = "";
        return Poll(Look, wait.TimeoutS, () => $"The converter is not yet {Names.Words(wait.State)}{seen}.", cancel);

        async Task<Present?> Look()
        {
            Present now = await loop.Fresh();
            seen = now.State == wait.State ? $" for {wait.SteadyS} s" : $": it is {Names.Words(now.State)}";
            return now.State == wait.State ? (now.SteadyS >= wait.SteadyS ? now : null)
                : now.State == ConverterState.Tripped ? throw new TrippedException(now.Trip)
                : null;
        }
    }

    /// <summary>Returns once the scope is armed. The change follows by itself, unless the converter stops first.</summary>
    public Task Begin(Step step, ParameterFile changes) => loop.Do(device =>
    {
        device.Refresh();
        ParameterSet wanted = changes.Over(device.Active);
        int depth = loop.ScopeDepth;
        double beforeSamples = BeforePercent / 100 * depth;
        double sampleS = device.Active.StepS;
        double longestS = ScopeSettings.MaxEvery * (depth - beforeSamples) * sampleS;
        string? refusal = device.Status.Flags.State == ConverterState.Tripped
            ? throw new TrippedException(device.Status.Flags.Trip)
            : !device.Status.Flags.Switching ? "The converter is not running, so a step would show nothing. Arm it, and wait."
            : ParameterFile.Differences(device.Active, wanted).Length == 0 ? "The step changes nothing: these values are in use."
            : !(step.DurationS > 0 && step.DurationS <= longestS) ? $"A step's duration_s must be above 0, up to {longestS:G4}."
            : Validation.Refusal(wanted) ?? Validation.RefusalWhileArmed(device.Active, wanted);
        int every = refusal is null
            ? (int)Math.Ceiling(step.DurationS / longestS * ScopeSettings.MaxEvery)
            : throw new InputException(refusal);

        // The first firmware cannot trigger on a change. It triggers when the change is due, and the capture warns of that.
        ScopeTrigger trigger = device.Link.Description.Revision > 0 ? ScopeTrigger.Change : ScopeTrigger.Now;
        var settings =
            new ScopeSettings(ScopeDriver.SignalsOf(step.Signals ?? ["p", "q"], device.Active), trigger, 0, BeforePercent, every);
        loop.Scope.Around(device, settings, beforeSamples * every * sampleS, () => device.SetParameters(changes));
    });

    public Task<Shot> Capture(double timeoutS, CancellationToken cancel) => Poll(
        async () =>
        {
            // The scope is no longer busy only after its capture is there.
            bool busy = loop.Scope.Busy;
            return loop.Scope.Latest is { } latest ? await latest
                : busy ? null
                : throw new InputException("The scope is not armed, and has no capture. Call scope or step first.");
        },
        timeoutS, () => "The scope has no capture yet. Its trigger may not have come.", cancel);

    public Task<Shot> LastTrip(double timeoutS, CancellationToken cancel) => Poll(
        async () => loop.Scope.LastTrip is { } trip ? await trip : null,
        timeoutS, () => "The device has no record of a trip.", cancel);

    public Task<Bode> Scan(double timeoutS, CancellationToken cancel) => Poll(
        async () => (loop.Scan.Latest ?? throw new InputException("No scan has been started.")) is { IsCompleted: true } scan
            && loop.Scan.Progress is null ? await scan : null,
        timeoutS, () => $"The scan has come to {loop.Scan.Progress:P0}.", cancel);

    private static async Task<T> Poll<T>(Func<Task<T?>> look, double timeoutS, Func<string> missing, CancellationToken cancel)
        where T : class
    {
        if (!(timeoutS >= 0))
        {
            throw new InputException($"timeout_s must be 0 or more, not {timeoutS}.");
        }

        for (var clock = Stopwatch.StartNew(); ; await Task.Delay(PollMs, cancel))
        {
            bool last = clock.Elapsed.TotalSeconds >= timeoutS;
            if (await look() is { } found)
            {
                return found;
            }

            if (last)
            {
                throw new NotYetException(missing());
            }
        }
    }
}
