namespace Dcvoc.Firmware.Tests.Translator;

/// <summary>A method of two arguments, a and b, that returns a value.</summary>
internal sealed record OperatorCase(string Result, string A, string B, string Body)
{
    public string Name => $"({A} a, {B} b) {Body}";
}

/// <summary>Every operator, conversion and statement of the subset, and every way in which their order could be lost.</summary>
internal static class OperatorCases
{
    private static readonly string[] Integers = ["byte", "short", "ushort", "int", "uint", "long"];
    private static readonly string[] Comparisons = ["==", "!=", "<", "<=", ">", ">="];

    private static readonly string[] Expressions =
    [
        "(int)(((long)a * b) >> 32)", "(int)(((long)a * -77) >> 20)", "(int)(((long)(uint)a * (uint)b) >> 31)",
        "(int)(((long)a * -77) >> 32)", "(int)(((long)(short)a * (byte)b) >> 32)", "(int)(((long)a * (uint)b) >> 32)",
        "(int)((a * 3000000000L) >> 32)", "(int)(((long)Stir(a) * Stir(b)) >> 32)",
        "a / 7 + a % 7", "a % -3", "a / int.MinValue", "(a << 33) ^ (b >> -1)", "(int)((long)a << 65)", "- -a - -1",
        "a + 1 > a ? 1 : 0", "a * 2 / 2", "a - (b - 3) * (a | b & 5)", "unchecked(a + (int)0x80000000)", "a + Tables.Scaled",
        "(int)(a * Tables.Third)", "(int)(a > b ? 1.5f : -2.5f)", "Tables.Pick(Tables.Shorts, a) + Tables.Last",
        "(int)(Bits)a", "(int)((Bits)a | (Bits)b & ~Bits.Two)", "(int)((Bits)a + (byte)b)", "(Bits)a - (Bits)b",
        "(int)((Mode)a + b)",
        "(Mode)a < Mode.Start ? 1 : (Bits)b == Bits.High ? 2 : 3", "(int)Right.State + _left.Twice + _empty.Seven()",
        "_left.register ? (int)(_real.Value * a) : 0",
        "Stir(a) - Stir(b)", "Log - Stir(a)", "Stir(a) - Log", "Log + Relay(a) * Log", "Ticket * 3 - Ticket + Log",
        "Mix(Stir(a), Log, Stir(b))", "Mix(z: Stir(a), y: Log, x: Stir(b))", "Mix(Log, Stir(Stir(a) + Stir(b)))",
        "Mix(_left.Twice, _left.Add(a), _left.Twice)", "Choose(a).Add(Stir(b))", "Choose(a).Value + Choose(b).Add(Log)",
        "Odd(a) && Odd(b) ? Log : -Log", "Odd(a) || Stir(b) > Stir(a) ? Log : 1", "Odd(a) && Log < Stir(b) ? 1 : 2",
        "Odd(a) & Odd(b) | Odd(3) ? 1 : 2", "Log + (Odd(a) ? Stir(a) - Stir(b) : Log++)", "a + (a = b) + a", "a++ + a++ * --a",
        "Mix(a, a += b, a)", "a = b = Stir(a)", "Log += Stir(a)", "Log -= Log++", "a <<= a++",
        "_data[0] + Fill(_data, a) + _data[0]",
        "_data[_n] = Advance()", "_data[Advance()] += Advance()", "_data[Advance()]++", "--_data[Stir(a) & 3]",
        "_data[a++ & 3] = a", "_data[a & 3] = a = b", "Buffer(a)[Log & 3] += Stir(b)", "Buffer(a)[Stir(b) & 3]",
        "Choose(a).Value *= 3", "Choose(a).Value = Log", "Choose(a).Data[Advance()] = Stir(b)", "_bytes[_n] += (byte)a",
        "_bytes[Advance()]--", "(int)(Total += a)", "(a < b ? _left : Right).Add(a)", "(a < b ? _data : _left.Data)[1] = b",
        "Ints.Saturate(a) + Ints.Saturate(Stir(b)) * Log", "new Pair(Stir(a), Stir(b)).Fold", "new Pair(y: Log, x: Stir(a)).Fold",
        "(new Pair(a, b) * new Pair(b, 3).Swapped - a * -new Pair(1, b)).Fold", "(_pair - Turn(a)).Fold", "(Turn(a) * _pair).Y",
        "(Turn(a) - Turn(b)).Fold", "_pair.X + Turn(a).X", "Turn(a).Shift(Turn(b).X).Fold", "(Log * Turn(b)).Fold",
        "(_pair -= Turn(a)).Fold", "(Choose(a).Both -= Turn(b)).X", "(Odd(a) ? Turn(b) : _pair).Swapped.Fold",
    ];

