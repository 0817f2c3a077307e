using SharpFuzz;

namespace Dcvoc.Fuzz;

internal static class Program
{
    private static int Main(string[] args)
    {
        Dictionary<string, Type> targets = typeof(Program).Assembly.GetTypes()
            .Where(type => type is { IsAbstract: false } && type.IsAssignableTo(typeof(IFuzzTarget)))
            .ToDictionary(type => type.Name[..^"Target".Length].ToLowerInvariant());
        if (args.Length < 2 || !targets.TryGetValue(args[0], out Type? type))
        {
            Console.Error.WriteLine($"usage: {string.Join('|', targets.Keys)} prepare FOLDER | fuzz | replay FILE...");
            return 2;
        }

        var target = (IFuzzTarget)Activator.CreateInstance(type)!;
        switch (args[1..])
        {
            case ["prepare", string folder]:
                Prepare(target, folder);
                return 0;
            case ["fuzz"]:
                Fuzzer.OutOfProcess.Run(stream =>
                {
                    using var input = new MemoryStream();
                    stream.CopyTo(input);
                    target.Run(input.ToArray());
                });
                return 0;
            case ["replay", .. string[] files]:
                Array.ForEach(files, file => target.Run(File.ReadAllBytes(file)));
                return 0;
            default:
                return Main([]);
        }
    }

    // Writes the seeds, and a copy of this program in which the target's assembly reports its coverage.
    private static void Prepare(IFuzzTarget target, string folder)
    {
        string seeds = Directory.CreateDirectory(Path.Combine(folder, "seeds")).FullName;
        foreach ((int index, byte[] seed) in target.Seeds().Index())
        {
            File.WriteAllBytes(Path.Combine(seeds, $"{index}"), seed);
        }

        string copy = Directory.CreateDirectory(Path.Combine(folder, "instrumented")).FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory))
        {
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)), overwrite: true);
        }

        Fuzzer.Instrument(Path.Combine(copy, target.Assembly + ".dll"), _ => true, Options.Value);
    }
}
