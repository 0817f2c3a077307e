using System.Globalization;
using static Microsoft.CodeAnalysis.Operations.BinaryOperatorKind;

namespace Dcvoc.Translator;

/// <summary>
/// C#'s operators and conversions as C that has no undefined behaviour. Each operand appears once in the result,
/// and every result binds tightly enough to be the operand of another.
/// </summary>
internal static class Operators
{
    private static readonly Dictionary<BinaryOperatorKind, string> Signs = new()
    {
        [Add] = "+",
        [Subtract] = "-",
        [Multiply] = "*",
        [Divide] = "/",
        [Remainder] = "%",
        [LeftShift] = "<<",
        [RightShift] = ">>",
        [And] = "&",
        [Or] = "|",
        [ExclusiveOr] = "^",
        [BinaryOperatorKind.Equals] = "==",
        [NotEquals] = "!=",
        [LessThan] = "<",
        [LessThanOrEqual] = "<=",
        [GreaterThan] = ">",
        [GreaterThanOrEqual] = ">=",
    };

    private static readonly Dictionary<BinaryOperatorKind, string> Wrapping = new()
    {
        [Add] = "ADD",
        [Subtract] = "SUB",
        [Multiply] = "MUL",
        [LeftShift] = "SHL",
    };

    /// <summary>An operator that computes in <paramref name="type"/>. <paramref name="right"/> is the source of b.</summary>
    public static string Binary(BinaryOperatorKind kind, Primitive type, string a, string b, IOperation? right = null)
    {
        long? constant = right is null ? null : Constant(right);
        if (kind is LeftShift or RightShift)
        {
            b = constant is { } count ? (count >= 0 && count < type.Bits ? b : Primitive.Literal((int)count & (type.Bits - 1)))
                : $"({b} & {type.Bits - 1})";
        }

        if (kind is Divide or Remainder)
        {
            if (type != Primitive.Int && type != Primitive.UInt)
            {
                throw new SubsetException(right!, $"{(type == Primitive.Float ? "Float" : "64-bit")} division, a library call,");
            }

            if (constant is not > 0)
            {
                return $"cs_{(type == Primitive.UInt ? "u" : "")}{(kind == Divide ? "div" : "rem")}({Bare(a)}, {Bare(b)})";
            }
        }

        bool overflows = (type == Primitive.Int || type == Primitive.Long) && !IsWideningProduct(right?.Parent);
        return overflows && Wrapping.TryGetValue(kind, out string? name)
            ? $"{name}{type.Bits}({Bare(a)}, {Bare(b)})"
            : $"({a} {Signs[kind]} {b})";
    }

    public static string Unary(IUnaryOperation operation, string a)
    {
        Primitive type = Primitive.Of(operation);
        return operation.OperatorKind switch
        {
            UnaryOperatorKind.Plus => a,
            UnaryOperatorKind.Not => $"(!{a})",
            UnaryOperatorKind.BitwiseNegation => Convert(operation, type.Promoted, type, $"(~{a})"),
            UnaryOperatorKind.Minus => type == Primitive.Float ? $"(-{a})" : Binary(Subtract, type, "0", a),
            _ => throw SubsetException.Quoting(operation),
        };
    }

    public static string Convert(IOperation at, Primitive from, Primitive to, string a)
    {
        if (from == to)
        {
            return a;
        }

        if ((from == Primitive.Float && to.Bits != 32) || (from == Primitive.Long && to == Primitive.Float))
        {
            throw new SubsetException(at, $"A conversion from {from.Name} to {to.Name} that does not go through int");
        }

        return from == Primitive.Float ? $"cs_to_{(to == Primitive.Int ? "int" : "uint")}({Bare(a)})" : $"({to.Name}){a}";
    }

    /// <summary>The two ints of <c>(int)(((long)a * b) >> 32)</c>, or null if the cast is anything else.</summary>
    public static IOperation[]? FactorsOfHighProduct(IConversionOperation cast) =>
        cast is { Type.SpecialType: SpecialType.System_Int32, Operand: IBinaryOperation { OperatorKind: RightShift } shift }
        && Constant(shift.RightOperand) == 32 && IsWideningProduct(shift.LeftOperand)
            ? [.. shift.LeftOperand.ChildOperations.Select(it => Constant(it) is null ? it.ChildOperations.First() : it)]
            : null;

    /// <summary>The int parameter of <c>a &lt; 0 ? -a : a</c>, or null if the choice is anything else.</summary>
    public static IOperation? OperandOfAbs(IConditionalOperation choice) =>
        choice is
        {
            Condition: IBinaryOperation { OperatorKind: LessThan } test,
            WhenTrue: IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus, IsChecked: false } negated,
            WhenFalse: IParameterReferenceOperation { Type.SpecialType: SpecialType.System_Int32 } value,
        }
        && Constant(test.RightOperand) == 0 && new[] { test.LeftOperand, negated.Operand }.All(other =>
            SymbolEqualityComparer.Default.Equals((other as IParameterReferenceOperation)?.Parameter, value.Parameter))
            ? value
            : null;

    /// <summary>The expression without the brackets that enclose all of it.</summary>
    public static string Bare(string text)
    {
        int depth = 0;
        for (int i = 0; i < text.Length - 1; i++)
        {
            depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
            if (depth == 0)
            {
                return text;
            }
        }

        return depth == 0 ? text : text[1..^1];
    }

    // The product of two ints cannot overflow a long. Left signed, compilers see that it is a widening product.
    private static bool IsWideningProduct(IOperation? operation) =>
        operation is IBinaryOperation { OperatorKind: Multiply, IsChecked: false } product
        && Primitive.Of(product) == Primitive.Long && FitsInt(product.LeftOperand) && FitsInt(product.RightOperand);

    private static bool FitsInt(IOperation value) => Constant(value) is >= int.MinValue and <= int.MaxValue
        || (value is IConversionOperation widened && Primitive.Of(widened.Operand.Type)?.Promoted == Primitive.Int);

    private static long? Constant(IOperation value) => value.ConstantValue.Value is int or uint or long
        ? System.Convert.ToInt64(value.ConstantValue.Value, CultureInfo.InvariantCulture)
        : null;
}
