using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Dcvoc.Translator;

internal sealed record SourceFile(string Path, string Text);

/// <summary>The firmware as Roslyn understands it, and which of its files are real-time code.</summary>
internal sealed class Sources
{
    private readonly Dictionary<SyntaxTree, SemanticModel> _models;

    public Sources(IEnumerable<SourceFile> realtime, IEnumerable<SourceFile> managed, string[]? references, string[]? symbols)
    {
        var language = new CSharpParseOptions(LanguageVersion.CSharp9, preprocessorSymbols: symbols);
        SyntaxTree Parse(SourceFile file) => CSharpSyntaxTree.ParseText(file.Text, language, file.Path);

        Realtime = [.. realtime.Select(Parse)];
        references = references is { Length: > 0 } ? references : [typeof(object).Assembly.Location];
        Compilation = CSharpCompilation.Create(
            "Firmware",
            Realtime.Concat(managed.Where(file => !Realtime.Any(tree => tree.FilePath == file.Path)).Select(Parse)),
            references.Select(path => MetadataReference.CreateFromFile(path)),
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));
        _models = Compilation.SyntaxTrees.ToDictionary(tree => tree, tree => Compilation.GetSemanticModel(tree));
    }

    public CSharpCompilation Compilation { get; }

    public IReadOnlyList<SyntaxTree> Realtime { get; }

    public SemanticModel Model(SyntaxNode node) => _models[node.SyntaxTree];

    public IOperation? Operation(SyntaxNode node) => Model(node).GetOperation(node);

    /// <summary>All the operations of a body or an initialiser that starts at this node, and none for any other node.</summary>
    public IEnumerable<IOperation> OperationsFrom(SyntaxNode node) => node switch
    {
        GlobalStatementSyntax topLevel => Operation(topLevel.Statement).DescendantsAndSelf(),
        BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or ArrowExpressionClauseSyntax or EqualsValueClauseSyntax
            when Operation(node) is { Parent: null } root => root.DescendantsAndSelf(),
        _ => [],
    };

    public bool Compiles(Problems problems)
    {
        Diagnostic[] errors = [.. Compilation.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error)];
        foreach (Diagnostic error in errors)
        {
            problems.Add(error.Location, error.Id, error.GetMessage(CultureInfo.InvariantCulture));
        }

        return errors.Length == 0;
    }
}
