namespace Dcvoc.Translator;

/// <summary>The data of the real-time code as C: enums, constants, structs with their first values, and tables.</summary>
internal sealed class DataWriter(Declarations declarations, Problems problems)
{
    private readonly Names _names = declarations.Names;

    // For each struct that has been written, the members that do not start as zero. Null while it is being written.
    private readonly Dictionary<ISymbol, List<string>?> _firstValues = new(SymbolEqualityComparer.Default);

    // The same structs with their padding, where every number lies at a multiple of its size.
    private readonly Dictionary<ISymbol, (long Bytes, int Alignment)> _layouts = new(SymbolEqualityComparer.Default);

    /// <summary>What <c>sizeof</c> gives for a struct that has been written. A target that pads less gives less.</summary>
    public long PaddedBytes(INamedTypeSymbol type) => _layouts[type].Bytes;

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
        members = [.. members.OrderBy(member => member.Bytes)];
        List<string> lines = header.Capture(() =>
        {
            foreach ((IFieldSymbol field, string text, _) in members)
            {
                header.CommentsOf(Declarations.Member(field));
                header.Line(text + ";");
            }
        });
        declarations.Bytes[type] = members.Sum(member => member.Bytes);
        _layouts[type] = Layout(members.Select(member => member.Field));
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

        // C# has no read-only arrays, so a table is passed as any other array is. A build may still make DCVOC_DRAM const.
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
        IArrayTypeSymbol array => (Primitive.Of(array.ElementType)?.Bytes ?? 0L) * Length(field),
        var type => Primitive.Of(type)?.Bytes ?? declarations.Bytes.GetValueOrDefault(type),
    };

    private (long Bytes, int Alignment) Layout(IEnumerable<IFieldSymbol> fields)
    {
        static long RoundUp(long bytes, int unit) => (bytes + unit - 1) / unit * unit;

        (long end, int widest) = (0, 1);
        foreach (IFieldSymbol field in fields)
        {
            var array = field.Type as IArrayTypeSymbol;
            ITypeSymbol type = array?.ElementType ?? field.Type;
            (long bytes, int alignment) =
                Primitive.Of(type) is { } number ? (number.Bytes, number.Bytes) : _layouts.GetValueOrDefault(type, (1, 1));
            end = RoundUp(end, alignment) + (bytes * (array is null ? 1 : Length(field)));
            widest = Math.Max(widest, alignment);
        }

        return (Math.Max(RoundUp(end, widest), 1), widest);
    }

    private int Length(IFieldSymbol array) =>
        (int)((IArrayCreationOperation)declarations.Initialiser(array)!).DimensionSizes[0].ConstantValue.Value!;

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
