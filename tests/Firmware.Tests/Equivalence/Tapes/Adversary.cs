using System.Numerics;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>Tapes of the worst that an ADC and a host can do: any allowed parameters, samples, plant or request.</summary>
internal sealed class Adversary(TapedDevice device, Random random)
{
    private readonly short[] _adc = new short[Adc.Inputs];
    private ParameterSet _set = new();

    private Stepper Stepper => device.Engine.Core.Stepper;

    private SettingsBank Settings => device.Engine.Settings;

    private double Turn => Math.Tau * _set.Number(Parameters.NominalHz) * _set.StepS;

    /// <summary>
    /// Each run arms on new parameters, and every second one has the scope and the analyser on. The seed picks the law
    /// and the number type as it does for <see cref="ClosedLoop"/>.
    /// </summary>
    public static Tape Record(Mode mode, int seed, int runs)
    {
        using var device = new TapedDevice($"adversary, {mode}, seed {seed}");
        var adversary = new Adversary(device, new Random(seed));
        adversary._set.Set(Parameters.Numeric, seed % 2 * Parameter.Scale);
        adversary._set.Set(Parameters.Law, seed % ClosedLoop.Variants / 2 * Parameter.Scale);
        for (int run = 0; run < runs; run++)
        {
            Action<bool> attack = mode == Mode.Power ? adversary.Power : adversary.Stream;
            attack(run % 2 == 1);
            adversary.Babble();
        }

        return device.Finish();
    }

    private void Power(bool instruments)
    {
        _set = _set.Redrawn(random, parameter => parameter != Parameters.Law && parameter != Parameters.Numeric);

        // No hostile wave obeys an inductor. The check runs all the same, and only its trip is off.
        _set.Set(Parameters.SensorCheck, 0);
        _set.Set(Parameters.DriversUnplugged, 0);

        // Such waves soon pass for an overvoltage or an island, so most runs go without those trips.
        _set.Set(Parameters.GridTrips, random.Pick(0, 0, 0, Parameter.Scale));
        device.Start(Mode.Power, _set);
        Synchronise();
        for (int steps = 0; steps < 8000 && Stepper.Unit.Converter.Switching;)
        {
            Meddle(instruments);
            steps += Attack(1 + random.Next(1 << random.Next(11)));
        }

        switch (random.Next(3))
        {
            case 0:
                device.Engine.Halt(random.Pick(Trip.FaultInput, Trip.Overrun, Trip.SamplesLost));
                break;
            case 1:
                _set.Set(Parameters.LinkTimeout, Parameters.LinkTimeout.Min);
                device.Configure(_set);
                device.Silent = true;
                Attack(Settings.LinkTimeoutSteps + 1);
                break;
        }

        Noise(100, random.Next(1 << Adc.Count));
        Noise(200, ~0);
        Probe();
        device.Link.Open(Mode.Lockstep, 0);
    }

    /// <summary>The bridge open-loop at any voltage and frequency, and then any counts through any wiring.</summary>
    private void Probe()
    {
        device.Link.Clear();
        device.Link.Request(Message.Probe, request =>
        {
            request.PutInt(random.Pick(1, Ints.Unit));
            request.PutInt(random.AnyWord());
        });
        device.Link.Arm(Mode.Power);
        Array.Clear(_adc);
        _adc[Adc.Dc] = Ints.Saturate(random.Pick(Settings.Sensors.DcMinCounts, Settings.Sensors.DcMaxCounts));
        Noise(random.Pick(1, 1, Settings.Converter.ClosingSteps + 600), 0);
        device.Link.Stop();
        device.Configure(RandomParameters.Rewired(random));
        Noise(200, ~0);
    }

    /// <summary>A clean grid, on sensors with offsets, until the gates come on.</summary>
    private void Synchronise()
    {
        double unit = 32768 / _set.Number(Parameters.VoltageScale);
        Complex offset = Complex.FromPolarCoordinates(random.Pick(0, 0.05, 0.14), Math.Tau * random.NextDouble());
        for (double angle = Math.Tau * random.NextDouble(); device.Engine.State == ConverterState.Synchronising; angle += Turn)
        {
            HostileWave.Put(_adc, Adc.Ua, unit * (Complex.FromPolarCoordinates(1, angle) + offset), short.MaxValue);
            HostileWave.Put(
                _adc, Adc.Ia, offset * 32768 / _set.Number(Parameters.CurrentScale), Settings.Sensors.OvercurrentCounts);
            _adc[Adc.Dc] = (short)Settings.Sensors.DcMinCounts;
            device.Step(_adc);
        }
    }

    private int Attack(int steps)
    {
        var voltage = new HostileWave(random, Turn, 32768 / _set.Number(Parameters.VoltageScale));
        var current = new HostileWave(random, Turn, 32768 / _set.Number(Parameters.CurrentScale));
        int largestCurrent = Math.Min(Settings.Sensors.OvercurrentCounts, short.MaxValue);
        _adc[Adc.Dc] = Ints.Saturate(random.Pick(Settings.Sensors.DcMinCounts, Settings.Sensors.DcMaxCounts));
        for (int step = 0; step < steps; step++)
        {
            voltage.Next(_adc, Adc.Ua, short.MaxValue - 1, Seen(Signal.Ud, Signal.Uq));
            current.Next(_adc, Adc.Ia, largestCurrent, Seen(Signal.Id, Signal.Iq));
            device.Step(_adc);
        }

        return steps;
    }

