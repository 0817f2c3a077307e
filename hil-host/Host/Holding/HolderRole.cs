namespace Dcvoc.Host.Holding;

/// <summary>What a port's holder is doing with it. Any holder lets its guests stop the converter and read.</summary>
internal enum HolderRole : byte
{
    /// <summary>It waits for a capture. Guests may change parameters, and the converter runs on when it ends.</summary>
    Watcher,

    /// <summary>It runs the converter, and stops it at its end. Guests may change parameters and use the scope.</summary>
    Driver,

    /// <summary>It measures, and stops the converter at its end. Guests may change nothing.</summary>
    Tester,
}
