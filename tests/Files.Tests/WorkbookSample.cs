using System.Globalization;
using System.IO.Compression;
using System.Security;

namespace Dcvoc.Files.Tests;

/// <summary>
/// Writes the least .xlsx that a spreadsheet opens. A cell that reads as a number, or a percentage, is stored as one. One that
/// ends in @2 has the format of a whole number, and in @3 that of a time of day. XFD is a blank with a style, in the last column.
/// </summary>
internal static class WorkbookSample
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static byte[] Of(params (string Name, IEnumerable<string[]> Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Part(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry($"xl/{name}", CompressionLevel.Fastest).Open());
                writer.Write(xml);
            }

            string Each(Func<string, int, string> xml) => string.Concat(sheets.Select((sheet, i) => xml(sheet.Name, i + 1)));
            Part("workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>"
                + Each((name, n) => $"<sheet name='{name}' sheetId='{n}' r:id='r{n}'/>") + "</sheets></workbook>");
            Part("_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + Each((_, n) => $"<Relationship Id='r{n}' Type='{Relations}/worksheet' Target='worksheets/sheet{n}.xml'/>")
                + "</Relationships>");
            Part("styles.xml", $"<styleSheet xmlns='{Main}'><cellXfs><xf numFmtId='0'/>"
                + "<xf numFmtId='9' applyNumberFormat='1'/><xf numFmtId='1' applyNumberFormat='1'/>"
                + "<xf numFmtId='21' applyNumberFormat='1'/></cellXfs></styleSheet>");
            foreach ((int i, (_, IEnumerable<string[]> rows)) in sheets.Index())
            {
                Part($"worksheets/sheet{i + 1}.xml", $"<worksheet xmlns='{Main}'><sheetData>"
                    + string.Concat(rows.Select((row, n) => $"<row>{string.Concat(row.Select(text => Cell(text, n)))}</row>"))
                    + "</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(string text, int row) => text == "XFD" ? $"<c r='XFD{row + 1}' s='1'/>"
        : text.Split('@') is [var number, var style] ? $"<c s='{style}'><v>{number}</v></c>"
        : !double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || value > 1e15
            ? $"<c t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>"
            : text.EndsWith('%') ? $"<c s='1'><v>{value / 100}</v></c>" : $"<c><v>{value}</v></c>";
}
