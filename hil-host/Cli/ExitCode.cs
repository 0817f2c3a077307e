namespace Dcvoc.Cli;

/// <summary>The exit codes that scripts rely on.</summary>
internal static class ExitCode
{
    public const int Passed = 0;

    /// <summary>It ran, and a check failed, the converter tripped, or the user interrupted it.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;

    public const int LinkFault = 3;
}
