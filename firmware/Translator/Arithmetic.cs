using Microsoft.CodeAnalysis.CSharp.Syntax;
using static Microsoft.CodeAnalysis.Operations.BinaryOperatorKind;

namespace Dcvoc.Translator;

/// <summary>
/// Finds control code that gives one result in float and another in fixed point. It reads the float copy, where a Real can be
/// told from an int, and works out for each expression how many bits would stand after the point in fixed point.
/// </summary>
internal sealed class Arithmetic
{
    private const int Plain = 0;
    private const int Value = 26;
    private const int Gain = 32;

    private static readonly Rule Product = new(
        "NUM001", "'*' between two Reals is wrong in fixed point. Write Num.Mul(a, b), or Num.Scale(a, gain) for a gain.");

    private static readonly Rule Quotient = new(
        "NUM002", "A Real cannot be divided, or divide. Write Num.Mul(a, Maths.Reciprocal(b)) or Num.Half(a), or multiply by "
            + "a constant or a setting that holds the inverse.");

    private static readonly Rule Number = new(
        "NUM003", "A Real and a plain number cannot stand for each other in fixed point. Write a constant as "
            + "(Real)(0.5 * Num.Unit), multiply by it with Num.Mul, and load a setting with design.Value or design.Gain.");

    private static readonly Rule Scaling = new(
        "NUM004", "A gain and a value differ by 64 times in fixed point. Multiply by what design.Gain or Num.GainUnit made "
            + "with Scale, and by what design.Value or Num.Unit made with Num.Mul.");

    private static readonly Rule Library = new(
        "NUM005", "System.Math does not know fixed point, and the interrupt cannot call it. Write Maths.Sin, Cos, Sqrt, "
            + "Reciprocal, Abs, Min, Max or Clamp.");

    /// <summary>The variables, and the methods by their results, that hold a gain.</summary>
    private readonly HashSet<ISymbol> _gains = new(SymbolEqualityComparer.Default);

    public static void Run(Sources sources, Problems problems)
    {
        (IOperation Operation, ISymbol? Member)[] code =
        [
            .. from tree in sources.Realtime
               where tree.GetRoot().DescendantNodes().OfType<BaseNamespaceDeclarationSyntax>().Any(IsFloatCopy)
               from node in tree.GetRoot().DescendantNodes()
               where node.FirstAncestorOrSelf<TypeDeclarationSyntax>()?.Identifier.Text != "Num"
               from operation in sources.OperationsFrom(node)
               select (operation, sources.Model(node).GetEnclosingSymbol(operation.Syntax.SpanStart)),
        ];
        var check = new Arithmetic();
        (ISymbol Place, IOperation Value)[] stores = [.. code.SelectMany(item => Stores(item.Operation, item.Member))];
        check.FindGains(stores);
        foreach ((IOperation operation, ISymbol? member) in code)
        {
            check.Broken(operation, member)?.Report(operation, problems);
        }

        foreach ((ISymbol place, IOperation value) in stores)
        {
            Mismatch(check.Bits(place), check.Bits(value))?.Report(value, problems);
        }
    }

    private static bool IsFloatCopy(BaseNamespaceDeclarationSyntax space) => space.Name.ToString() == "Dcvoc.Firmware.Float";

    /// <summary>Fixed.Num, named as such, is the same in both copies, and so holds plain numbers.</summary>
    private static bool IsNum(ISymbol member) => member.ContainingType is { Name: "Num", ContainingNamespace.Name: "Float" };

    private static bool IsMath(IOperation operation) =>
        operation is IInvocationOperation { TargetMethod.ContainingType: { Name: "Math" or "MathF" } type }
        && type.ContainingNamespace.Name == "System";

    /// <summary>Whether it takes values or gains, all of one kind, and gives the same.</summary>
    private static bool KeepsKind(IMethodSymbol method) =>
        method.ContainingType.Name is "Num" or "Maths" && method.Name is "Half" or "Abs" or "Min" or "Max" or "Clamp" or "Limit";

