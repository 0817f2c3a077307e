using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>What the C and the C# each write out for themselves must agree.</summary>
public sealed class InteropTests
{
    private static readonly string Table = Gathered("dcvoc_interop.cpp");

    private static readonly IAssemblySymbol Assembly =
        Read(Path.Combine(AppContext.BaseDirectory, "Interop", "Dcvoc.Interop.dll"));

    private static readonly INamedTypeSymbol Class = Assembly.GetTypeByMetadataName("Dcvoc.Interop.NativeBoard")!;

    private static readonly string[] Methods = [.. Class.GetMembers().Cast<IMethodSymbol>().Select(NativeName)];

    [Fact]
    public void The_table_lists_every_method_of_the_assembly_in_order()
    {
        // Any other type or method, such as an attribute that the compiler embeds, would take a position too.
        Assert.Equal(["<Module>", "NativeBoard"], Assembly.TypeNames.Order(StringComparer.Ordinal));
        Assert.All(Class.GetMembers().Cast<IMethodSymbol>(), method =>
            Assert.True(method is { IsStatic: true, MethodImplementationFlags: MethodImplAttributes.InternalCall }));

        Assert.Equal(Methods, Regex.Matches(Between(Table, "method_lookup[] = {", "}"), @"\w+").Select(name => name.Value));
    }

    [Fact]
    public void The_table_has_the_name_checksum_and_native_version_of_the_assembly()
    {
        string owner = Assembly.Name + Class.ToDisplayString().Replace('.', '_');

        // The metadata processor drops all that comes before the first method's own name.
        uint checksum = Crc(string.Join(owner, Methods));
        string version = (string)Assembly.GetAttributes()
            .Single(attribute => attribute.AttributeClass!.Name == "AssemblyNativeVersionAttribute")
            .ConstructorArguments[0].Value!;

        Assert.Equal(
            $"\"{Assembly.Name}\",0x{checksum:X8},method_lookup,{{{version.Replace('.', ',')}}},",
            Regex.Replace(Between(Table, $"g_CLR_AssemblyNative_{Assembly.Name.Replace('.', '_')} = {{", "};"), @"\s", ""));
    }

    /// <summary>CRC-32/CKSUM is this CRC inverted, and its published check value is 765E7680.</summary>
    [Fact]
    public void The_checksum_is_the_standard_one() => Assert.Equal(~0x765E7680u, Crc("123456789"));

    [Fact]
    public void The_wiring_is_in_the_order_of_the_native_pins()
    {
        const BindingFlags AnyCase = BindingFlags.Public | BindingFlags.Static | BindingFlags.IgnoreCase;
        IEnumerable<int> gpios = Regex.Matches(Between(Gathered("dcvoc_pins.h"), "typedef enum", "PIN_COUNT"), @"PIN_(\w+)")
            .Select(pin => pin.Groups[1].Value.Replace("_", ""))
            .Select(pin => (int)typeof(Wiring).GetField(pin, AnyCase)!.GetValue(null)!);

        Assert.Equal([.. gpios, Wiring.AdcClockDivider], Wiring.All());
        Assert.Contains($"#define PIN_INVERTED 0x{Wiring.Inverted:X}", Gathered("dcvoc_pins.h"));
    }

    [Fact]
    public void The_CMake_module_names_every_gathered_source()
    {
        string module = File.ReadAllText(
            Path.Combine(Simulator.Gathered, "CMake", "Modules", $"FindINTEROP-{Assembly.Name}.cmake"));

        Assert.Equal(
            Directory.GetFiles(Simulator.GatheredLibrary, "*.c*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Simulator.GatheredLibrary, path).Replace('\\', '/')).Order(),
            Regex.Matches(module, @"\{DCVOC_PATH\}/(\S+\.c(pp)?)\b").Select(match => match.Groups[1].Value).Order());
    }

    private static string Gathered(string name) => File.ReadAllText(Path.Combine(Simulator.GatheredLibrary, name));

    private static string Between(string text, string start, string end) => text.Split(start)[1].Split(end)[0];

    private static IAssemblySymbol Read(string path)
    {
        MetadataReference assembly = MetadataReference.CreateFromFile(path);
        var compilation = CSharpCompilation.Create(
            "Reader",
            references: [assembly, MetadataReference.CreateFromFile(Translator.Translation.NanoMscorlib)],
            options: new(OutputKind.DynamicallyLinkedLibrary, metadataImportOptions: MetadataImportOptions.All));
        return (IAssemblySymbol)compilation.GetAssemblyOrModuleSymbol(assembly)!;
    }

    private static string NativeName(IMethodSymbol method) => $"{method.Name}___STATIC__" +
        string.Join("__", method.Parameters.Select(parameter => parameter.Type).Prepend(method.ReturnType).Select(NativeName));

    private static string NativeName(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => "SZARRAY_" + NativeName(array.ElementType),
        { SpecialType: SpecialType.System_Void } => "VOID",
        { SpecialType: SpecialType.System_Boolean } => "BOOLEAN",
        { SpecialType: SpecialType.System_Byte } => "U1",
        { SpecialType: SpecialType.System_Int32 } => "I4",
        _ => throw new NotSupportedException($"Add nanoCLR's name for {type}."),
    };

    /// <summary>Polynomial 04C11DB7, most significant bit first, from 0.</summary>
    private static uint Crc(string text)
    {
        uint crc = 0;
        foreach (byte value in Encoding.ASCII.GetBytes(text))
        {
            crc ^= (uint)value << 24;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc << 1) ^ ((crc >> 31) * 0x04C11DB7);
            }
        }

        return crc;
    }
}
