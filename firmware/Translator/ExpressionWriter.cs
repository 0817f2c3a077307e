using static Dcvoc.Translator.Operators;

namespace Dcvoc.Translator;

/// <summary>
/// Turns the expressions of one method into C. C# evaluates operands from left to right and C in any order, so an
/// operand that a side effect could reach is first stored in a temporary, by a statement written ahead of the expression.
/// </summary>
internal sealed class ExpressionWriter(Declarations declarations, CodeText code)
{
    // The bytes that an ESP32 load reaches from its base.
    private const int LoadReach = 1024;

    private readonly Names _names = declarations.Names;
    private readonly HashSet<string> _temporaries = [];

    /// <summary>The methods and tables that the expressions refer to, each with its first use.</summary>
    public Dictionary<ISymbol, Location> Uses { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The C for a value. The caller must use it exactly once, and before it writes any other statement.</summary>
    public string Value(IOperation operation) => operation switch
    {
        { ConstantValue.HasValue: true } => Constant(operation),
        ILocalReferenceOperation local => _names.Variable(local.Local),
        IParameterReferenceOperation parameter => _names.Variable(parameter.Parameter),
        IInstanceReferenceOperation => "self",
        _ when Design.Read(operation, Value) is { } word => word,
        IInvocationOperation call => Call(call, call.Instance, call.Arguments),
        IPropertyReferenceOperation read when Declarations.Callee(read) is not null => Call(read, read.Instance, []),
        IObjectCreationOperation { Type.IsValueType: true, Initializer: null, Arguments: [_, ..] } made =>
            Call(made, null, made.Arguments),
        IBinaryOperation { OperatorMethod: not null } or IUnaryOperation { OperatorMethod: not null } =>
            Invoke(operation, Operands([.. operation.ChildOperations])),
        IFieldReferenceOperation or IPropertyReferenceOperation or IArrayElementReferenceOperation => Read(operation),
        IConversionOperation cast when FactorsOfHighProduct(cast) is { } factors =>
            $"cs_high({string.Join(", ", Operands(factors).Select(Bare))})",
        IConversionOperation { OperatorMethod: null, IsChecked: false } cast => Conversion(cast),
        IUnaryOperation { OperatorMethod: null, IsChecked: false } unary => Unary(unary, Value(unary.Operand)),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } logic =>
            ShortCircuit(logic),
        IBinaryOperation { OperatorMethod: null, IsChecked: false } binary => Arithmetic(binary),
        IConditionalOperation choice when OperandOfAbs(choice) is { } operand => $"cs_abs({Value(operand)})",
        IConditionalOperation { IsRef: false } choice => Choice(choice),
        _ when Declarations.Target(operation) is { } target => Assign(operation, target, valueIsUsed: true),
        _ => throw SubsetException.Quoting(operation),
    };

    /// <summary>Writes an expression whose value is not used.</summary>
    public void Effect(IOperation operation)
    {
        if (operation is ISimpleAssignmentOperation { Target: IDiscardOperation } discard)
        {
            code.Line($"(void){Value(discard.Value)};");
        }
        else if (Declarations.Target(operation) is { } target)
        {
            Assign(operation, target, valueIsUsed: false);
        }
        else
        {
            code.Line(Value(operation) + ";");
        }
    }

    private static IOperation[] PartsOf(IOperation place) => place switch
    {
        IArrayElementReferenceOperation element => [element.ArrayReference, .. element.Indices],
        IMemberReferenceOperation { Instance: { } instance } => [instance],
        _ => [],
    };

    private static string Arrow(string pointer) => pointer[0] == '&' ? pointer[1..] + "." : pointer + "->";

    // Nothing can change a constant or the address of an embedded object, and no call can change the caller's variables.
    private static bool IsStable(IOperation value, IEnumerable<IOperation> during) => value switch
    {
        { ConstantValue.HasValue: true } or IInstanceReferenceOperation => true,
        IConversionOperation cast => IsStable(cast.Operand, during),
        IMemberReferenceOperation { Type.IsReferenceType: true } member when Declarations.Callee(member) is null =>
            member.Instance is null || IsStable(member.Instance, during),
        _ => Declarations.IsVariable(value)
            && !during.SelectMany(other => other.DescendantsAndSelf()).Select(Declarations.Target).Any(Declarations.IsVariable),
    };

    private string Constant(IOperation operation)
    {
        bool isFloat = Primitive.Of(operation) == Primitive.Float;
        string text = operation is IFieldReferenceOperation named && _names.IsRealtime(named.Field.ContainingType)
            ? _names.Global(named.Field)
            : Primitive.Literal(operation.ConstantValue.Value);
        return isFloat ? $"cs_float({Bare(text)})" : text;
    }

