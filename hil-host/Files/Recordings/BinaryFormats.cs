using System.Text;

namespace Dcvoc.Files.Recordings;

/// <summary>The binary formats that labs have and dcvoc does not read, each with the way to export it.</summary>
internal static class BinaryFormats
{
    private const string Scope = "Save the waveform as CSV on the scope, or in its maker's viewer.";
    private const string Pandas = "In Python, load it into a pandas DataFrame and call to_csv.";
    private const string Spreadsheet = "Save it as .xlsx or CSV.";
    private const string Matlab = "In MATLAB, load it and save the time and the voltages as plain arrays, with save -v7.";

    // A mark is text near the file's start, at this offset or, for -1, at any.
    private static readonly (string Name, string Extensions, string Mark, int Offset, string Cure)[] Known =
    [
        ("a MATLAB 7.3 file, which is HDF5", "", "MATLAB 7.3", 0, Matlab),
        ("an HDF5 file", ".h5 .hdf5 .hdf", "\u0089HDF", 0, "Read it with h5py or MATLAB's h5read, and write CSV."),
        ("an NI TDMS file", ".tdms .tdms_index", "TDSm", 0, "Write it as .lvm in LabVIEW, or open it with NI's Excel add-in."),
        ("a LeCroy trace", ".trc", "WAVEDESC", -1, "Save it on the scope in the Excel or ASCII format, with time and amplitude."),
        ("a Tektronix waveform", "", ":WFM#", 2, Scope),
        ("a Tektronix waveform", ".isf .tss", ":WFMP", 0, Scope),
        ("a Keysight binary waveform", "", "AG10", 0, Scope),
        ("a Rigol binary waveform", "", "RG0", 0, Scope),
        ("a Yokogawa waveform", ".wdf .wvf", "%WDF", 0, "Save it as ASCII on the instrument, or as CSV in Xviewer."),
        ("an ASAM MDF file", ".mf4 .mdf", "MDF     ", 0, "Export it as CSV or .mat, from ControlDesk or with asammdf."),
        ("a NumPy file", ".npy .npz", "\u0093NUMPY", 0, "In Python, write it with numpy.savetxt or scipy.io.savemat."),
        ("a Parquet file", ".parquet", "PAR1", 0, Pandas),
        ("an Arrow or Feather file", ".feather .arrow", "ARROW1", 0, Pandas),
        ("an SQLite database", ".sqlite .db", "SQLite format", 0, "Export the table with sqlite3 -csv -header."),
        ("a WAV file", ".wav", "WAVEfmt", 8, "Read it with scipy.io.wavfile or MATLAB's audioread, and write CSV."),
        ("a picture or a document", ".png .jpg .jpeg .bmp .pdf", "%PDF", 0, "Save the samples themselves, as CSV."),
        ("a MATLAB level 4 file, or a damaged one", ".mat", "", 0, Matlab),
        ("a MATLAB figure or Simulink session", ".fig .mldatx .slx", "", 0, Matlab),
        ("a scope's own waveform (Tektronix, Rigol, Siglent or another)", ".wfm .bin", "", 0, Scope),
        ("a PicoScope file", ".psdata", "", 0, "Save it as CSV in PicoScope."),
        ("a Hioki recording", ".mem .rec", "", 0, "Save it as text on the recorder, or as CSV in Wave Viewer."),
        ("a Dewesoft recording", ".dxd .dxz .d7d .d7z", "", 0, "Export it as COMTRADE or CSV in Dewesoft."),
        ("a PQDIF file", ".pqd .pqdif", "", 0, "Export the event as COMTRADE or CSV in the meter's software."),
        ("PSCAD's binary output", ".psout", "", 0, "Run the case again with the channels saved as .out files."),
        ("ATP's binary output", ".pl4", "", 0, "Export it as COMTRADE or .mat, with GTPPLOT or PlotXY."),
        ("a SPICE raw file", ".raw", "", 0, "Export the data as text in LTspice, or with wrdata in ngspice."),
        ("a PSIM result", ".smv", "", 0, "Save it as CSV in Simview."),
        ("a Python pickle", ".pkl .pickle", "", 0, Pandas),
        ("an old or binary Excel workbook", ".xls .xlsb", "", 0, Spreadsheet),
        ("an OpenDocument or Numbers spreadsheet", ".ods .numbers", "", 0, Spreadsheet),
        ("an Excel workbook that is damaged or has a password", ".xlsx .xlsm", "", 0, "Save it again, with no password."),
        ("an archive", ".zip .gz .7z .rar .xz .bz2 .zst .tar", "", 0, "Unpack it."),
    ];

    /// <summary>Refuses a binary file by its mark or else its extension. Text passes, whatever its name.</summary>
    public static void Refuse(string path, ReadOnlySpan<byte> head)
    {
        string text = Encoding.Latin1.GetString(head), extension = Path.GetExtension(path).ToLowerInvariant();

        // LTspice's header is UTF-16, and the samples follow it.
        if (!TextEncoding.Detect(head, Encoding.Latin1).GetString(head).TrimEnd('\0').Any(c => c < '\t')
            && !text.StartsWith("%PDF", StringComparison.Ordinal))
        {
            return;
        }

        var format = Known.Where(f => f.Mark.Length > 0 && text.IndexOf(f.Mark, StringComparison.Ordinal) is var at and >= 0
                && (at == f.Offset || (f.Offset < 0 && at < 32)))
            .Concat(Known.Where(f => extension.Length > 0 && f.Extensions.Split(' ').Contains(extension))).FirstOrDefault();
        if (format.Name is not null)
        {
            throw new InputException($"{path}: this is {format.Name}, which dcvoc does not read. {format.Cure}");
        }
    }
}
