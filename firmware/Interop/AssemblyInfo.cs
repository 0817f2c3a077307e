using System.Reflection;

[assembly: AssemblyVersion("1.0.0.0")]

// The same as in dcvoc_interop.cpp.
[assembly: AssemblyNativeVersion("1.0.0.0")]
