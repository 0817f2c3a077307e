using System.Numerics;
using System.Runtime.InteropServices;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Firmware.Tests.Native;

/// <summary>The native library and the real supervisor, on the simulator's plant. The host reaches it as a port.</summary>
internal sealed class SimulatedBoard : IPort
{
    public const long Microsecond = 80;
    public const long Never = long.MaxValue;

    private static readonly ConverterFlags Running = new((int)ConverterState.Running);

    private readonly short[] _adc = new short[Adc.Inputs];
    private Device _supervisor = null!;
    private Complex _turn;

    public SimulatedBoard(params string[] settings)
    {
        Simulator.PowerOn();
        StartApplication();
        BuildPlant(Scenario.Parse(""));
        Link = new DeviceLink(this);
        Configure(settings);
    }

    public DeviceLink Link { get; }

    public string Name => "the simulated board";

    public bool SupervisorRuns { get; set; } = true;

    /// <summary>Whether the host keeps the link from timing out while the board runs.</summary>
    public bool HostPolls { get; set; } = true;

    public Complex Source { get; set; } = 1;

    public PowerStage Plant { get; private set; } = null!;

    public long Period => 2 * this["peak"];

    public Trip Trip => Link.Status().Flags.Trip;

    /// <summary>A variable of simulated_hardware.c.</summary>
    public long this[string name]
    {
        get => Marshal.ReadInt64(Simulator.Variable(name));
        set => Marshal.WriteInt64(Simulator.Variable(name), value);
    }

    public static int Fingerprint => (int)Marshal.ReadInt64(Simulator.Variable("fingerprint"));

    public static int[] Compares(string name = "compares") =>
        [.. Enumerable.Range(0, 3).Select(leg => Marshal.ReadInt32(Simulator.Variable(name), 4 * leg))];

    public void StartApplication() =>
        _supervisor = new Device(new NativeEngine(Fingerprint, Wiring.All()), Board.Native, new MemorySlots());

    public void Configure(params string[] settings)
    {
        Scenario scenario = Scenario.Parse("").With(settings);
        Link.SetParameters(scenario.Control);
        BuildPlant(scenario);
    }

    /// <summary>Arms for real power, and runs until the converter carries its load.</summary>
    public SimulatedBoard Started()
    {
        Link.Arm(Mode.Power);
        Run(0.6);
        Assert.Equal(ConverterState.Running, Link.Status().Flags.State);
        return this;
    }

    public void Run(double seconds)
    {
        long end = this["now"] + (long)(seconds * 1e6 * Microsecond);
        for (int periods = 1; this["now"] < end; periods++)
        {
            RunPeriod();
            if (periods % 200 == 0 && HostPolls)
            {
                Link.Status();
            }
        }
    }

    /// <summary>Runs to the tick before the carrier's next zero. If watched, returns every gate that was seen on.</summary>
    public int RunPeriod(bool watched = false)
    {
        (this["watching"], this["gates_seen"]) = (watched ? 1 : 0, 0);
        Simulator.RunUntil(this["now"] + 1);
        Simulator.RunUntil(this["zero_at"] + Period - 1);

        int[] compares = Compares();
        Drive drive = this["modulating"] != 0 ? new Drive(compares[0], compares[1], compares[2], Running) : default;
        Source *= _turn;
        Plant.Advance(drive, drive, Source);
        Plant.Convert(_adc);
        if (this["contactor"] == 0)
        {
            Array.Clear(_adc, 0, Adc.Dc);
        }

        Marshal.Copy(_adc, 0, Simulator.Variable("adc"), Adc.Inputs);
        Simulator.ServeLink();
        if (SupervisorRuns)
        {
            _supervisor.Poll();
        }

        return (int)this["gates_seen"];
    }

    public int Read(byte[] buffer, int timeoutMs)
    {
        int count = Simulator.Receive(buffer, buffer.Length);
        for (int periods = 0; count == 0 && periods < 10 * timeoutMs; periods++)
        {
            RunPeriod();
            count = Simulator.Receive(buffer, buffer.Length);
        }

        return count;
    }

    public void Write(byte[] buffer, int count) => Simulator.Send(buffer, count);

    public void Dispose() => Assert.Equal(0, this["misuses"]);

    private void BuildPlant(Scenario scenario)
    {
        Plant = new PowerStage(new Circuit(scenario, scenario.Line), Source);
        _turn = Complex.FromPolarCoordinates(1, Math.Tau * scenario[Parameters.NominalHz] * scenario.Control.StepS);
    }
}
