using System.Runtime.InteropServices;
using Dcvoc.Firmware.Tests.Native;

namespace Dcvoc.Interop;

/// <summary>The interop assembly's face on .NET, so that the application's own adapter drives the simulated board.</summary>
internal static class NativeBoard
{
    public static int Start(int fingerprint, int[] pins) => board_start(fingerprint, pins, pins.Length);

    public static int Mode() => board_mode();

    public static int State() => board_state();

    public static int TakeRequest(byte[] target) => board_take_request(target, target.Length) is >= 0 and int length
        ? length
        : throw new ArgumentOutOfRangeException(nameof(target));

    public static void SendReply(byte[] frame, int length) =>
        ArgumentOutOfRangeException.ThrowIfZero(board_send_reply(frame, frame.Length, length));

    public static void Configure(int[] words) => ArgumentOutOfRangeException.ThrowIfZero(board_configure(words, words.Length));

    public static void OpenSession() => board_open_session();

    public static void Open(int mode, int rowEvery) => ArgumentOutOfRangeException.ThrowIfZero(board_open(mode, rowEvery));

    public static bool Arm() => board_arm() != 0;

    [DllImport(Simulator.Name)]
    private static extern int board_start(int fingerprint, int[] gpio, int count);

    [DllImport(Simulator.Name)]
    private static extern int board_mode();

    [DllImport(Simulator.Name)]
    private static extern int board_state();

    [DllImport(Simulator.Name)]
    private static extern int board_take_request([Out] byte[] target, int capacity);

    [DllImport(Simulator.Name)]
    private static extern byte board_send_reply(byte[] frame, int capacity, int length);

    [DllImport(Simulator.Name)]
    private static extern byte board_configure(int[] words, int count);

    [DllImport(Simulator.Name)]
    private static extern void board_open_session();

    [DllImport(Simulator.Name)]
    private static extern byte board_open(int mode, int rowEvery);

    [DllImport(Simulator.Name)]
    private static extern byte board_arm();
}
