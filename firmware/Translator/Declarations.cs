using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dcvoc.Translator;

/// <summary>The types of the real-time code, and the bodies and initialisers of their members.</summary>
internal sealed class Declarations
{
    private readonly Sources _sources;
    private readonly Dictionary<IMethodSymbol, bool> _writesMemory = new(SymbolEqualityComparer.Default);

    public Declarations(Sources sources)
    {
        _sources = sources;
        Types =
        [
            .. sources.Realtime.SelectMany(tree => tree.GetRoot().DescendantNodes())
                .Where(node => node is BaseTypeDeclarationSyntax or DelegateDeclarationSyntax)
                .Select(node => sources.Model(node).GetDeclaredSymbol(node)!)
                .Distinct(SymbolEqualityComparer.Default).Cast<INamedTypeSymbol>(),
        ];
        Names = new Names(Types);
    }

    public IReadOnlyList<INamedTypeSymbol> Types { get; }

    public Names Names { get; }

    /// <summary>The size of each struct that has been written, but for padding.</summary>
    public Dictionary<ISymbol, long> Bytes { get; } = new(SymbolEqualityComparer.Default);

    public static bool IsFence(IMethodSymbol method) => method is { Name: "Fence", ContainingType.Name: "Intrinsics" };

    public static bool IsAutomatic(IPropertySymbol property) => property.ContainingType.GetMembers().OfType<IFieldSymbol>()
        .Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property));

    public static SyntaxNode Member(ISymbol symbol) => Syntax(symbol).FirstAncestorOrSelf<MemberDeclarationSyntax>()!;

    /// <summary>The method that an operation runs, such as a call, a struct's operator or a property with a body.</summary>
    public static IMethodSymbol? Callee(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IBinaryOperation binary => binary.OperatorMethod,
        IUnaryOperation unary => unary.OperatorMethod,
        ICompoundAssignmentOperation compound => compound.OperatorMethod,
        IObjectCreationOperation { Type.IsValueType: true } made => made.Constructor,
        IPropertyReferenceOperation read when !IsAutomatic(read.Property) => read.Property.GetMethod,
        _ => null,
    };

    /// <summary>What an operation stores to, if it is an assignment of any kind.</summary>
    public static IOperation? Target(IOperation operation) =>
        (operation as IAssignmentOperation)?.Target ?? (operation as IIncrementOrDecrementOperation)?.Target;

    public static bool IsVariable(IOperation? operation) => operation is ILocalReferenceOperation or IParameterReferenceOperation;

    public IOperation? Body(IMethodSymbol method) =>
        method.DeclaringSyntaxReferences.IsEmpty ? null : _sources.Operation(Syntax(method)) switch
        {
            IMethodBodyBaseOperation body => body.BlockBody ?? body.ExpressionBody,
            var other => other,
        };

    public IOperation? Initialiser(IFieldSymbol field)
    {
        EqualsValueClauseSyntax? clause = Syntax(field).ChildNodes().OfType<EqualsValueClauseSyntax>().FirstOrDefault();
        IOperation? value = clause is null ? null : ((ISymbolInitializerOperation)_sources.Operation(clause)!).Value;
        return value is IConversionOperation { Operand: IObjectCreationOperation made } ? made : value;
    }

    /// <summary>Whether evaluating this can change what another expression reads.</summary>
    public bool HasEffects(IOperation operation) =>
        operation.DescendantsAndSelf().Any(part => Target(part) is not null || CallsWriter(part));

    private static SyntaxNode Syntax(ISymbol symbol) =>
        ((symbol as IFieldSymbol)?.AssociatedSymbol ?? symbol).DeclaringSyntaxReferences[0].GetSyntax();

    private bool CallsWriter(IOperation operation)
    {
        if (Callee(operation) is not { } method)
        {
            return false;
        }

        // Entered before the body is read, so that recursion, which is refused later, ends here.
        if (_writesMemory.TryAdd(method, true))
        {
            bool IsOwn(IOperation to) => IsVariable(to) || to is IFieldReferenceOperation { Instance.Type.IsValueType: true };
            _writesMemory[method] = IsFence(method) || Design.Is(method.ContainingType)
                || Body(method).Descendants().Any(part => (Target(part) is { } to && !IsOwn(to)) || CallsWriter(part));
        }

        return _writesMemory[method];
    }
}
