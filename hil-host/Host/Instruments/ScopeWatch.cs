using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Instruments;

/// <summary>One capture from arming to readout, for a caller that has nothing else to do meanwhile.</summary>
internal sealed class ScopeWatch(DeviceLink link, ScopeSettings settings, ParameterSet set)
{
    /// <summary>Lets a short time pass. It may throw, to give up.</summary>
    public required Action Pause { get; init; }

    /// <summary>Called once, when the part before the trigger is full.</summary>
    public Action? Ready { get; init; }

    /// <summary>The capture, or null if no trigger comes in time.</summary>
    public Capture? Take(double timeoutS)
    {
        settings.Arm(link, set.Number(Parameters.NominalHz));
        double endMs = FrameChannel.NowMs + (1000 * timeoutS);
        int ahead = (settings.Before(link.Description.ScopeDepth) + 1) * settings.Every;
        DeviceStatus status = link.Status();
        (int armedAt, bool ready) = (status.Steps, false);
        for (; status.Scope != ScopeState.Done; status = link.Status())
        {
            if (status.Scope == ScopeState.Off)
            {
                throw new InputException("The device's scope was turned off before the capture was whole.");
            }

            // A change of mode starts the count of steps again.
            armedAt = Ints.Distance(armedAt, status.Steps) < 0 ? status.Steps : armedAt;
            if (!ready && (status.Scope == ScopeState.Triggered || Ints.Distance(armedAt, status.Steps) >= ahead))
            {
                ready = true;
                Ready?.Invoke();
            }
            else if (status.Scope == ScopeState.Waiting && FrameChannel.NowMs > endMs)
            {
                return null;
            }

            Pause();
        }

        return new ScopeReadout(settings, set).Finish(link);
    }
}
