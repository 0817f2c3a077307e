using System.CommandLine;

namespace Dcvoc.Translator;

internal static class Program
{
    private static int Main(string[] arguments)
    {
        var managed = new Option<string[]>("--source") { Description = "A C# file to check for nanoCLR." };
        var realtime = new Option<string[]>("--realtime") { Description = "A C# file in the real-time subset." };
        var references = new Option<string[]>("--reference") { Description = "An assembly to compile against. Default: .NET's." };
        var symbols = new Option<string[]>("--define") { Description = "A symbol for #if." };
        var exports = new Option<string[]>("--export") { Description = "The full name of a class that C code uses." };
        var output = new Option<string>("--output") { Description = "Translate, into this path plus .c and .h." };
        var command = new RootCommand("Checks firmware C# for nanoCLR, and translates its real-time part to C.")
        {
            managed, realtime, references, symbols, exports, output,
        };
        command.SetAction(given =>
        {
            var problems = new Problems();
            try
            {
                var sources = new Sources(
                    Read(given.GetValue(realtime)), Read(given.GetValue(managed)),
                    given.GetValue(references), given.GetValue(symbols));
                Run(sources, given.GetValue(exports) ?? [], given.GetValue(output), problems);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                problems.Add(Location.None, "RT000", error.Message);
            }

            foreach (string line in problems.Lines)
            {
                Console.Error.WriteLine(line);
            }

            return problems.Any ? 1 : 0;
        });
        return command.Parse(arguments).Invoke();
    }

    private static IEnumerable<SourceFile> Read(string[]? paths) =>
        (paths ?? []).Select(Path.GetFullPath).Distinct().Select(path => new SourceFile(path, File.ReadAllText(path)));

    private static void Run(Sources sources, string[] exports, string? output, Problems problems)
    {
        // First, because some wrong forms do not compile either, and the compiler's own advice is a cast that hides them.
        Arithmetic.Run(sources, problems);
        if (problems.Any || !sources.Compiles(problems))
        {
            return;
        }

        LawCheck.Run(sources, problems);
        NanoCheck.Run(sources, problems);
        if (output is not null && CModule.Translate(sources, exports, Path.GetFileName(output), problems) is { } files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(output))!);
            File.WriteAllText(output + ".h", files.Header);
            File.WriteAllText(output + ".c", files.Code);
        }
    }
}
