namespace Dcvoc.Firmware.NanoTests
{
    // Inside the namespace, so that on the desktop this Assert hides xunit's.
    using nanoFramework.TestFramework;

    /// <summary>The arithmetic in which nanoCLR could differ from .NET, against known values.</summary>
    [TestClass]
    public static class ArithmeticTests
    {
        [TestMethod]
        public static void TheCrcHasItsPublishedCheckValue() =>
            Assert.AreEqual(unchecked((int)0xCBF43926), Crc32.Of(new byte[] { 49, 50, 51, 52, 53, 54, 55, 56, 57 }, 9));

        [TestMethod]
        public static void AProductRoundsTowardsMinusInfinity()
        {
            Assert.AreEqual(-3 * Ints.Unit / 4, Fixed.Num.Mul(3 * Ints.Unit / 2, -Ints.Unit / 2));
            Assert.AreEqual(-1, Ints.High(-1, 1));
            Assert.AreEqual(1 << 30, Ints.High(int.MinValue, int.MinValue));
        }

        [TestMethod]
        public static void CountersWrap()
        {
            Assert.AreEqual(int.MinValue, Ints.Next(int.MaxValue, 1));
            Assert.AreEqual(3, Ints.Distance(int.MaxValue - 1, int.MinValue + 1));
        }

        [TestMethod]
        public static void ALongKeepsItsSignThroughAFrame()
        {
            var frame = new Frame();
            frame.PutLong(-5000000000);
            frame.PutLong(0x80000000);
            frame.Open(frame.Length, 0);

            Assert.IsTrue(frame.Long() == -5000000000);
            Assert.IsTrue(frame.Long() == 0x80000000);
        }

        /// <summary>System.Math on an ESP32 would give seven digits.</summary>
        [TestMethod]
        public static void TheSeriesHaveDoublePrecision()
        {
            Assert.IsTrue(Series.Round(Series.Sin(Series.Pi / 6) * 1e13) == 5000000000000);
            Assert.IsTrue(Series.Round(Series.Exp(1) * 1e13) == 27182818284590);
            Assert.IsTrue(Series.Round(Series.Sqrt(2) * 1e13) == 14142135623731);
        }
    }
}
