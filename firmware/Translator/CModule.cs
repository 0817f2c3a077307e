namespace Dcvoc.Translator;

internal sealed record CFiles(string Header, string Code);

/// <summary>
/// The real-time code as one C file and its header. All of it is held to the subset, but only what the exported
/// classes reach is written, each function after those that it calls.
/// </summary>
internal sealed class CModule
{
    private const string Notice = "/* Generated from the firmware's C# by Dcvoc.Translator. Change the C#, not this file. */";

    private readonly Declarations _declarations;
    private readonly Problems _problems;
    private readonly DataWriter _data;
    private readonly CodeText _header = new();
    private readonly CodeText _code = new();
    private readonly Dictionary<ISymbol, Function> _functions = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, List<string>> _tables = new(SymbolEqualityComparer.Default);

    private CModule(Sources sources, Problems problems)
    {
        _declarations = new Declarations(sources);
        _problems = problems;
        _data = new DataWriter(_declarations, problems);
    }

    /// <summary>The two files, or null when there are problems.</summary>
    public static CFiles? Translate(Sources sources, IEnumerable<string> exports, string name, Problems problems) =>
        new CModule(sources, problems).Write(exports.Distinct(), name);

    private static string Prelude()
    {
        using var reader = new StreamReader(typeof(CModule).Assembly.GetManifestResourceStream("Prelude.h")!);
        return reader.ReadToEnd().TrimEnd();
    }

    private static bool IsPlainClass(INamedTypeSymbol type) =>
        type is { TypeKind: TypeKind.Class, IsGenericType: false, IsRecord: false, Interfaces.IsEmpty: true }
        && type.BaseType?.SpecialType == SpecialType.System_Object && (type.IsStatic || type.IsSealed);

    /// <summary>A struct that cannot change, so that no copy of it can be told from the original.</summary>
    private static bool IsValue(INamedTypeSymbol type) =>
        type is { TypeKind: TypeKind.Struct, IsGenericType: false, IsRecord: false, IsRefLikeType: false }
        && type.Interfaces.IsEmpty && type.GetMembers().OfType<IFieldSymbol>()
            .All(field => field.IsStatic || (field.IsReadOnly && Primitive.Of(field.Type) is not null));

