using System.Globalization;

namespace Dcvoc.Translator;

/// <summary>A value type of the subset, and how C spells it and its constants.</summary>
internal sealed record Primitive(string Name, int Bits)
{
    public static readonly Primitive Bool = new("bool", 1);
    public static readonly Primitive Byte = new("uint8_t", 8);
    public static readonly Primitive Short = new("int16_t", 16);
    public static readonly Primitive UShort = new("uint16_t", 16);
    public static readonly Primitive Int = new("int32_t", 32);
    public static readonly Primitive UInt = new("uint32_t", 32);
    public static readonly Primitive Long = new("int64_t", 64);
    public static readonly Primitive Float = new("float", 32);

    public int Bytes => (Bits + 7) / 8;

    /// <summary>The type that C# computes in when given this one.</summary>
    public Primitive Promoted => Bits is 8 or 16 ? Int : this;

    /// <summary>An enum counts as its underlying type. Null for any type that is not a value of the subset.</summary>
    public static Primitive? Of(ITypeSymbol? type) => ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType switch
    {
        SpecialType.System_Boolean => Bool,
        SpecialType.System_Byte => Byte,
        SpecialType.System_Int16 => Short,
        SpecialType.System_UInt16 => UShort,
        SpecialType.System_Int32 => Int,
        SpecialType.System_UInt32 => UInt,
        SpecialType.System_Int64 => Long,
        SpecialType.System_Single => Float,
        _ => null,
    };

    public static Primitive Of(IOperation value) =>
        Of(value.Type) ?? throw new SubsetException(value, $"Computing with '{value.Type?.ToDisplayString() ?? "null"}'");

    public static string Literal(object? value) => value switch
    {
        bool truth => truth ? "true" : "false",
        int.MinValue => "INT32_MIN",
        long.MinValue => "INT64_MIN",
        uint number => Digits(number) + "u",
        long number => Signed(Digits(number) + "LL"),
        float.NaN => "CS_NAN",
        float.PositiveInfinity => "CS_INFINITY",
        float.NegativeInfinity => "(-CS_INFINITY)",
        float number => Signed(Digits(number) + (Digits(number).AsSpan().ContainsAny('.', 'E') ? "f" : ".0f")),
        _ => Signed(Digits(value)),
    };

    private static string Digits(object? number) => Convert.ToString(number, CultureInfo.InvariantCulture)!;

    private static string Signed(string text) => text[0] == '-' ? $"({text})" : text;
}
