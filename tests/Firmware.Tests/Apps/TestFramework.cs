namespace nanoFramework.TestFramework;

// As much of nanoFramework's test API as firmware/Apps/Tests uses, on xunit.
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TestClassAttribute : Attribute;

[AttributeUsage(AttributeTargets.Method)]
internal sealed class TestMethodAttribute(
    [System.Runtime.CompilerServices.CallerFilePath] string? file = null,
    [System.Runtime.CompilerServices.CallerLineNumber] int line = -1) : FactAttribute(file, line);

internal static class Assert
{
    public static void AreEqual(int expected, int actual) => Xunit.Assert.Equal(expected, actual);

    public static void AreEqual(string expected, string actual) => Xunit.Assert.Equal(expected, actual);

    public static void IsTrue(bool condition) => Xunit.Assert.True(condition);
}
