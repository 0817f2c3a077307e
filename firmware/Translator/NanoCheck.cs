using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dcvoc.Translator;

/// <summary>Finds C# that compiles against nanoFramework's mscorlib, and then fails on nanoCLR or differs from .NET.</summary>
internal static class NanoCheck
{
    /// <summary>Starts a comment that says why a divisor cannot be zero, or an operand cannot be NaN.</summary>
    private const string Assurance = "// nanoCLR:";

    private static readonly Rule Generics = new("NANO001", "nanoCLR cannot run generics, which include T? and tuples.");
    private static readonly Rule Rectangular = new("NANO002", "nanoCLR cannot run multi-dimensional arrays. Use one dimension.");
    private static readonly Rule StackAlloc = new("NANO003", "nanoCLR cannot run stackalloc. Use an array.");
    private static readonly Rule Checked = new("NANO004", "'checked' does not throw on nanoCLR. Test the range.");
    private static readonly Rule Aliasing = new(
        "NANO005", "A chained struct assignment aliases its targets on nanoCLR. Split it.");

    private static readonly Rule Unsigned = new(
        "NANO006", "This cast leaves the value unsigned on nanoCLR. Use (int)(long)value, or store it straight to a field.");

    private static readonly Rule Division = new(
        "NANO007", $"Float division by zero throws on nanoCLR. Test the divisor first, or say why not: '{Assurance} ...'.");

    private static readonly Rule Greater = new(
        "NANO008", $"'>' and '>=' are true of a NaN on nanoCLR. Turn it into '<' or '<=', or say why not: '{Assurance} ...'.");

    private static readonly Rule Allocation = new("NANO009", "This allocates on nanoCLR, and real-time code must not.");

    public static void Run(Sources sources, Problems problems)
    {
        foreach (SyntaxTree tree in sources.Compilation.SyntaxTrees)
        {
            bool realtime = sources.Realtime.Contains(tree);
            foreach (SyntaxNode node in tree.GetRoot().DescendantNodes())
            {
                Report(node, OfSyntax(node, sources.Model(node)));
                foreach (IOperation operation in sources.OperationsFrom(node))
                {
                    Report(operation.Syntax, OfOperation(operation, realtime));
                }
            }
        }

        void Report(SyntaxNode node, Rule? broken)
        {
            if (broken is not null)
            {
                problems.Add(node.GetLocation(), broken.Code, broken.Message);
            }
        }
    }

    private static Rule? OfSyntax(SyntaxNode node, SemanticModel model) => node switch
    {
        TypeParameterListSyntax or GenericNameSyntax or TupleTypeSyntax => Generics,
        NullableTypeSyntax nullable when model.GetTypeInfo(nullable.ElementType).Type is { IsValueType: true } => Generics,
        ArrayRankSpecifierSyntax { Rank: > 1 } or ImplicitArrayCreationExpressionSyntax { Commas.Count: > 0 } => Rectangular,
        StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax => StackAlloc,
        _ when node.Kind() is SyntaxKind.CheckedExpression or SyntaxKind.CheckedStatement => Checked,
        _ => null,
    };

    private static Rule? OfOperation(IOperation operation, bool realtime) => operation switch
    {
        { ConstantValue.HasValue: true } => null,
        { Type: INamedTypeSymbol { IsGenericType: true } or { IsAnonymousType: true } } => Generics,
        IInvocationOperation { TargetMethod.IsGenericMethod: true } => Generics,
        ISimpleAssignmentOperation { Parent: IAssignmentOperation or ISymbolInitializerOperation }
            when IsStruct(operation.Type) => Aliasing,
        IConversionOperation cast when StaysUnsigned(cast) => Unsigned,
        IBinaryOperation binary when MayDivideByZero(binary, binary.OperatorKind, binary.RightOperand) => Division,
        ICompoundAssignmentOperation compound when MayDivideByZero(compound, compound.OperatorKind, compound.Value) => Division,

        // Real-time code has no division, no library and integer samples, and so nothing that hands it a NaN.
        IBinaryOperation { OperatorKind: BinaryOperatorKind.GreaterThan or BinaryOperatorKind.GreaterThanOrEqual } test
            when !realtime && (MayBeNaN(test.LeftOperand) || MayBeNaN(test.RightOperand)) && !IsAssured(test) => Greater,
        IRelationalPatternOperation { OperatorKind: BinaryOperatorKind.GreaterThan or BinaryOperatorKind.GreaterThanOrEqual } test
            when IsFloating(test.InputType) && !IsAssured(test) => Greater,
        _ when realtime && Allocates(operation) => Allocation,
        _ => null,
    };

