using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Scan;

/// <summary>
/// A converter that its user has armed with real power. It is never armed from here, and no parameter changes. Any
/// limiter or ride-through ends the scan, and however the scan ends, the gates go off.
/// </summary>
internal sealed class PowerSubject(DeviceLink link, double stepS) : Subject(link, stepS)
{
    private const double PollS = 0.02;

    /// <summary>How long a converter that has just been armed gets to synchronise and to ramp up.</summary>
    private const double StartS = 4;

    /// <summary>Returns once a sine may be added. If it may not, it throws, and leaves the converter as it is.</summary>
    public static void AwaitCalm(DeviceLink link)
    {
        double started = FrameChannel.NowMs;

        // One look is not enough: in its first steps a converter does not yet report its ramp.
        for (int calmLooks = 0; calmLooks < 2;)
        {
            DeviceStatus status = link.Status();
            calmLooks = IsCalm(status.Flags) ? calmLooks + 1 : 0;
            if (!status.PowerArmed || (calmLooks == 0 && FrameChannel.NowMs - started > 1000 * StartS))
            {
                throw new InputException(
                    $"--real-power needs a converter running with no limiter active. This one is {Describe(status.Flags)}. " +
                    "A scan never arms it: run `dcvoc arm --detach` first.");
            }

            Thread.Sleep(TimeSpan.FromSeconds(PollS));
        }
    }

    /// <summary>The device keeps its own time, so this waits and watches. The polls also keep the gates on.</summary>
    protected override void Run(int steps, CancellationToken cancel)
    {
        cancel.WaitHandle.WaitOne(TimeSpan.FromSeconds(Math.Clamp(steps * StepS, 0.001, PollS)));
        cancel.ThrowIfCancellationRequested();
        Polled?.Invoke();
        ConverterFlags flags = Link.Status().Flags;
        Watch(flags);
        if (!IsCalm(flags))
        {
            throw new ScanStoppedException($"The converter was {Describe(flags)}. Lower --current-amplitude or the set point.");
        }
    }

    /// <summary>Whoever wants an immediate stop, as for Ctrl-C, has sent it already.</summary>
    protected override void Release() => Link.StopSoftly();

    private static bool IsCalm(ConverterFlags flags) => flags is { State: ConverterState.Running, Limiter: Limiter.None };

    private static string Describe(ConverterFlags flags) =>
        flags.State == ConverterState.Tripped ? $"tripped ({Names.Words(flags.Trip)})"
        : Names.Words(flags.State)
            + (flags.Limiter == Limiter.None ? "" : $", with its {Names.Words(flags.Limiter)} limiter active");
}
