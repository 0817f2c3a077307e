namespace Dcvoc.Translator;

/// <summary>What C calls the types, members and variables of the real-time code.</summary>
internal sealed class Names
{
    // Words that C# leaves free and C, C++ (which includes the header) or the generated code does not.
    private static readonly HashSet<string> Reserved =
    [
        .. ("self auto inline register restrict signed unsigned typedef union asm typeof and or not xor compl bitand bitor "
            + "delete export friend mutable template typename concept requires linux unix errno assert NULL "
            + "int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t").Split(' '),
    ];

    private readonly Dictionary<ISymbol, string> _types = new(SymbolEqualityComparer.Default);
    private readonly HashSet<string> _claimed = [];

    public Names(IEnumerable<INamedTypeSymbol> types)
    {
        foreach (IGrouping<string, INamedTypeSymbol> namesakes in types.GroupBy(Nested))
        {
            foreach (INamedTypeSymbol type in namesakes)
            {
                _types[type] = namesakes.Count() == 1 ? namesakes.Key : $"{type.ContainingNamespace.Name}_{namesakes.Key}";
            }
        }
    }

    public bool IsRealtime(ITypeSymbol type) => _types.ContainsKey(type);

    /// <summary>The name of a type, or of a method, constant or table, at file scope.</summary>
    public string Global(ISymbol symbol) => symbol switch
    {
        ITypeSymbol => _types[symbol],
        IMethodSymbol { MethodKind: MethodKind.Constructor } => $"{_types[symbol.ContainingType]}_new",
        IMethodSymbol { MethodKind: MethodKind.UserDefinedOperator } method =>
            $"{_types[symbol.ContainingType]}_{symbol.Name}_{string.Join('_', method.Parameters.Select(p => p.Type.Name))}",
        _ => $"{_types[symbol.ContainingType]}_{symbol.Name}",
    };

    /// <summary>Takes a name at file scope. C has one such scope, and no overloads.</summary>
    public string Claim(ISymbol owner, string suffix = "")
    {
        string name = Global(owner) + suffix;
        return _claimed.Add(name) ? name : throw new SubsetException(owner, $"An overload, or a second use of the name {name},");
    }

    /// <summary>The name that the C# shows: a property's field and its getter go by the property's.</summary>
    public static string InSource(ISymbol symbol) =>
        ((symbol as IFieldSymbol)?.AssociatedSymbol ?? (symbol as IMethodSymbol)?.AssociatedSymbol ?? symbol).Name;

    /// <summary>The name of a struct's member.</summary>
    public static string Member(ISymbol symbol) => InSource(symbol) + (IsReserved(InSource(symbol)) ? "_" : "");

    /// <summary>The name of a local or a parameter. It never looks like a temporary (t1_) or a global.</summary>
    public string Variable(ISymbol symbol) =>
        _types.ContainsValue(symbol.Name) || symbol.Name.Contains('_') ? symbol.Name + "_v" : Member(symbol);

    /// <summary>A C declaration. Objects and arrays are passed by pointer, and structs by value.</summary>
    public string Declare(ITypeSymbol? type, string name, Location at) => type switch
    {
        { SpecialType: SpecialType.System_Void } => $"void {name}",
        { TypeKind: TypeKind.Enum or TypeKind.Struct } when IsRealtime(type) => $"{Global(type)} {name}",
        _ when Design.Is(type) => $"{Design.Name} *{name}",
        { TypeKind: TypeKind.Class } when IsRealtime(type) => $"{Global(type)} *{name}",
        { TypeKind: TypeKind.Struct } when Primitive.Of(type) is { } primitive => $"{primitive.Name} {name}",
        IArrayTypeSymbol { Rank: 1, ElementType.IsValueType: true } array => Declare(array.ElementType, "*" + name, at),
        _ => throw new SubsetException(at, $"The type '{type?.ToDisplayString() ?? "null"}'"),
    };

    private static bool IsReserved(string name) =>
        Reserved.Contains(name) || Microsoft.CodeAnalysis.CSharp.SyntaxFacts.GetKeywordKind(name) != default;

    private static string Nested(INamedTypeSymbol type) =>
        type.ContainingType is { } outer ? $"{Nested(outer)}_{type.Name}" : type.Name;
}
