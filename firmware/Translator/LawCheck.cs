using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dcvoc.Translator;

/// <summary>A law need not have a SlowStep, so the compiler passes over one that is declared wrongly. This does not.</summary>
internal static class LawCheck
{
    private const string Name = "SlowStep";

    public static void Run(Sources sources, Problems problems)
    {
        SyntaxNode[] nodes = [.. sources.Realtime.SelectMany(tree => tree.GetRoot().DescendantNodes())];
        HashSet<ISymbol?> called = new(
            nodes.OfType<IdentifierNameSyntax>().Where(use => use.Identifier.Text == Name)
                .Select(use => sources.Model(use).GetSymbolInfo(use).Symbol),
            SymbolEqualityComparer.Default);
        foreach (MethodDeclarationSyntax method in nodes.OfType<MethodDeclarationSyntax>())
        {
            if (sources.Model(method).GetDeclaredSymbol(method) is IMethodSymbol { Name: Name, IsExtensionMethod: false } symbol
                && !called.Contains(symbol))
            {
                problems.Add(
                    method.Identifier.GetLocation(), "RT003",
                    $"Nothing calls this. Declare it as 'public void {Name}(SlowStage stage, MySettings k, Feedback now, "
                        + "Output output)'.");
            }
        }
    }
}
