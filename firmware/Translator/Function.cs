using static Dcvoc.Translator.Operators;

namespace Dcvoc.Translator;

/// <summary>One method, property getter, or struct's constructor or operator, as a C function.</summary>
internal sealed class Function
{
    // Up to this many of Roslyn's operations, a body is about as short as the call to it.
    private const int InlineLimit = 48;

    // nanoFramework's mscorlib has no AggressiveInlining, so a comment that starts like this stands for it.
    private const string InlineRequest = "// Inline:";

    private readonly CodeText _code = new();
    private readonly Names _names;
    private readonly Problems _problems;
    private readonly ExpressionWriter _expressions;

    public Function(IMethodSymbol method, Declarations declarations, Problems problems)
    {
        _names = declarations.Names;
        _problems = problems;
        _expressions = new ExpressionWriter(declarations, _code);
        if (method.IsGenericMethod || method.IsOverride || method.IsAsync || method.RefKind != RefKind.None
            || declarations.Body(method) is not { } body)
        {
            throw new SubsetException(method, "A generic, overriding, async, extern or ref-returning method");
        }

        Loads = Design.IsPassedTo(method);
        bool makes = method.MethodKind == MethodKind.Constructor;
        string self = _names.Declare(method.ContainingType, "self", method.Locations[0]);
        IEnumerable<string> parameters = method.Parameters.Where(parameter => !Design.LeavesOut(parameter, _names))
            .Select(parameter => parameter.RefKind == RefKind.None
                ? _names.Declare(parameter.Type, _names.Variable(parameter), parameter.Locations[0])
                : throw new SubsetException(parameter, "A ref, in or out parameter"));
        parameters = method.IsStatic || makes ? parameters : parameters.Prepend(self);
        string head = $"{_names.Claim(method)}({string.Join(", ", parameters.DefaultIfEmpty("void"))})";
        Signature = _names.Declare(makes ? method.ContainingType : method.ReturnType, head, method.Locations[0]);
        Body = makes ? [self + ";", .. Contents(body), "return self;"] : Contents(body);
        IsInline = method.ContainingType.IsValueType
            || (body.Descendants().Count() <= InlineLimit && !body.Descendants().OfType<ILoopOperation>().Any())
            || Declarations.Member(method).GetLeadingTrivia()
                .Any(trivia => trivia.ToString().StartsWith(InlineRequest, StringComparison.Ordinal));
    }

    public string Signature { get; }

    public IReadOnlyList<string> Body { get; }

    public bool IsInline { get; }

    /// <summary>Whether it loads settings, which only a task does, so that it need not take room in the fast memory.</summary>
    public bool Loads { get; }

    public IReadOnlyDictionary<ISymbol, Location> Uses => _expressions.Uses;

    private static bool IsBound(IOperation? condition) => condition is IBinaryOperation test && test.OperatorKind switch
    {
        BinaryOperatorKind.ConditionalAnd => IsBound(test.LeftOperand) || IsBound(test.RightOperand),
        BinaryOperatorKind.LessThan or BinaryOperatorKind.LessThanOrEqual => true,
        BinaryOperatorKind.GreaterThan or BinaryOperatorKind.GreaterThanOrEqual => true,
        _ => false,
    };

    private List<string> Contents(IOperation body) =>
        Statements(body is IBlockOperation block ? block.Operations : [body]);

    private List<string> Statements(IEnumerable<IOperation> statements) => _code.Capture(() =>
    {
        foreach (IOperation statement in statements)
        {
            _code.CommentsOf(statement.Syntax);
            _problems.Attempt(() => Statement(statement));
        }
    });

    private void Statement(IOperation operation)
    {
        switch (operation)
        {
            case IBlockOperation:
                _code.Block(Contents(operation));
                break;
            case IVariableDeclarationGroupOperation group:
                Declare(group);
                break;
            case IExpressionStatementOperation statement:
                _expressions.Effect(statement.Operation);
                break;
            case IReturnOperation { Kind: OperationKind.Return } exit:
                _code.Line(exit.ReturnedValue is { } value ? $"return {Bare(_expressions.Value(value))};" : "return;");
                break;
            case IConditionalOperation choice:
                If(choice);
                break;
            case ISwitchOperation choice:
                Switch(choice);
                break;
            case IForLoopOperation loop:
                For(loop);
                break;
            case IBranchOperation { BranchKind: BranchKind.Break or BranchKind.Continue } jump:
                _code.Line(jump.BranchKind == BranchKind.Break ? "break;" : "continue;");
                break;
            case IEmptyOperation:
                break;
            default:
                throw SubsetException.Quoting(operation);
        }
    }

