namespace Dcvoc.Bench.Desk;

/// <summary>The open pages. Any thread may call, and no call waits for a page.</summary>
internal interface IAudience
{
    int Count { get; }

    /// <summary>Sends a message as JSON. A page that opens later gets the last one of each type.</summary>
    void Publish(string type, object message);

    /// <summary>Sends a block of <see cref="RowFeed"/> to the pages that are open now.</summary>
    void SendRows(byte[] block);
}
