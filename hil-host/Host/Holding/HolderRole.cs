namespace Dcvoc.Host.Holding;

/// <summary>What a port's holder is doing with it. Any holder lets its guests stop the converter and read.</summary>
internal enum HolderRole
{
    /// <summary>It waits for a capture. Guests may change parameters.</summary>
    Watcher,

    /// <summary>It runs the converter. Guests may change parameters and use the scope.</summary>
    Driver,

    /// <summary>It measures. Guests may change nothing.</summary>
    Tester,
}