    private static bool IsStruct(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Struct, SpecialType: SpecialType.None or SpecialType.System_DateTime };

    private static bool IsFloating(ITypeSymbol? type) =>
        type?.SpecialType is SpecialType.System_Single or SpecialType.System_Double;

    // A struct's copies are allocated too, but they are small and die at once: the price of equations in complex numbers.
    private static bool Allocates(IOperation operation) => operation switch
    {
        IObjectCreationOperation { Type.IsValueType: false } or IArrayCreationOperation or IDelegateCreationOperation =>
            operation.Syntax.Ancestors().Any(node => node is BlockSyntax or ArrowExpressionClauseSyntax),
        IConversionOperation { Type.IsReferenceType: true, Operand.Type.IsValueType: true } => true,
        IBinaryOperation or ICompoundAssignmentOperation or IInterpolatedStringOperation =>
            operation.Type?.SpecialType == SpecialType.System_String,
        IInvocationOperation call => call.TargetMethod is { Name: "GetBytes", ContainingType.Name: "BitConverter" },
        _ => false,
    };

    private static bool StaysUnsigned(IConversionOperation cast)
    {
        static SpecialType? Underlying(ITypeSymbol? type) =>
            ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType;

        bool stored = cast.Parent is IFieldInitializerOperation
            or ISimpleAssignmentOperation { Target: IFieldReferenceOperation, Parent: IExpressionStatementOperation };
        return !stored && (Underlying(cast.Operand.Type), Underlying(cast.Type))
            is (SpecialType.System_UInt32, SpecialType.System_Int32) or (SpecialType.System_UInt64, SpecialType.System_Int64);
    }

    private static IOperation Uncast(IOperation value) => value is IConversionOperation cast ? Uncast(cast.Operand) : value;

    private static bool MayBeNaN(IOperation value) => value.ConstantValue.HasValue
        ? value.ConstantValue.Value is float.NaN or double.NaN
        : IsFloating(value.Type) && IsFloating(Uncast(value).Type);

    private static bool MayDivideByZero(IOperation division, BinaryOperatorKind kind, IOperation divisor)
    {
        if (kind is not (BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder) || !IsFloating(divisor.Type))
        {
            return false;
        }

        return divisor.ConstantValue.HasValue
            ? divisor.ConstantValue.Value is 0f or 0d
            : !IsTested(divisor) && !IsAssured(division);
    }

    // A comparison earlier in the method shows that the author thought of zero. It is not a proof.
    private static bool IsTested(IOperation divisor)
    {
        IOperation root = divisor;
        while (root.Parent is not null)
        {
            root = root.Parent;
        }

        return root.Descendants().OfType<IBinaryOperation>()
            .Where(test => test.Type?.SpecialType == SpecialType.System_Boolean)
            .Where(test => test.Syntax.Span.End <= divisor.Syntax.SpanStart)
            .SelectMany(test => test.ChildOperations)
            .Any(operand => SyntaxFactory.AreEquivalent(Uncast(operand).Syntax, Uncast(divisor).Syntax, topLevel: false));
    }

    private static bool IsAssured(IOperation operation) => operation.Syntax.Ancestors()
        .Where(node => node is StatementSyntax or (MemberDeclarationSyntax and not BaseNamespaceDeclarationSyntax))
        .SelectMany(node => node.GetLeadingTrivia())
        .Any(trivia => trivia.ToString().StartsWith(Assurance, StringComparison.Ordinal));

    private sealed record Rule(string Code, string Message);
}
