namespace Dcvoc.Firmware.NanoTests
{
    // Inside the namespace, so that on the desktop this Assert hides xunit's.
    using nanoFramework.TestFramework;

    [TestClass]
    public static class StockBoardTests
    {
        [TestMethod]
        public static void SaysThatItIsAStockImage()
        {
            var bench = new Bench();

            Assert.AreEqual(Protocol.Version, bench.Reply.UnsignedShort());
            bench.Reply.Int();
            Assert.AreEqual((int)Board.Stock, bench.Reply.Byte());
            Assert.AreEqual(Device.FirmwareVersion, bench.Text());
        }

        [TestMethod]
        public static void RefusesToArmRealPower()
        {
            var bench = new Bench();

            Assert.AreEqual((int)Result.Refused, (int)bench.Arm(Mode.Power));
            Assert.AreEqual("A stock nanoFramework image runs HIL only: it cannot drive gates.", bench.Text());
        }

        [TestMethod]
        public static void RefusesAValueOutOfRangeAndKeepsTheOldOne()
        {
            var bench = new Bench();
            bench.Set(Parameters.RatedVoltage, 230);

            Assert.AreEqual((int)Result.Refused, (int)bench.Set(Parameters.RatedVoltage, 0.25));
            Assert.AreEqual(0, bench.Text().IndexOf("rating.voltage_v = 0.25 is out of range"));
            Assert.AreEqual(230, bench.Get(Parameters.RatedVoltage));
        }

        [TestMethod]
        public static void StartsWithTheLastSaveThatIsWhole()
        {
            var bench = new Bench();
            bench.Set(Parameters.RatedVoltage, 24);
            bench.Save();
            bench.Set(Parameters.RatedVoltage, 48);
            bench.Save();
            bench.PowerOn();
            Assert.AreEqual(48, bench.Get(Parameters.RatedVoltage));

            bench.Slots[1][40] ^= 1;
            bench.PowerOn();
            Assert.AreEqual(24, bench.Get(Parameters.RatedVoltage));
        }

        [TestMethod]
        public static void TripsOnOvercurrentInFixedPoint() => TripsOnOvercurrent(NumberType.Fixed);

        [TestMethod]
        public static void TripsOnOvercurrentInFloat() => TripsOnOvercurrent(NumberType.Float);

        private static void TripsOnOvercurrent(NumberType numeric)
        {
            var bench = new Bench();
            bench.Set(Parameters.Numeric, (int)numeric);
            bench.Open(Mode.Lockstep);
            Assert.AreEqual((int)Result.Ok, (int)bench.Arm(Mode.Lockstep));

            Assert.AreEqual((int)ConverterState.Synchronising, Step(bench, 0, 1000));
            Assert.AreEqual((int)ConverterState.Tripped | ((int)Trip.Overcurrent << 8), Step(bench, 1, 30000));
        }

        /// <summary>One step on a healthy DC link, with a current from phase A to B. Returns the converter's flags.</summary>
        private static int Step(Bench bench, int step, int current)
        {
            Frame request = bench.Begin(Message.Step);
            request.PutInt(step);
            foreach (int count in new[] { 0, 0, 0, current, -current, 0, 20000 })
            {
                request.PutShort(count);
            }

            bench.Exchange();
            bench.Reply.Int();
            bench.Reply.Short();
            return bench.Reply.UnsignedShort();
        }
    }
}
