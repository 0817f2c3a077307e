using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Holding;

/// <summary>
/// Shares a link with this user's other dcvoc programs, its guests. Their requests reach the device when the link's
/// own thread serves them, so nothing changes under it. Only a stop does not wait. Dispose it before the link.
/// </summary>
internal sealed class Holder : IDisposable
{
    /// <summary>The time that guests may take from a stream in one call.</summary>
    private const double TurnMs = 8;

    /// <summary>A guest that has had its reply usually asks again within this.</summary>
    private const int FollowUpMs = 2;

    private const int PollMs = 10;

    private readonly DeviceLink _link;
    private readonly Reception _reception;
    private readonly Frame _reply = new();
    private Guest? _scopeUser;

    public Holder(DeviceLink link, string port, HolderRole role, Action<string> warn)
    {
        (_link, Role) = (link, role);
        bool unguarded = role != HolderRole.Watcher && !link.Description.KnowsOwner;
        _reception = new Reception(port, unguarded, link.Channel.StopNow, warn);
    }

    /// <summary>The device has carried out a guest's stop, or a request that changes it.</summary>
    public event Action<Message>? Served;

    public HolderRole Role { get; set; }

    /// <summary>Whether a guest has stopped the converter.</summary>
    public bool Stopped { get; private set; }

    /// <summary>Whether the device's scope is a guest's, until that guest leaves.</summary>
    public bool ScopeLent => _scopeUser is { Left: false };

    /// <summary>Serves the requests that are waiting, or that come within <paramref name="waitMs"/>.</summary>
    public void Serve(int waitMs = 0)
    {
        double endMs = FrameChannel.NowMs + waitMs + TurnMs;
        for (; _reception.Next(waitMs) is var (guest, request); waitMs = FollowUpMs)
        {
            // A guest that gave up has told its user that nothing was done.
            if (!guest.Left || Stops((Message)request.Type))
            {
                Answer(guest, request);
            }

            if (FrameChannel.NowMs > endMs)
            {
                break;
            }
        }
    }

    /// <summary>Sleeps, and serves meanwhile. It returns early when cancelled.</summary>
    public void Wait(double ms, CancellationToken cancel)
    {
        for (double endMs = FrameChannel.NowMs + ms; endMs - FrameChannel.NowMs is > 0 and double left;)
        {
            if (cancel.IsCancellationRequested)
            {
                return;
            }

            Serve((int)Math.Ceiling(Math.Min(left, PollMs)));
        }
    }

    /// <summary>Serves while another thread does something that blocks and does not use the link, such as a question.</summary>
    public T While<T>(Func<T> job, CancellationToken cancel)
    {
        Task<T> done = Task.Factory.StartNew(job, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        while (!done.IsCompleted)
        {
            cancel.ThrowIfCancellationRequested();
            Serve(PollMs);
        }

        return done.GetAwaiter().GetResult();
    }

    public void Dispose() => _reception.Dispose();

    private static bool Stops(Message message) => message is Message.Stop or Message.Clear or Message.StopSoftly;

    private static bool Reads(Message message) => message
        is Message.Status or Message.Describe or Message.GetParameters or Message.TripRead or Message.ScopeRead or Message.Keep;

    private string? Refusal(Guest guest, Message message) => message switch
    {
        _ when Stops(message) || Reads(message) => null,
        _ when Role == HolderRole.Tester => "a measurement holds it. Until that ends, only stop, info and get work.",
        Message.ScopeArm when Role == HolderRole.Watcher || (ScopeLent && _scopeUser != guest) =>
            "its one scope is in use by another `dcvoc scope`.",
        Message.ScopeArm or Message.SetParameters or Message.SaveParameters or Message.Acknowledge => null,
        _ => "only the program that holds the port may do this.",
    };

    private void Answer(Guest guest, Frame request)
    {
        var message = (Message)request.Type;
        bool done = false;
        if (message == Message.Hello)
        {
            // The device would end the holder's HIL test.
            _link.Identity.Greet(request, _reply);
        }
        else if (Refusal(guest, message) is { } reason)
        {
            _reply.BeginReply(request, Result.Refused);
            _reply.PutText(reason);
        }
        else
        {
            done = Relay(request) == Result.Ok && !Reads(message);
        }

        guest.Send(_reply);
        if (done)
        {
            _scopeUser = message == Message.ScopeArm ? guest : _scopeUser;
            Stopped |= Stops(message);
            Served?.Invoke(message);
        }
    }

    private Result Relay(Frame request)
    {
        _link.Channel.Begin((Message)request.Type).PutRest(request);
        Frame reply = _link.Channel.Exchange();
        var result = (Result)reply.Byte();
        _reply.BeginReply(request, result);
        _reply.PutRest(reply);
        return result;
    }
}
