namespace Dcvoc.Host.Link;

/// <summary>A fault of the link or the device. The message is for the user and names the cause.</summary>
internal sealed class LinkException(string message, Exception? cause = null) : Exception(message, cause);
