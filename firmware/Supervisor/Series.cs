namespace Dcvoc.Firmware
{
    /// <summary>
    /// Elementary functions in double precision. System.Math on an ESP32 image computes in single precision, so with it
    /// the coefficients would differ between the board and the desktop.
    /// </summary>
    internal static class Series
    {
        public const double Pi = 3.141592653589793;

        public const double Turn = 2 * Pi;

        public static long Round(double x) => (long)(x < 0 ? x - 0.5 : x + 0.5);

        public static double Min(double a, double b) => a < b ? a : b;

        public static double Max(double a, double b) => b < a ? a : b;

        /// <summary>For arguments within ±2π.</summary>
        public static double Sin(double x) => Sum(x, -x * x, 1, 2);

        public static double Cos(double x) => Sum(1, -x * x, 0, 2);

        public static double Exp(double x) => Sum(1, x, 0, 1);

        public static double Sqrt(double x)
        {
            double root = 1;
            for (int n = 0; n < 40; n++)
            {
                // nanoCLR: the root starts at 1 and at most halves each time.
                root = (root + (Max(x, 0) / root)) / 2;
            }

            return root;
        }

        /// <summary>
        /// A Taylor series from its first term, of that order, in which each term is <paramref name="stride"/> orders up.
        /// </summary>
        private static double Sum(double term, double factor, int order, int stride)
        {
            double sum = term;
            for (int n = 0; n < 24; n++)
            {
                order += stride;
                // nanoCLR: the order is at least the stride.
                term *= factor / (stride == 1 ? order : order * (order - 1));
                sum += term;
            }

            return sum;
        }
    }
}