    private static bool Multiplies(IMethodSymbol method) => IsNum(method) && method.Name is "Mul" or "Scale";

    private static ISymbol? Place(IOperation? operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IMemberReferenceOperation member => member.Member,
        IArrayElementReferenceOperation element => Place(element.ArrayReference),
        IInvocationOperation call => call.TargetMethod,
        _ => null,
    };

    /// <summary>Where an operation puts a value as it is: in a variable, a parameter or a result.</summary>
    private static IEnumerable<(ISymbol, IOperation)> Stores(IOperation operation, ISymbol? member) => operation switch
    {
        ISimpleAssignmentOperation store when Place(store.Target) is { } place => [(place, store.Value)],
        IVariableDeclaratorOperation { Initializer.Value: var value } local => [(local.Symbol, value)],
        IFieldInitializerOperation first => [(first.InitializedFields[0], first.Value)],
        IPropertyInitializerOperation first => [(first.InitializedProperties[0], first.Value)],
        IReturnOperation { ReturnedValue: { } value } when member is IMethodSymbol method =>
            [(method.AssociatedSymbol ?? method, value)],
        IArgumentOperation { Parameter: { ContainingSymbol: IMethodSymbol method } parameter } argument
            when !KeepsKind(method) && !Multiplies(method) && !IsMath(argument.Parent!) => [(parameter, argument.Value)],
        IBinaryOperation { OperatorMethod.Parameters: [var left, var right] } binary =>
            [(left, binary.LeftOperand), (right, binary.RightOperand)],
        _ => [],
    };

    /// <summary>Null stands for zero, or for what is no number, which fit anywhere.</summary>
    private static Rule? Mismatch(params IEnumerable<int?> bits) => bits.OfType<int>().Distinct().ToArray() switch
    {
        [] or [_] => null,
        var kinds => kinds.All(kind => kind is Value or Gain) ? Scaling : Number,
    };

    /// <summary>Only a block's own folder says what its variables hold, so that a law's mistake is reported in the law.</summary>
    private void FindGains((ISymbol Place, IOperation Value)[] stores)
    {
        static string? Folder(SyntaxTree? tree) => Path.GetDirectoryName(tree?.FilePath);
        stores = [.. stores.Where(store =>
            Folder(store.Place.Locations.FirstOrDefault()?.SourceTree) == Folder(store.Value.Syntax.SyntaxTree))];
        for (int known = -1; known < _gains.Count;)
        {
            known = _gains.Count;
            _gains.UnionWith([.. stores.Where(store => Bits(store.Value) == Gain).Select(store => store.Place)]);
        }
    }

    private int? Bits(ISymbol symbol)
    {
        ITypeSymbol? type = (symbol as ILocalSymbol)?.Type ?? (symbol as IParameterSymbol)?.Type ?? (symbol as IFieldSymbol)?.Type
            ?? (symbol as IPropertySymbol)?.Type ?? (symbol as IMethodSymbol)?.ReturnType;
        type = (type as IArrayTypeSymbol)?.ElementType ?? type;
        bool real = type?.SpecialType == SpecialType.System_Single;
        if (IsNum(symbol))
        {
            return symbol.Name is "Gain" or "AsGain" or "GainUnit" or "ShortGain" or "shortGain" ? Gain
                : real || symbol.Name == "Unit" ? Value : Plain;
        }

        // What is declared as a float is one in fixed point too.
        SyntaxNode? declared = symbol.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax();
        declared = declared is VariableDeclaratorSyntax ? declared.Parent : declared;
        return real && declared?.ChildNodes().OfType<PredefinedTypeSyntax>().Any() == false
            ? _gains.Contains(symbol) ? Gain : Value
            : type?.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Double ? Plain : null;
    }

