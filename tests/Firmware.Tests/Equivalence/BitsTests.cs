namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>The generated C against the C#, under UBSan: a million steps in each number type, and both HIL modes.</summary>
public sealed class BitsTests(BitsTests.Build build) : IClassFixture<BitsTests.Build>
{
    private static int Laws => LawInfo.All.Length;

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Closed_loop_faults_give_the_same_bits(int numberType)
    {
        Tape[] tapes = Compare(numberType, rounds: (24 / Laws) + 1, seed => ClosedLoop.Record(Mode.Power, seed));
        Assert.InRange(tapes.Sum(Steps), 360_000, int.MaxValue);
        Assert.InRange(tapes.Sum(tape => tape.Count(Phase.Switching)), 250_000, int.MaxValue);
        Assert.All([Phase.StartUp, Phase.Lvrt, Phase.Limiting, Phase.Trip], phase =>
            Assert.InRange(tapes.Sum(tape => tape.Count(phase)), 5000, int.MaxValue));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Hostile_samples_and_parameters_give_the_same_bits(int numberType)
    {
        Tape[] tapes = Compare(numberType, rounds: 1, seed => Adversary.Record(Mode.Power, seed, runs: 90 / Laws));
        Assert.InRange(tapes.Sum(Steps), 640_000, int.MaxValue);
        Assert.InRange(tapes.Sum(tape => tape.Count(Phase.Switching)), 300_000, int.MaxValue);
        Assert.InRange(tapes.SelectMany(tape => tape.Trips).Distinct().Count(), 6, int.MaxValue);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Both_HIL_modes_give_the_same_bytes(int numberType)
    {
        Assert.All(
            [
                .. Compare(numberType, rounds: 1, seed => ClosedLoop.Record(Mode.Stream, seed)),
                .. Compare(numberType, rounds: 1, seed => Adversary.Record(Mode.Stream, seed, runs: 4)),
            ],
            tape => Assert.InRange(tape.Count(Phase.Switching), 2000, int.MaxValue));
        Assert.All(
            Compare(numberType, rounds: 1, seed => ClosedLoop.Record(Mode.Lockstep, seed)),
            tape => Assert.Equal(15_001 / 2, tape.Calls.Count(call => call.Op == Op.Receive), 50.0));
    }

    [Fact]
    public void One_count_of_difference_in_one_sample_is_found()
    {
        Tape tape = ClosedLoop.Record(Mode.Power, 1);
        (int index, Range data) = tape.Read().Select((entry, index) => (index, entry)).Skip(5000)
            .Where(item => item.entry.Op == Op.Step).Select(item => (item.index, item.entry.Data)).First();
        tape.Bytes[data.Start.Value] ^= 1;
        Assert.Contains($"at call {index},", Player.Difference(tape, Player.Play(tape, build.Program)));
    }

    private static int Steps(Tape tape) => tape.Calls.Count(call => call.Op == Op.Step);

    /// <summary>Every law in each round.</summary>
    private Tape[] Compare(int numberType, int rounds, Func<int, Tape> record)
    {
        string program = build.Program;
        Tape[] tapes = [.. Enumerable.Range(0, Laws * rounds).Select(index => record((2 * index) + numberType))];
        Assert.All(tapes, tape => Assert.Null(Player.Difference(tape, Player.Play(tape, program))));
        return tapes;
    }

    /// <summary>The player, compiled once.</summary>
    public sealed class Build : IDisposable
    {
        private readonly Scratch _scratch = new();

        public string Program => field ??= Compile();

        public void Dispose() => _scratch.Dispose();

        private string Compile()
        {
            Needs.That(!OperatingSystem.IsWindows(), "The player needs POSIX.");
            string gcc = Needs.Program("gcc"), generated = Path.Combine(Needs.RepositoryRoot, Player.Generated);
            Player.WriteHeaders(_scratch.Folder);
            Translator.Translation.Run(
                _scratch,
                gcc,
                $"{Player.EngineOptions} -fsanitize=undefined,float-cast-overflow,bounds-strict -fno-sanitize-recover=all",
                "-oplayer",
                "-I.",
                $"-I{generated}",
                Path.Combine(generated, "dcvoc_engine.c"),
                Path.Combine(Needs.RepositoryRoot, Player.Source));
            return _scratch["player"];
        }
    }
}
