namespace Dcvoc.Files;

/// <summary>Bad input. The message is for the user: it names the cause and, where it can, the cure.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
