namespace Dcvoc.Translator;

/// <summary>The data of the real-time code as C: enums, constants, structs with their first values, and tables.</summary>
internal sealed class DataWriter(Declarations declarations, Problems problems)
{
    private readonly Names _names = declarations.Names;

    // For each struct that has been written, the members that do not start as zero. Null while it is being written.
    private readonly Dictionary<ISymbol, List<string>?> _firstValues = new(SymbolEqualityComparer.Default);

    /// <summary>Assignments, each from a member's path onward, that complete an object which has been zeroed.</summary>
    public IEnumerable<string> FirstValues(INamedTypeSymbol type) => _firstValues[type]!;

    public void Constants(INamedTypeSymbol type, CodeText header)
    {
        IFieldSymbol[] constants = [.. Fields(type).Where(field => field.IsConst && Primitive.Of(field.Type) is not null)];
        if (type.TypeKind == TypeKind.Enum)
        {
            Primitive stored = Primitive.Of(type) ?? throw new SubsetException(type, $"An enum of '{type.EnumUnderlyingType}'");
            header.Introduce(type);
            header.Line($"typedef {stored.Name} {_names.Claim(type)};");
        }
        else if (constants.Length > 0)
        {
            header.Line();
        }

        foreach (IFieldSymbol constant in constants)
        {
            header.CommentsOf(Declarations.Member(constant));
            header.Line($"#define {_names.Claim(constant)} {Primitive.Literal(constant.ConstantValue)}");
        }
    }

    /// <summary>Writes a class's struct, after those of the objects that it holds.</summary>
    public void Struct(INamedTypeSymbol type, CodeText header)
    {
        if (!_firstValues.TryAdd(type, null))
        {
            return;
        }

        List<string> values = [];
        List<(IFieldSymbol Field, string Text, long Bytes)> members = [];
        foreach (IFieldSymbol field in Fields(type).Where(field => !field.IsStatic))
        {
            problems.Attempt(() => members.Add((field, Member(field, values, header), Bytes(field))));
        }

        // Smallest first: an ESP32 load reaches 255 bytes from its base for a byte, and 1,020 for a word.
        List<string> lines = header.Capture(() =>
        {
            foreach ((IFieldSymbol field, string text, _) in members.OrderBy(member => member.Bytes))
            {
                header.CommentsOf(Declarations.Member(field));
                header.Line(text + ";");
            }
        });
        declarations.Bytes[type] = members.Sum(member => member.Bytes);
        _firstValues[type] = values;
        header.Introduce(type);
        header.Line($"typedef struct {_names.Claim(type)}");
        header.Block(lines.DefaultIfEmpty("uint8_t unused;"), $" {_names.Global(type)};");
    }

    public List<string> Table(IFieldSymbol field)
    {
        if (field is not { IsReadOnly: true, AssociatedSymbol: null, Type: IArrayTypeSymbol { Rank: 1 } array }
            || !array.ElementType.IsValueType
            || declarations.Initialiser(field) is not IArrayCreationOperation { Initializer.ElementValues: [_, ..] values })
        {
            throw new SubsetException(field, "A static that is not a constant or a readonly table of constants");
        }

        // Not const: C# has no read-only arrays, so a table is passed as any other array is.
        var code = new CodeText();
        return code.Capture(() =>
        {
            code.Introduce(field);
            string declared = _names.Declare(array.ElementType, _names.Claim(field), field.Locations[0]);
            code.Line($"static DCVOC_DRAM {declared}[{values.Length}] =");
            code.Block(values.Select(Constant).Chunk(8).Select(row => string.Join(", ", row) + ","), ";");
        });
    }

    private static IEnumerable<IFieldSymbol> Fields(INamedTypeSymbol type) => type.GetMembers().OfType<IFieldSymbol>();

    private static string Constant(IOperation value) => value.ConstantValue.HasValue
        ? Primitive.Literal(value.ConstantValue.Value)
        : throw new SubsetException(value, "An initialiser that is not a constant");

    /// <summary>The size of a member that has been written, but for padding.</summary>
    private long Bytes(IFieldSymbol field) => field.Type switch
    {
        IArrayTypeSymbol array => (Primitive.Of(array.ElementType)?.Bytes ?? 0L)
            * (int)((IArrayCreationOperation)declarations.Initialiser(field)!).DimensionSizes[0].ConstantValue.Value!,
        var type => Primitive.Of(type)?.Bytes ?? declarations.Bytes.GetValueOrDefault(type),
    };

    private string Member(IFieldSymbol field, List<string> values, CodeText header)
    {
        string name = Names.Member(field);
        string declared = _names.Declare(field.Type, name, field.Locations[0]);
        IOperation? first = declarations.Initialiser(field);
        if (field.IsVolatile)
        {
            throw new SubsetException(field, "A volatile field");
        }

        if (field.Type.IsValueType)
        {
            values.AddRange(first is null ? [] : [$"{name} = {Constant(first)};"]);
            return declared;
        }

        switch (field.IsReadOnly ? first : null)
        {
            case IArrayCreationOperation { Initializer: null, DimensionSizes: [{ ConstantValue.Value: int length and > 0 }] }:
                return $"{declared.Replace("*", "")}[{length}]";
            case IObjectCreationOperation { Initializer: null, Arguments.IsEmpty: true }:
                Struct((INamedTypeSymbol)field.Type, header);
                List<string> inner = _firstValues[field.Type] ?? throw new SubsetException(field, "An object that holds itself");
                values.AddRange(inner.Select(value => $"{name}.{value}"));
                return declared.Replace("*", "");
            default:
                throw new SubsetException(field, "A reference field that is not readonly and set by new T() or new T[constant]");
        }
    }
}