    private string Temporary(IOperation like, string? value)
    {
        if (value is not null && _temporaries.Contains(value))
        {
            return value;
        }

        string name = $"t{_temporaries.Count + 1}_";
        _temporaries.Add(name);
        code.Line(_names.Declare(like.Type, name, like.Syntax.GetLocation()) + (value is null ? ";" : $" = {Bare(value)};"));
        return name;
    }

    /// <summary>Evaluates operands in order, so that C may read them in any order, even after <paramref name="then"/>.</summary>
    private string[] Operands(IOperation[] operands, IOperation? then = null)
    {
        var values = new string[operands.Length];
        for (int i = 0; i < operands.Length; i++)
        {
            IOperation operand = operands[i];
            IOperation[] later = then is null ? operands[(i + 1)..] : [.. operands[(i + 1)..], then];
            bool mustGoFirst = declarations.HasEffects(operand)
                ? later.Any(other => !IsStable(other, [operand]))
                : !IsStable(operand, later) && later.Any(declarations.HasEffects);
            values[i] = mustGoFirst ? Temporary(operand, Value(operand)) : Value(operand);
        }

        return values;
    }

    private string Read(IOperation place)
    {
        string text = Place(place, Operands(PartsOf(place)));
        long Bytes(ISymbol? type) => type is null ? 0 : declarations.Bytes.GetValueOrDefault(type);

        // A large part of an object that is larger than the reach may lie beyond it, and is worth an address of its own.
        ISymbol? whole = (place as IMemberReferenceOperation)?.Member.ContainingType;
        bool far = Bytes(place.Type) > LoadReach / 2 && Bytes(whole) > LoadReach;
        return place.Type!.TypeKind != TypeKind.Class ? text : far ? $"cs_base(&{text})" : "&" + text;
    }

    private string Place(IOperation place, string[] parts)
    {
        switch (place)
        {
            case IArrayElementReferenceOperation:
                return $"{parts[0]}[{Bare(parts[1])}]";
            case IMemberReferenceOperation { Member: var member }:
                RequireRealtime(place, member);
                if (Declarations.Callee(place) is not null)
                {
                    throw new SubsetException(place, "Setting a property that is not automatic");
                }

                if (!member.IsStatic)
                {
                    return (member.ContainingType.IsValueType ? parts[0] + "." : Arrow(parts[0])) + Names.Member(member);
                }

                Uses.TryAdd(member, place.Syntax.GetLocation());
                return place.Parent is IArrayElementReferenceOperation
                    ? _names.Global(member)
                    : $"(({_names.Declare(place.Type, "", place.Syntax.GetLocation())}){_names.Global(member)})";
            default:
                return Value(place);
        }
    }

    private void RequireRealtime(IOperation use, ISymbol member)
    {
        if (!_names.IsRealtime(member.ContainingType))
        {
            throw new SubsetException(use, $"'{member.ContainingType.Name}.{Names.InSource(member)}'");
        }
    }

    private string Call(IOperation call, IOperation? instance, IReadOnlyList<IArgumentOperation> arguments)
    {
        IMethodSymbol method = Declarations.Callee(call)!;
        RequireRealtime(call, method);
        if (Declarations.IsFence(method))
        {
            return "DCVOC_FENCE()";
        }

        if (method is { Name: "Saturate", ContainingType.Name: "Ints" })
        {
            return $"cs_saturate({Bare(Value(arguments[0].Value))})";
        }

        if (method is { Name: "Abs", ContainingType.Name: "Num", ReturnType.SpecialType: SpecialType.System_Single })
        {
            return $"cs_fabs({Bare(Value(arguments[0].Value))})";
        }

        if (instance is { Type.IsValueType: true } && arguments.Any(given => MayChange(given.Value, instance)))
        {
            // C# reads such a struct after the arguments, but a readonly or computed one before them.
            throw new SubsetException(call, "A struct's method with an argument that could change that struct");
        }

        // Named arguments are evaluated in the order written, and passed in the order declared.
        List<(IOperation Value, int Position)> inputs = [];
        foreach (IArgumentOperation given in arguments)
        {
            if (Design.LeavesOut(given.Parameter!, _names))
            {
                Design.RequireNoWord(given.Value);
            }
            else
            {
                inputs.Add((given.Value, given.Parameter!.Ordinal));
            }
        }

        if (instance is not null)
        {
            inputs.Insert(0, (instance, -1));
        }

        string[] values = Operands([.. inputs.Select(input => input.Value)]);
        return Invoke(call, values.Zip(inputs).OrderBy(pair => pair.Second.Position).Select(pair => pair.First));
    }

    private bool MayChange(IOperation effect, IOperation place) => Declarations.IsVariable(place)
        ? effect.DescendantsAndSelf().Any(part => Declarations.IsVariable(Declarations.Target(part)))
        : place is IFieldReferenceOperation or IArrayElementReferenceOperation && declarations.HasEffects(effect);

