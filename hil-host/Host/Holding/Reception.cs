using System.Collections.Concurrent;
using System.IO.Pipes;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Holding;

/// <summary>Lets guests in and queues their requests, in the background. A stop also goes to the device at once.</summary>
internal sealed class Reception : IDisposable
{
    private readonly BlockingCollection<(Guest, Frame)> _requests = [];
    private readonly CancellationTokenSource _closing = new();
    private readonly bool _unguarded;
    private readonly Action _stop;
    private readonly Task _listening = Task.CompletedTask;

    public Reception(string port, bool unguarded, Action stop, Action<string> warn)
    {
        (_unguarded, _stop) = (unguarded, stop);
        try
        {
            NamedPipeServerStream first = Door.Open(port);
            _listening = Task.Run(() => Listen(first, port));
        }
        catch (Exception error) when (Door.IsFault(error))
        {
            warn($"warning: `dcvoc stop` cannot reach {port} while this runs. {Door.NameOf(port)}: {error.Message}");
        }
    }

    public (Guest Guest, Frame Request)? Next(int timeoutMs) =>
        _requests.TryTake(out (Guest, Frame) next, timeoutMs) ? next : null;

    /// <summary>The door is gone when this returns, so the port's next holder can open its own.</summary>
    public void Dispose()
    {
        if (!_closing.IsCancellationRequested)
        {
            _closing.Cancel();
            _listening.Wait();
            _closing.Dispose();
            _requests.Dispose();
        }
    }

    private static bool Ends(Exception error) => error is OperationCanceledException or LinkException || Door.IsFault(error);

    private async Task Listen(NamedPipeServerStream pipe, string port)
    {
        List<Task> visits = [];
        try
        {
            while (true)
            {
                try
                {
                    await pipe.WaitForConnectionAsync(_closing.Token);
                }
                catch (Exception error) when (Door.IsFault(error))
                {
                    // Another user, or a guest that has left already. Its visit ends at once.
                }

                (NamedPipeServerStream entered, pipe) = (pipe, Door.Open(port));
                visits.RemoveAll(visit => visit.IsCompleted);
                visits.Add(Attend(entered));
            }
        }
        catch (Exception error) when (Ends(error))
        {
            await pipe.DisposeAsync();
            await Task.WhenAll(visits);
        }
    }

    private async Task Attend(NamedPipeServerStream pipe)
    {
        using var guest = new Guest(pipe);
        var reader = new FrameReader();
        byte[] bytes = new byte[Protocol.MaxEncoded];
        try
        {
            guest.Write([Convert.ToByte(_unguarded)]);
            for (int last = -1; pipe.IsConnected && await pipe.ReadAsync(bytes, _closing.Token) is > 0 and int count;)
            {
                // A pipe loses nothing, so a request that is repeated is only waiting its turn.
                foreach (byte value in bytes[..count])
                {
                    if (reader.Push(value) && reader.Frame.Sequence != last)
                    {
                        last = reader.Frame.Sequence;
                        Take(guest, reader.Frame);
                    }
                }
            }
        }
        catch (Exception error) when (Ends(error))
        {
            // The guest has gone, or the holder is going.
        }
    }

    private void Take(Guest guest, Frame frame)
    {
        var request = new Frame();
        request.Load(frame.Bytes, frame.Length);
        if (request.Type == (int)Message.Stop)
        {
            _stop();
        }

        _requests.Add((guest, request));
    }
}

/// <summary>Another program, as its holder sees it.</summary>
internal sealed class Guest(PipeStream pipe) : IDisposable
{
    private const int WriteTimeoutMs = 500;

    private readonly FrameWriter _writer = new();
    private volatile bool _left;

    public bool Left => _left;

    public void Send(Frame reply)
    {
        byte[] bytes = new byte[Protocol.MaxEncoded];
        _writer.Send(reply);
        Write(bytes[.._writer.Take(bytes, bytes.Length)]);
    }

    /// <summary>A guest that does not read is dropped, and cannot hold the holder up.</summary>
    public void Write(byte[] bytes)
    {
        try
        {
            using var limit = new CancellationTokenSource(WriteTimeoutMs);
            pipe.WriteAsync(bytes, limit.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or OperationCanceledException)
        {
            _left = true;
        }
    }

    public void Dispose()
    {
        _left = true;
        pipe.Dispose();
    }
}
