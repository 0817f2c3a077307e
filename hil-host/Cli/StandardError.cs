namespace Dcvoc.Cli;

/// <summary>Standard error, for where a failure to write must not end the program.</summary>
internal static class StandardError
{
    public static void Write(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (IOException)
        {
            // The terminal has closed, or the log's disk is full. Results and the exit code still count.
        }
    }
}
