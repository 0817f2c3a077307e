namespace Dcvoc.Cli;

/// <summary>Warnings, on standard error.</summary>
internal static class Warn
{
    /// <summary>Null is no warning.</summary>
    public static void Of(string? warning) =>
        StandardError.Write(warning is null ? "" : $"warning: {warning}{Environment.NewLine}");

    public static void Of(IEnumerable<string> warnings) => warnings.ToList().ForEach(Of);
}
