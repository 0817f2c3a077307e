namespace Dcvoc.Fuzz;

/// <summary>
/// Something to fuzz. A class named XyzTarget that implements this is the target "xyz"; nothing else registers it.
/// </summary>
internal interface IFuzzTarget
{
    /// <summary>The assembly whose coverage guides the fuzzer.</summary>
    string Assembly { get; }

    /// <summary>Small valid inputs to start from.</summary>
    IEnumerable<byte[]> Seeds();

    /// <summary>Takes one input. An exception that escapes is a finding.</summary>
    void Run(byte[] input);
}