    private int? Bits(IOperation operation) => operation switch
    {
        { ConstantValue.Value: 0 or 0f or 0d } => null,
        ILiteralOperation { ConstantValue.Value: int or long or float or double } => Plain,
        IConversionOperation cast => Bits(cast.Operand),
        IUnaryOperation unary => Bits(unary.Operand),
        IConditionalOperation { WhenFalse: { } other } choice => Bits(choice.WhenTrue) ?? Bits(other),
        IBinaryOperation { OperatorMethod: null, Type.SpecialType: not SpecialType.System_Boolean } binary =>
            binary.OperatorKind switch
            {
                Multiply => Bits(binary.LeftOperand) + Bits(binary.RightOperand),
                Divide => Bits(binary.LeftOperand) - Bits(binary.RightOperand),
                _ => Bits(binary.LeftOperand) ?? Bits(binary.RightOperand),
            },
        IInvocationOperation call when Multiplies(call.TargetMethod) =>
            Bits(call.Arguments[0].Value) + Bits(call.Arguments[1].Value) - (call.TargetMethod.Name == "Mul" ? Value : Gain),
        IInvocationOperation call when KeepsKind(call.TargetMethod) => Arguments(call).FirstOrDefault(bits => bits is not null),
        IInvocationOperation when IsMath(operation) => null,
        _ => Place(operation) is { } place && operation.Type is not IArrayTypeSymbol ? Bits(place) : null,
    };

    private IEnumerable<int?> Arguments(IInvocationOperation call) => call.Arguments.Select(argument => Bits(argument.Value));

    private bool IsReal(IOperation operation) => Bits(operation) is not (null or Plain);

    private Rule? Broken(IOperation operation, ISymbol? member) => operation switch
    {
        IInvocationOperation call when IsMath(call) =>
            member is not null && Design.IsPassedTo(member) && !call.Arguments.Any(it => IsReal(it.Value)) ? null : Library,
        IInvocationOperation call when KeepsKind(call.TargetMethod) => Mismatch(Arguments(call)),
        IInvocationOperation call when Multiplies(call.TargetMethod) =>
            Arguments(call).Contains(Plain) ? Number : Bits(call) is null or Value or Gain ? null : Scaling,
        IBinaryOperation { OperatorMethod: null } binary =>
            Broken(binary.OperatorKind, binary.LeftOperand, binary.RightOperand, binary.ConstantValue.HasValue),
        ICompoundAssignmentOperation { OperatorMethod: null } compound =>
            Broken(compound.OperatorKind, compound.Target, compound.Value, constant: false)
            ?? (IsReal(compound.Value) && !IsReal(compound.Target) ? Number : null),
        IIncrementOrDecrementOperation step when IsReal(step.Target) => Number,
        IConditionalOperation { WhenFalse: { } other, Type: not null } choice => Mismatch(Bits(choice.WhenTrue), Bits(other)),
        IConversionOperation { Type.SpecialType: not SpecialType.System_Single, IsImplicit: false } when IsReal(operation) =>
            Number,
        _ => null,
    };

    private Rule? Broken(BinaryOperatorKind kind, IOperation left, IOperation right, bool constant)
    {
        static bool IsWhole(IOperation factor) => factor is IConversionOperation { IsImplicit: true } widened
            ? IsWhole(widened.Operand)
            : factor.Type?.SpecialType is not (SpecialType.System_Single or SpecialType.System_Double);

        return kind switch
        {
            Multiply when IsReal(left) && IsReal(right) => Product,
            Multiply when !constant && (IsReal(left) || IsReal(right)) && Bits(left) + Bits(right) is not null =>
                IsWhole(left) || IsWhole(right) ? null : Number,
            Multiply => null,
            Divide or Remainder => IsReal(right) || (IsReal(left) && !constant) ? Quotient : null,
            _ => Mismatch(Bits(left), Bits(right)),
        };
    }

    private sealed record Rule(string Code, string Message)
    {
        public void Report(IOperation at, Problems problems) => problems.Add(at.Syntax.GetLocation(), Code, Message);
    }
}
