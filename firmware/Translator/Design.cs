namespace Dcvoc.Translator;

/// <summary>
/// A method that takes the firmware's <c>Design</c> runs twice. In the supervisor it works out each setting in double
/// precision, and the design notes the words in order. In C it takes those words back in the same order, so the
/// arithmetic that made them is left out.
/// </summary>
internal static class Design
{
    public const string Name = "Design";

    public static string[] Declaration { get; } =
    [
        "",
        "/* The words that the supervisor has worked out, as they are being loaded. */",
        $"typedef struct {Name} {{ const int32_t *next; int32_t left; }} {Name};",
    ];

    public static bool Is(ITypeSymbol? type) => type is { Name: Name, TypeKind: TypeKind.Class };

    public static bool IsPassedTo(ISymbol method) => method is IMethodSymbol known && known.Parameters.Any(p => Is(p.Type));

    /// <summary>Whether a parameter or local is a double, or one of the supervisor's objects, in a method that loads.</summary>
    public static bool LeavesOut(ISymbol variable, Names names) =>
        ((variable as IParameterSymbol)?.Type ?? (variable as ILocalSymbol)?.Type) is { } type
        && IsPassedTo(variable.ContainingSymbol)
        && (type.SpecialType == SpecialType.System_Double
            || (type.TypeKind == TypeKind.Class && !Is(type) && !names.IsRealtime(type)));

    /// <summary>The C for one of the design's own operations, or null for anything else.</summary>
    public static string? Read(IOperation operation, Func<IOperation, string> value)
    {
        switch (operation)
        {
            case IInvocationOperation { Instance: { } design } call when TakesWord(call):
                call.Arguments.ToList().ForEach(RequireNoWord);
                return call.Type!.SpecialType == SpecialType.System_Boolean
                    ? $"(cs_word({value(design)}) != 0)"
                    : $"cs_word({value(design)})";
            case IPropertyReferenceOperation { Property.Name: "Complete", Instance: { } design } when Is(design.Type):
                return $"({value(design)}->left == 0)";
            default:
                return null;
        }
    }

    /// <summary>A word noted by code that the C leaves out would shift every later one.</summary>
    public static void RequireNoWord(IOperation leftOut)
    {
        if (leftOut.DescendantsAndSelf().OfType<IInvocationOperation>()
            .FirstOrDefault(call => TakesWord(call) || IsPassedTo(call.TargetMethod)) is { } inner)
        {
            throw new SubsetException(inner, "Loading a setting while another is being worked out");
        }
    }

    private static bool TakesWord(IInvocationOperation call) =>
        Is(call.TargetMethod.ContainingType) && call.TargetMethod.Name is "Whole" or "Flag";
}