    private CFiles? Write(IEnumerable<string> exports, string name)
    {
        string guard = string.Concat(name.ToUpperInvariant().Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')) + "_H";
        _header.Lines([Notice, $"#ifndef {guard}", $"#define {guard}", "", "#include <stdbool.h>", "#include <stdint.h>"]);
        _header.Lines(["", "#ifdef __cplusplus", "extern \"C\" {", "#endif"]);
        _header.Lines(Design.Declaration);
        _code.Lines([Notice, $"#include \"{name}.h\"", "", Prelude()]);

        ReadTypes();
        InCallOrder(_functions.Keys);
        INamedTypeSymbol[] exported = [.. exports.SelectMany(Find)];
        if (!_problems.Any)
        {
            WriteFunctions(exported);
        }

        _header.Lines(["", "#ifdef __cplusplus", "}", "#endif", "", "#endif"]);
        return _problems.Any ? null : new CFiles(_header.ToString(), _code.ToString());
    }

    private INamedTypeSymbol[] Find(string fullName)
    {
        INamedTypeSymbol[] found =
            [.. _declarations.Types.Where(type => IsPlainClass(type) && type.ToDisplayString() == fullName)];
        if (found.Length == 0)
        {
            _problems.Add(Location.None, "RT002", $"The real-time code has no class '{fullName}' to export.");
        }

        return found;
    }

    private void ReadTypes()
    {
        foreach (INamedTypeSymbol type in _declarations.Types)
        {
            _problems.Attempt(() => _data.Constants(type, _header));
        }

        foreach (INamedTypeSymbol type in _declarations.Types.Where(IsValue)
            .Concat(_declarations.Types.Where(type => IsPlainClass(type) && !type.IsStatic)))
        {
            _problems.Attempt(() => _data.Struct(type, _header));
        }

        foreach (INamedTypeSymbol type in _declarations.Types.Where(type => type.TypeKind != TypeKind.Enum))
        {
            _problems.Attempt(() => ReadClass(type));
        }
    }

    private void ReadClass(INamedTypeSymbol type)
    {
        if (!IsPlainClass(type) && !IsValue(type))
        {
            throw new SubsetException(
                type, $"'{type.Name}', not being a plain static or sealed class, or a struct of readonly numbers,");
        }

        foreach (ISymbol member in type.GetMembers().Where(member => member is IFieldSymbol || !member.IsImplicitlyDeclared))
        {
            _problems.Attempt(() => ReadMember(member));
        }
    }

    private void ReadMember(ISymbol member)
    {
        switch (member)
        {
            case IFieldSymbol { IsStatic: true, IsConst: false } table:
                _tables[table] = _data.Table(table);
                break;
            case IFieldSymbol or INamedTypeSymbol or IPropertySymbol { IsIndexer: false }:
            case IMethodSymbol { AssociatedSymbol: IPropertySymbol property } when Declarations.IsAutomatic(property):
                break;
            case IMethodSymbol method when method.MethodKind is MethodKind.Ordinary or MethodKind.PropertyGet
                || (method.ContainingType.IsValueType
                    && method.MethodKind is MethodKind.Constructor or MethodKind.UserDefinedOperator):
                if (!Declarations.IsFence(method))
                {
                    _functions[method] = new Function(method, _declarations, _problems);
                }

                break;
            default:
                throw new SubsetException(
                    member, "A class's constructor or operator, or an indexer, event or setter with a body,");
        }
    }

    /// <summary>The roots and the methods and tables that they reach, each after all that it uses.</summary>
    private List<ISymbol> InCallOrder(IEnumerable<ISymbol> roots)
    {
        List<ISymbol> order = [];
        var finished = new Dictionary<ISymbol, bool>(SymbolEqualityComparer.Default);
        void Visit(ISymbol symbol, Location use)
        {
            if (finished.TryAdd(symbol, false))
            {
                foreach ((ISymbol used, Location at) in _functions.GetValueOrDefault(symbol)?.Uses.AsEnumerable() ?? [])
                {
                    _problems.Attempt(() => Visit(used, at));
                }

                finished[symbol] = true;
                order.Add(symbol);
            }
            else if (!finished[symbol])
            {
                throw new SubsetException(use, $"Recursion through '{symbol.Name}'");
            }
        }

        roots.ToList().ForEach(root => Visit(root, Location.None));
        return order;
    }

    private void WriteFunctions(INamedTypeSymbol[] exported)
    {
        bool IsEntry(ISymbol symbol) => symbol.DeclaredAccessibility == Accessibility.Public
            && exported.Contains(symbol.ContainingType, SymbolEqualityComparer.Default);

        foreach (INamedTypeSymbol type in exported.Where(type => !type.IsStatic))
        {
            _problems.Attempt(() => WriteInit(type));
        }

        foreach (ISymbol symbol in InCallOrder(_functions.Keys.Where(IsEntry)))
        {
            if (!_functions.TryGetValue(symbol, out Function? function))
            {
                _code.Lines(_tables[symbol]);
                continue;
            }

            if (IsEntry(symbol))
            {
                _header.Introduce(symbol);
                _header.Line(function.Signature + ";");
            }

            _code.Introduce(symbol);
            string linkage = IsEntry(symbol) ? "DCVOC_IRAM" : function.IsInline ? "DCVOC_INLINE" : "static DCVOC_IRAM";
            _code.Line($"{(function.Loads ? linkage.Replace("DCVOC_IRAM", "").Trim() : linkage)} {function.Signature}".Trim());
            _code.Block(function.Body);
        }
    }

    private void WriteInit(INamedTypeSymbol type)
    {
        string signature = $"void {_declarations.Names.Claim(type, "_Init")}({_declarations.Names.Global(type)} *self)";
        _header.Lines(["", "/* Room enough for one, for code that holds it without this header. */"]);
        _header.Line($"#define {_declarations.Names.Claim(type, "_BYTES")} {_data.PaddedBytes(type)}");
        _header.Lines(["", $"/* Does what new {type.Name}() does. Not for an interrupt. */", signature + ";"]);
        _code.Lines(["", signature]);
        _code.Block(
        [
            "/* Volatile, so that the loop does not become a call to memset. */",
            "for (uint32_t i = 0; i < sizeof *self; i++)",
            "{",
            "    ((volatile unsigned char *)self)[i] = 0;",
            "}",
            .. _data.FirstValues(type).Select(value => "self->" + value),
        ]);
    }
}