    private string Invoke(IOperation call, IEnumerable<string> values)
    {
        IMethodSymbol method = Declarations.Callee(call)!;
        RequireRealtime(call, method);
        Uses.TryAdd(method, call.Syntax.GetLocation());
        return $"{_names.Global(method)}({string.Join(", ", values.Select(Bare))})";
    }

    private string Conversion(IConversionOperation cast) => cast.Conversion.IsIdentity
        ? Value(cast.Operand)
        : Operators.Convert(cast, Primitive.Of(cast.Operand), Primitive.Of(cast), Value(cast.Operand));

    private string Arithmetic(IBinaryOperation binary)
    {
        string[] values = Operands([binary.LeftOperand, binary.RightOperand]);
        Primitive type = Primitive.Of(binary.LeftOperand).Promoted;
        string result = Binary(binary.OperatorKind, type, values[0], values[1], binary.RightOperand);
        return Primitive.Of(binary) == Primitive.Bool ? result : Operators.Convert(binary, type, Primitive.Of(binary), result);
    }

    private string ShortCircuit(IBinaryOperation logic)
    {
        bool isAnd = logic.OperatorKind == BinaryOperatorKind.ConditionalAnd;
        string left = Value(logic.LeftOperand), right = "";
        List<string> beforeRight = code.Capture(() => right = Value(logic.RightOperand));
        if (beforeRight.Count == 0)
        {
            return $"({left} {(isAnd ? "&&" : "||")} {right})";
        }

        string result = Temporary(logic, left);
        code.Line($"if ({(isAnd ? "" : "!")}{result})");
        code.Block([.. beforeRight, $"{result} = {Bare(right)};"]);
        return result;
    }

    private string Choice(IConditionalOperation choice)
    {
        string condition = Value(choice.Condition), yes = "", no = "";
        List<string> beforeYes = code.Capture(() => yes = Value(choice.WhenTrue));
        List<string> beforeNo = code.Capture(() => no = Value(choice.WhenFalse!));
        if (beforeYes.Count + beforeNo.Count == 0)
        {
            return $"({condition} ? {yes} : {no})";
        }

        string result = Temporary(choice, null);
        code.Line($"if ({Bare(condition)})");
        code.Block([.. beforeYes, $"{result} = {Bare(yes)};"]);
        code.Line("else");
        code.Block([.. beforeNo, $"{result} = {Bare(no)};"]);
        return result;
    }

    private string Assign(IOperation assignment, IOperation target, bool valueIsUsed)
    {
        if (target is IArrayElementReferenceOperation { ArrayReference: IMemberReferenceOperation { Instance: null } })
        {
            throw new SubsetException(target, "Writing to a static table");
        }

        // The place is fixed before the value is computed, and its text may be used twice.
        IOperation? source = (assignment as IAssignmentOperation)?.Value;
        IOperation[] parts = PartsOf(target);
        string place = Place(target, [.. Operands(parts, source).Zip(parts, Settled)]);
        string? before = null;
        string value;
        switch (assignment)
        {
            case ISimpleAssignmentOperation { IsRef: false } simple:
                value = Value(simple.Value);
                break;
            case ICompoundAssignmentOperation { IsChecked: false } compound:
                value = Compound(compound, declarations.HasEffects(compound.Value) ? Temporary(target, place) : place);
                break;
            case IIncrementOrDecrementOperation { OperatorMethod: null, IsChecked: false } step:
                before = valueIsUsed && step.IsPostfix ? Temporary(target, place) : null;
                Primitive type = Primitive.Of(target);
                var kind = step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
                value = Operators.Convert(step, type.Promoted, type, Binary(kind, type.Promoted, place, "1"));
                break;
            default:
                throw SubsetException.Quoting(assignment);
        }

        value = valueIsUsed && before is null ? Temporary(target, value) : value;
        code.Line($"{place} = {Bare(value)};");
        return before ?? value;
    }

    private string Settled(string text, IOperation part) => declarations.HasEffects(part) ? Temporary(part, text) : text;

    private string Compound(ICompoundAssignmentOperation compound, string current)
    {
        if (compound.OperatorMethod is not null)
        {
            return Invoke(compound, [current, Value(compound.Value)]);
        }

        Primitive stored = Primitive.Of(compound.Target);
        bool isShift = compound.OperatorKind is BinaryOperatorKind.LeftShift or BinaryOperatorKind.RightShift;
        Primitive type = (isShift ? stored : Primitive.Of(compound.Value)).Promoted;
        string left = Operators.Convert(compound, stored, type, current);
        string result = Binary(compound.OperatorKind, type, left, Value(compound.Value), compound.Value);
        return Operators.Convert(compound, type, stored, result);
    }
}