    private void Declare(IVariableDeclarationGroupOperation group)
    {
        foreach (IVariableDeclaratorOperation variable in group.Declarations.SelectMany(declaration => declaration.Declarators))
        {
            ILocalSymbol local = variable.Symbol;
            if (local.IsRef)
            {
                throw new SubsetException(local, "A ref local");
            }

            if (Design.LeavesOut(local, _names))
            {
                Design.RequireNoWord(variable);
            }
            else if (!local.IsConst)
            {
                // A constant is written out where it is used.
                string declared = _names.Declare(local.Type, _names.Variable(local), local.Locations[0]);
                IOperation? value = variable.GetVariableInitializer()?.Value;
                _code.Line($"{declared} = {(value is null ? "{0}" : Bare(_expressions.Value(value)))};");
            }
        }
    }

    private void If(IConditionalOperation choice)
    {
        _code.Line($"if ({Bare(_expressions.Value(choice.Condition))})");
        _code.Block(Contents(choice.WhenTrue));
        if (choice.WhenFalse is null)
        {
            return;
        }

        List<string> otherwise = Contents(choice.WhenFalse);
        bool IsIf(string line) => line.StartsWith("if (", StringComparison.Ordinal);
        if (choice.WhenFalse is IConditionalOperation && otherwise.Count(IsIf) == 1 && IsIf(otherwise[0]))
        {
            _code.Lines(["else " + otherwise[0], .. otherwise[1..]]);
        }
        else
        {
            _code.Line("else");
            _code.Block(otherwise);
        }
    }

    private void Switch(ISwitchOperation choice)
    {
        if (Primitive.Of(choice.Value).Promoted != Primitive.Int && Primitive.Of(choice.Value) != Primitive.UInt)
        {
            throw new SubsetException(choice, $"A switch on '{choice.Value.Type}'");
        }

        _code.Line($"switch ({Bare(_expressions.Value(choice.Value))})");
        _code.Block(_code.Capture(() =>
        {
            foreach (ISwitchCaseOperation section in choice.Cases)
            {
                List<string> labels = [.. section.Clauses.Select(Label)];
                List<string> body = section.Body is [IBlockOperation block] && choice.Locals.IsEmpty
                    ? Contents(block)
                    : Statements(section.Body);

                // A declaration cannot follow a label in C11, and braces would hide a variable from the later sections.
                if (choice.Locals.IsEmpty)
                {
                    _code.Lines(labels);
                    _code.Block(body);
                }
                else
                {
                    _code.Lines([.. labels[..^1], labels[^1] + ";"]);
                    _code.Indented(body);
                }
            }
        }));
    }

    private string Label(ICaseClauseOperation clause) => clause switch
    {
        ISingleValueCaseClauseOperation single => $"case {_expressions.Value(single.Value)}:",
        IDefaultCaseClauseOperation => "default:",
        _ => throw SubsetException.Quoting(clause),
    };

    private void For(IForLoopOperation loop)
    {
        if (!IsBound(loop.Condition) || loop.AtLoopBottom.IsEmpty)
        {
            throw new SubsetException(loop, "A loop without a counter and a bound");
        }

        string condition = "";
        List<string> start = _code.Capture(() => loop.Before.ToList().ForEach(Statement));
        List<string> beforeCondition = _code.Capture(() => condition = Bare(_expressions.Value(loop.Condition!)));
        List<string> steps = [.. loop.AtLoopBottom.SelectMany(step => _code.Capture(() => Statement(step)))];
        if (beforeCondition.Count > 0 || steps.Count > loop.AtLoopBottom.Length)
        {
            throw new SubsetException(loop, "A side effect nested in a loop's condition or step");
        }

        string rest = $"{condition}; {string.Join(", ", steps.Select(step => step.TrimEnd(';')))})";
        List<string> body = _code.Capture(() => _code.Block(Contents(loop.Body)));
        if (start.Count == 1)
        {
            _code.Lines([$"for ({start[0]} {rest}", .. body]);
        }
        else
        {
            _code.Block([.. start, $"for (; {rest}", .. body]);
        }
    }
}
