using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.InteropServices;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Every field of an engine, found by reflection, so that a new one is compared without being listed anywhere.</summary>
internal static class EngineState
{
    private static readonly ParameterExpression s_engine = Expression.Parameter(typeof(Engine));
    private static readonly (string Path, Expression Value)[] s_fields = [.. Fields("engine", s_engine)];

    /// <summary>Mixes in every field outside the arrays, floats by their bits.</summary>
    public static Func<Engine, int, int> Scalars { get; } = Digest(type => !type.IsArray);

    public static Func<Engine, int, int> Arrays { get; } = Digest(type => type.IsArray);

    public static Func<Engine, bool> IsFinite { get; } = Expression.Lambda<Func<Engine, bool>>(
        s_fields.Where(field => field.Value.Type == typeof(float))
            .Select(Expression (field) => Expression.Call(typeof(float), nameof(float.IsFinite), null, field.Value))
            .Aggregate(Expression.AndAlso),
        s_engine).Compile();

    /// <summary>The same fields in the same order, for player.c.</summary>
    public static IEnumerable<string> ListInC =>
        s_fields.Select(item => $"{(item.Value.Type.IsArray ? "ARRAY" : "SCALAR")}({item.Path})");

    /// <summary>One-to-one in each argument, so a single wrong field always shows.</summary>
    public static int Mix(int digest, int word) => (int.RotateLeft(digest, 5) ^ word) * 16777619;

    public static int MixAll(int digest, ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            digest = Mix(digest, value);
        }

        return digest;
    }

    private static int MixArray<T>(int digest, T[] values) where T : struct => MixAll(digest, MemoryMarshal.AsBytes<T>(values));

    private static IEnumerable<(string, Expression)> Fields(string path, Expression owner) =>
        owner.Type.IsPrimitive || owner.Type.IsEnum || owner.Type.IsArray
            ? [(path, owner)]
            : owner.Type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .SelectMany(field => Fields($"{path}.{field.Name.TrimStart('<').Split('>')[0]}", Expression.Field(owner, field)));

    private static Func<Engine, int, int> Digest(Func<Type, bool> wanted)
    {
        ParameterExpression digest = Expression.Parameter(typeof(int));
        IEnumerable<Expression> steps = s_fields.Where(field => wanted(field.Value.Type))
            .Select(field => Expression.Assign(digest, Mixed(digest, field.Value)));
        return Expression.Lambda<Func<Engine, int, int>>(Expression.Block(steps), s_engine, digest).Compile();
    }

    private static MethodCallExpression Mixed(Expression digest, Expression value) =>
        value.Type.GetElementType() is { } element
            ? Expression.Call(typeof(EngineState), nameof(MixArray), [element], digest, value)
            : Expression.Call(typeof(EngineState), nameof(Mix), null, digest, AsWord(value));

    private static Expression AsWord(Expression value) =>
        value.Type == typeof(float) ? Expression.Call(typeof(BitConverter), nameof(BitConverter.SingleToInt32Bits), null, value)
        : value.Type == typeof(bool) ? Expression.Condition(value, Expression.Constant(1), Expression.Constant(0))
        : Expression.Convert(value, typeof(int));
}
