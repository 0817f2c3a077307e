using System.Numerics;
using Dcvoc.Host.Network;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Network;

/// <summary>Each element is absent, ideal or ordinary at random, so that every kind of node meets every other.</summary>
public class RandomNetworkTests
{
    /// <summary>With no source and every bridge shorted, resistors can only take energy, and so can an opening pole.</summary>
    [Fact]
    public void No_network_makes_energy()
    {
        var random = new Random(11);
        for (int round = 0; round < 25; round++)
        {
            string settings = Draw(random);
            Scenario scenario = Simulate.Scenario(settings);
            var state = new NetworkState(scenario, Complex.One);
            var all = new Netlist(scenario, Topology.At(scenario, 0) with { Closed = ulong.MaxValue });
            double Energy() =>
                all.Branches.Sum(b => b.Weight * b.X * Math.Pow(state.Variables[b.State], 2))
                + all.Capacitors.Sum(c => c.Weight * c.C * Math.Pow(state.Variables[c.State], 2));

            // The source and the bridges stir it for two cycles, while the faults and the breaker act.
            for (int step = 0; step < 600; step++)
            {
                bool stirred = step < 400;
                state[Netlist.Source] = stirred ? Complex.FromPolarCoordinates(1, Math.Tau * step / 200) : 0;
                Array.ForEach(all.Ports, port => state[port.Input] = 0.9 * state[Netlist.Source]);
                double before = Energy();
                state.Obey(step);
                state.Advance(2 * scenario.Control.PwmPeak);
                Assert.True(stirred || Energy() <= (before * (1 + 1e-6)) + 1e-9, $"Energy grows in step {step}: {settings}");
            }

            Assert.True(state.Variables.All(x => Math.Abs(x) < 1e5), settings);
        }
    }

    [Fact]
    public void A_network_starts_in_its_steady_state()
    {
        var random = new Random(12);
        for (int round = 0; round < 12; round++)
        {
            string settings = Draw(random);
            var plant = new NetworkPlant(Simulate.Scenario($"{settings} plant.dc_pu=6 event.1.at_s=9 event.2.at_s=9"), 1);
            Complex[] start = [.. plant.Converters.Select(converter => converter.Terminal)];
            for (int step = 1; step <= 200; step++)
            {
                plant.Advance(Complex.FromPolarCoordinates(1, Math.Tau * step / 200));
            }

            Assert.True(plant.Converters.All(converter => converter.TakePeak() == 0), settings);
            Assert.True(plant.Converters.Zip(start, (c, u) => (c.Terminal - u).Magnitude).Max() < 0.01, settings);
        }
    }

    private static string Draw(Random random)
    {
        double Any(double most) => random.Next(2) == 0 ? 0 : Math.Round(most * Math.Pow(10, -2 * random.NextDouble()), 6);
        string Converter(int table) =>
            $"converter.{table}.current_a={random.Next(2, 50)} converter.{table}.filter.c_pu={Any(0.2)} " +
            $"converter.{table}.r_damping_pu={Any(2)} converter.{table}.feeder.r_pu={Any(0.3)} " +
            $"converter.{table}.feeder.x_pu={Any(1)}";
        string Fault(int number) =>
            $"event.{number}.kind=fault event.{number}.phases={GridEvent.Phases.Choices[random.Next(10)]} " +
            $"event.{number}.at_s={random.Next(1, 30)}ms event.{number}.duration_s={random.Next(1, 20)}ms " +
            $"event.{number}.r_pu={Any(1)} event.{number}.x_pu={Any(1)}";
        return $"grid.r_pu={Any(0.3)} grid.x_pu={0.01 + Any(0.5)} filter.c_pu={Any(0.2)} r_damping_pu={Any(2)} " +
            $"load.p_pu={Any(2)} load.q_l_pu={Any(1)} load.q_c_pu={Any(0.3)} bank.c_pu={Any(0.3)} bank.r_pu={Any(1)} " +
            $"{Converter(1)} {Converter(2)} {Fault(1)} {Fault(2)} " +
            $"event.3.kind=breaker event.3.at_s={random.Next(31, 60)}ms event.3.duration_s=12ms " +
            $"event.4.kind=load event.4.at_s={random.Next(31, 60)}ms event.4.p_pu={Any(2)}";
    }
}