    private Complex Seen(Signal d, Signal q) => new(Stepper.Unit.Read(d), Stepper.Unit.Read(q));

    /// <summary>Any counts at all, on the channels in the mask. After the trip the step goes on with its gates off.</summary>
    private void Noise(int steps, int mask)
    {
        for (int step = 0, hold = 1 << random.Next(8); step < steps; step++)
        {
            for (int channel = 0; channel < Adc.Inputs && step % hold == 0; channel++)
            {
                _adc[channel] = (mask & (1 << channel)) != 0 ? random.Count() : _adc[channel];
            }

            device.Step(_adc);
        }
    }

    /// <summary>A real circuit until the gates come on, and then words that describe none.</summary>
    private void Stream(bool instruments)
    {
        Scenario scenario = Scenario.Parse("").With(
            $"control.law={Parameters.Law.Format(_set.Get(Parameters.Law))}",
            $"control.numeric={Parameters.Numeric.Format(_set.Get(Parameters.Numeric))}",
            "protection.sensor_check=false",
            $"control.sample_rate_hz={random.Pick(5000, 10000)}");
        _set = scenario.Control;
        int[] circuit = new Circuit(scenario, scenario.Line).ToWords();
        device.Start(Mode.Stream, _set);
        device.Link.LoadPlant(circuit);
        while (device.Engine.State == ConverterState.Synchronising)
        {
            Send(index => (short)(Ints.ShortUnit * Math.Cos((index / 2 * Turn) - (index % 2 * Math.PI / 2))));
        }

        for (int change = 0; change < 60; change++)
        {
            int[] words = [.. circuit.Select(word => random.Next(60) <= change ? random.AnyWord() : word)];
            if (change < 45)
            {
                // Sensors that see little keep the converter switching.
                words[PlantWord.VoltageSensor] = circuit[PlantWord.VoltageSensor] / 128;
                words[PlantWord.CurrentSensor] = 0;
                words[PlantWord.DcCounts] = Settings.Sensors.DcMinCounts;
            }

            device.Link.LoadPlant(words);
            Meddle(instruments);
            Send(_ => random.Count());
        }
    }

    private void Send(Func<int, short> value)
    {
        int first = Stepper.Queue.Received;
        device.Exchange(first, [.. Enumerable.Range(2 * first, 2 * Protocol.MaxRowsPerReply).Select(value)]);
    }

    /// <summary>What a host may do to a running converter. The protection's settings stay, so that it keeps running.</summary>
    private void Meddle(bool instruments)
    {
        device.Engine.ReportTiming(random.Next());
        int share = random.Pick(0, 1, 8);
        _set = _set.Redrawn(random, parameter =>
            parameter.Live && !parameter.Key.StartsWith("protection.", StringComparison.Ordinal) && random.Next(8) < share);
        device.Configure(_set);
        if (!instruments || random.Next(4) != 0)
        {
            return;
        }

        device.ReadInstruments();
        device.Link.Request(Message.ScopeArm, request =>
        {
            // Half of the time, the signal that costs most is on every channel.
            for (int channel = 0, same = random.Next(2); channel < Scope.Channels; channel++)
            {
                request.PutByte(same == 1 ? (int)Signal.Q : random.Next(Enum.GetValues<Signal>().Length));
            }

            request.PutByte(random.Next(Enum.GetValues<ScopeTrigger>().Length));
            request.PutShort(random.Count());
            request.PutShort(random.Next(Scope.Depth));
            request.PutShort(random.Pick(1, 1, 3));
        });
        device.Link.Request(Message.AnalyserStart, request =>
        {
            request.PutByte(1 + random.Next((int)(device.Engine.Mode == Mode.Stream ? Injection.SourceQ : Injection.CurrentQ)));
            request.PutInt(random.AnyWord());
            request.PutInt(Analyser.MaxAmplitude);
            request.PutInt(random.Next(10));
            request.PutInt(1 + random.Next(2000));
        });
    }

    /// <summary>Bytes that are no frame, and sound frames with any payload.</summary>
    private void Babble()
    {
        byte[] bytes = new byte[random.Next(2000)];
        random.NextBytes(bytes);
        device.Write(bytes, bytes.Length);
        for (int count = 0; count < 100; count++)
        {
            Frame request = device.Link.Channel.Begin((Message)random.Next((int)Message.Stop, (int)Message.AnalyserRead + 2));
            int length = random.Pick(0, 2, 8, 9, 13, 17, 18, 32, 36, 4 * PlantWord.Count, random.Next(1000));
            for (; length > 0; length--)
            {
                request.PutByte(random.Pick(0, 0, 1, 0x7F, 0x80, 0xFF, random.Next(256)));
            }

            device.Link.Channel.Exchange();
        }

        device.Link.Open(Mode.Power, 0);
    }
}
