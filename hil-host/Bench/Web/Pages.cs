using System.Net.WebSockets;
using System.Text.Json;
using System.Threading.Channels;
using Dcvoc.Bench.Desk;

namespace Dcvoc.Bench.Web;

/// <summary>The WebSockets of the open pages. Messages go one way: commands come as HTTP requests.</summary>
internal sealed class Pages : IAudience
{
    /// <summary>A page that falls this many messages behind is cut off, and connects again. Nothing piles up for it.</summary>
    private const int Backlog = 256;

    private readonly Lock _lock = new();
    private readonly List<Channel<Message>> _pages = [];
    private readonly Dictionary<string, Message> _latest = [];

    public int Count => _pages.Count;

    public void Publish(string type, object message)
    {
        var text = new Message(
            JsonSerializer.SerializeToUtf8Bytes(new { Type = type, Data = message }, Wire.Json), WebSocketMessageType.Text);
        lock (_lock)
        {
            Send(_latest[type] = text);
        }
    }

    public void SendRows(byte[] block)
    {
        lock (_lock)
        {
            Send(new Message(block, WebSocketMessageType.Binary));
        }
    }

    /// <summary>Serves one page until it closes, or until <paramref name="ending"/>.</summary>
    public async Task Serve(WebSocket socket, CancellationToken ending)
    {
        var page = Channel.CreateBounded<Message>(Backlog);
        lock (_lock)
        {
            _pages.Add(page);
            foreach (Message message in _latest.Values)
            {
                page.Writer.TryWrite(message);
            }
        }

        // A page sends nothing but its goodbye.
        await Task.WhenAny(Forward(page.Reader, socket, ending), socket.ReceiveAsync(new byte[1], ending));
        lock (_lock)
        {
            _pages.Remove(page);
            page.Writer.TryComplete();
        }

        socket.Abort();
    }

    private static async Task Forward(ChannelReader<Message> messages, WebSocket socket, CancellationToken ending)
    {
        await foreach (Message message in messages.ReadAllAsync(ending))
        {
            await socket.SendAsync(message.Bytes, message.Type, endOfMessage: true, ending);
        }
    }

    private void Send(Message message) => _pages.RemoveAll(page => !page.Writer.TryWrite(message) && page.Writer.TryComplete());

    private sealed record Message(byte[] Bytes, WebSocketMessageType Type);
}
