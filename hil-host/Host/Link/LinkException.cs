namespace Dcvoc.Host.Link;

/// <summary>A fault of the link or the device. The message is for the user and names the cause.</summary>
internal sealed class LinkException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the port did not open only because another program has it.</summary>
    public bool Busy { get; init; }
}
