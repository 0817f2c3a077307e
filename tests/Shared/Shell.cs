using System.Diagnostics;

namespace Dcvoc.Tests;

internal sealed record ShellResult(int ExitCode, string Output, string Error);

/// <summary>Runs programs as a user would.</summary>
internal static class Shell
{
    /// <summary>The built command, for test projects that reference it.</summary>
    public static string DcvocDll { get; } = Path.Combine(AppContext.BaseDirectory, "dcvoc.dll");

    public static ShellResult Dcvoc(params string[] arguments) => Run("dotnet", [DcvocDll, .. arguments]);

    public static ShellResult Run(string program, IEnumerable<string> arguments, string? folder = null)
    {
        using Process process = Start(program, arguments, folder);
        return Finish(process);
    }

    public static Process Start(string program, IEnumerable<string> arguments, string? folder = null) =>
        Process.Start(new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? "",
        })!;

    public static ShellResult Finish(Process process)
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{process.StartInfo.FileName} hangs.");
        }

        return new ShellResult(process.ExitCode, output.Result, error.Result);
    }
}
