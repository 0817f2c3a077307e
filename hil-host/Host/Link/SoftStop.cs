using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Link;

/// <summary>An ordinary stop, which takes the current down before the gates go off, so that the filter does not ring.</summary>
internal static class SoftStop
{
    private const double PollS = 0.01;

    /// <summary>Twice what the device needs. After this the gates go off whatever flows.</summary>
    private const double LongestS = 0.6;

    /// <summary>With less power than this, a cut rings the filter by a few percent.</summary>
    private const double SmallPu = 0.05;

    private const long RampPerS = 10 * Parameter.Scale;

    /// <summary>
    /// Returns with the gates off, and says whether the stop could be a soft one. An immediate stop from another thread cuts it
    /// short. <paramref name="wait"/> lets so many seconds pass, and by default sleeps.
    /// </summary>
    public static bool StopSoftly(this DeviceLink link, Action<double>? wait = null)
    {
        void Until(Func<DeviceStatus, bool> done)
        {
            for (double left = LongestS; left > 0 && link.Status() is { Flags.Switching: true } now && !done(now); left -= PollS)
            {
                (wait ?? Sleep)(PollS);
            }

            link.Stop();
        }

        if (link.BeginSoftStop() || !link.Status().Flags.Switching)
        {
            Until(_ => false);
            return true;
        }

        // Older firmware has no ramp of its own, so its set points are taken to zero for the time.
        ParameterSet set = link.GetParameters();
        (Parameter Key, long Value)[] idle =
            [(Parameters.PRef, 0), (Parameters.QRef, 0), (Parameters.Ramp, Math.Max(set.Get(Parameters.Ramp), RampPerS))];
        try
        {
            link.SetParameters(idle);
        }
        catch (InputException)
        {
            link.Stop();
            return false;
        }

        try
        {
            Until(status => double.Hypot(status.PPu, status.QPu) < SmallPu);
        }
        finally
        {
            // Once more, in case the wait has thrown: the set points must not return to a converter that runs.
            link.Stop();
            link.SetParameters(idle.Select(change => (change.Key, set.Get(change.Key))));
        }

        return true;
    }

    private static void Sleep(double seconds) => Thread.Sleep(TimeSpan.FromSeconds(seconds));
}
