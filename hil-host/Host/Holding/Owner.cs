using System.Runtime.InteropServices;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Holding;

/// <summary>
/// This program as the one owner of real power. The device keeps its gates on only while requests come from this link, so they
/// go off within its link timeout however this program ends or hangs, and whoever else is looking. On every ending that a
/// process can notice they go off at once, whatever its main thread is doing. Dispose it before the link.
/// </summary>
internal sealed class Owner : IDisposable
{
    private readonly int _number = Random.Shared.Next(1, int.MaxValue);
    private readonly Lock _moving = new();
    private readonly PosixSignalRegistration[] _signals;
    private DeviceLink? _link;
    private bool _claimed;
    private volatile bool _signalled;

    public Owner(DeviceLink? link)
    {
        _link = link;
        _signals = [.. Signals.Select(signal => PosixSignalRegistration.Create(signal, OnSignal))];

        // An exception that nothing catches ends the process without running any finally.
        AppDomain.CurrentDomain.UnhandledException += StopNow;
        AppDomain.CurrentDomain.ProcessExit += StopNow;
    }

    /// <summary>On Windows these are Ctrl-C, Ctrl-Break, the console's closing and the system's shutdown.</summary>
    public static PosixSignal[] Signals => [PosixSignal.SIGINT, PosixSignal.SIGQUIT, PosixSignal.SIGHUP, PosixSignal.SIGTERM];

    /// <summary>Whether a signal has turned the gates off. That comes before any other handler hears of it.</summary>
    public bool Signalled => _signalled;

    /// <summary>Arms real power. The device refuses if the converter has another owner.</summary>
    public void Arm() => Claim().Arm(Mode.Power);

    /// <summary>Takes over a converter that was armed with no owner, or by this one. Returns false if it has another.</summary>
    public bool Adopt() => _claimed = Claim().Keeper() != Keeper.Another;

    /// <summary>Goes on over a new link to the same device, or with null waits for one. The converter stays as it is.</summary>
    public void Move(DeviceLink? link)
    {
        lock (_moving)
        {
            _link = link;
        }
    }

    /// <inheritdoc cref="FrameChannel.StopNow"/>
    public void StopNow()
    {
        lock (_moving)
        {
            _link?.Channel.StopNow();
        }
    }

    /// <summary>Turns the gates off at once, if this has armed or adopted. For an ordinary end, stop softly first.</summary>
    public void Dispose()
    {
        try
        {
            (_claimed ? _link : null)?.Stop();
        }
        catch (LinkException)
        {
            // The device's own link timeout is what is left.
        }

        Array.ForEach(_signals, signal => signal.Dispose());
        AppDomain.CurrentDomain.UnhandledException -= StopNow;
        AppDomain.CurrentDomain.ProcessExit -= StopNow;
    }

    private DeviceLink Claim()
    {
        DeviceLink link = _link ?? throw new InvalidOperationException("There is no link.");
        link.Channel.Owner = link.Description.KnowsOwner ? _number : 0;
        _claimed = true;
        return link;
    }

    private void OnSignal(PosixSignalContext context)
    {
        _signalled = true;
        StopNow();
    }

    private void StopNow(object? sender, EventArgs e) => StopNow();
}
