using System.Reflection;
using Dcvoc.Translator;

namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>Runs the translator on text.</summary>
internal static class Translation
{
    public static string NanoMscorlib { get; } = Path.Combine(
        typeof(Translation).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(it => it.Key == "NuGetPackageRoot").Value!,
        "nanoframework.corelibrary", "1.17.11", "lib", "mscorlib.dll");

    public static Sources Realtime(string text)
    {
        var design = new SourceFile(
            "Design.cs",
            "sealed class Design { public double StepS; public bool Complete => true; public int Whole(double x) => 0; }");
        var sources = new Sources([new SourceFile("Code.cs", text)], [design], null, null);
        var problems = new Problems();
        Assert.True(sources.Compiles(problems), string.Join('\n', problems.Lines));
        return sources;
    }

    /// <summary>Writes code.c and code.h, with the class Cases exported.</summary>
    public static void Write(Sources sources, Scratch scratch)
    {
        var problems = new Problems();
        CFiles? files = CModule.Translate(sources, ["Cases"], "code", problems);
        Assert.True(files is not null, string.Join('\n', problems.Lines));
        scratch.Write("code.h", files.Header);
        scratch.Write("code.c", files.Code);
    }

    public static void Run(Scratch scratch, string program, string options, params string[] paths)
    {
        ShellResult result = Shell.Run(program, [.. options.Split(' '), .. paths], scratch.Folder);
        Assert.True(result.ExitCode == 0, result.Error);
    }
}