    private static readonly string[] Statements =
    [
        "for (int i = 0; i < 9; i++) { if (i == (a & 7)) continue; if (i == (b & 15)) break; Stir(i); }",
        "for (int i = 0, j = 9; i < j && a != 0; i += 2, j--) a = a * i + j;",
        "int i; for (i = 3; i >= 0; --i) { } a += i;",
        "if (Odd(a)) a++; else if (Stir(a) < Stir(b)) a--; else if (b < 0) a = 0; else return 5;",
        "switch (a & 3) { case 0: case 2: int x = b; a = x; break; default: x = 4; a += x; break; case 1: return b; }",
        "switch ((Mode)(a % 8)) { case Mode.Run: { a = 1; break; } case Mode.Start: if (b > 0) break; a = 2; break; }",
        "for (int i = 0; i < 4; i++) { switch (Stir(a) & 1) { case 0: continue; default: break; } a++; }",
        "Fixed.Cell c = _left; c.Add((c = Right).Value + a); c.Set((Mode)b); a = (int)c.State;",
        "int[] d = _data; d[0] = (d = _left.Data)[1] + a;",
        "int n = 0; _bytes[n++] = (byte)a; _bytes[n++] = (byte)b; a = n;",
        "Bits f = (Bits)a; f |= Bits.One; f &= ~Bits.Two; f++; a = (int)f; _modes[b & 1] = (Mode)a; a += (int)_modes[0];",
        "unchecked { int self = a, signed = b, t1_ = Stir(a) + Stir(b), Cases = 2; a = self * signed + t1_ + Cases; }",
        "const int k = 3; const double half = 0.5; a = a * k + (int)(half * 8);",
        "Pair p = _pair, q; q = p; p *= Turn(a); q -= p - (p = Turn(b)); a = (p * q).Fold;",
        "_ = Stir(a); bool p = a < b; p &= Odd(a); p ^= true; a = p ? 1 : 0;",
    ];

    public static IReadOnlyList<OperatorCase> All { get; } =
    [
        .. Integers.SelectMany(OfInteger),
        .. OfFloat(),
        new("int", "int", "int", "return a / -1;"),
        .. Split("& | ^ && || == !=").Select(sign => new OperatorCase("bool", "bool", "bool", $"return !a {sign} b;")),
        .. Expressions.Select(text => new OperatorCase("int", "int", "int", $"return Sum({text});")),
        .. Statements.Select(text => new OperatorCase("int", "int", "int", $"{text} return Sum(a);")),
    ];

    public static string Source()
    {
        using var reader = new StreamReader(typeof(OperatorCases).Assembly.GetManifestResourceStream("Behaviour")!);
        IEnumerable<string> methods = All.Select((it, i) => $"public {it.Result} Case{i}({it.A} a, {it.B} b) {{ {it.Body} }}");
        return $"{reader.ReadToEnd()}\nsealed partial class Cases\n{{\n{string.Join('\n', methods)}\n}}";
    }

    private static string[] Split(string signs) => signs.Split(' ');

    private static IEnumerable<OperatorCase> OfInteger(string type)
    {
        foreach (string sign in Split(type == "long" ? "+ - * & | ^ << >>" : "+ - * / % & | ^ << >>"))
        {
            string right = sign is "<<" or ">>" ? "int" : type;
            yield return new("long", type, right, $"return a {sign} b;");
            yield return new(type, type, right, $"a {sign}= b; return a;");
        }

        foreach (string text in Split("-a +a ~a ++a --a a++-a a---a"))
        {
            yield return new("long", type, type, $"return {text};");
        }

        foreach (string sign in Comparisons)
        {
            yield return new("bool", type, type, $"return a {sign} b;");
        }

        foreach (string other in Integers.Where(other => other != type))
        {
            yield return new("long", type, type, $"return ({other})a;");
            yield return new("long", type, other, "return a < b ? a * b : a - b;");
        }

        if (type != "long")
        {
            yield return new("float", type, type, "return a;");
        }
    }

    private static IEnumerable<OperatorCase> OfFloat() =>
    [
        .. Split("a+b a-b a*b a+=b a-=b a*=b -a +a ++a a-- a*b+a a*0.1f-1e-40f a+b-a a<b?a:b a<b?1f:-0f a*float.PositiveInfinity")
            .Select(text => new OperatorCase("float", "float", "float", $"return {text};")),
        .. Comparisons.Select(sign => new OperatorCase("bool", "float", "float", $"return a {sign} b;")),
        .. Comparisons.Select(sign => new OperatorCase("bool", "float", "float", $"return !(a {sign} b);")),
        new("int", "float", "float", "return (int)a;"),
        new("uint", "float", "float", "return (uint)a;"),
        new("float", "float", "int", "a *= b; return a + Tables.Reals[b & 3];"),
        new("float", "float", "float", "if (a < b) { return 2f; } return 3f;"),
        new("float", "float", "int", "return b < 0 ? a * 0.3f : a * 0.7f;"),
    ];
}
