using Dcvoc.Files;

namespace Dcvoc.Host.Reports;

/// <summary>The <c>summary.json</c> that a command leaves beside its report.</summary>
internal static class SummaryFile
{
    public static void Save(string folder, object summary) =>
        AtomicFile.WriteText(Path.Combine(folder, "summary.json"), Names.ToJson(summary)!.ToJsonString(Names.Json) + "\n");
}
