namespace Dcvoc.Firmware
{
    /// <summary>
    /// Where each coefficient stands in a set of words. Coefficients.cs in the supervisor works them out from the
    /// parameters. The layout never leaves the firmware, so it is free to change.
    /// </summary>
    internal static class Coef
    {
        // Values, Q26.
        public const int PRef = 0;
        public const int QRef = 1;
        public const int RampStep = 2;
        public const int IMax = 3;
        public const int IMaxSquared = 4;
        public const int RMax = 5;
        public const int Kl = 6;
        public const int Ks = 7;
        public const int SupportMax = 8;
        public const int SwellThreshold = 9;
        public const int RotationRe = 10;
        public const int RotationIm = 11;
        public const int CurrentKp = 12;
        public const int FeedForward = 13;
        public const int ForwardFilter = 14;
        public const int PllProportional = 15;
        public const int PowerProportional = 16;
        public const int TurnBound = 17;
        public const int TurnToHz = 18;

        // Gains, Q32.
        public const int VoltageAlpha = 19;
        public const int VoltageBeta = 20;
        public const int CurrentAlpha = 21;
        public const int CurrentBeta = 22;
        public const int DcScale = 23;
        public const int Calibration = 24;
        public const int Observer = 25;
        public const int TurnSine = 26;
        public const int TurnVersine = 27;
        public const int TurnPerHz = 28;
        public const int FrequencyFilter = 29;
        public const int AlignIntegral = 30;
        public const int HzToPhase = 31;
        public const int SlowVoltageFilter = 32;
        public const int SettlingFilter = 33;
        public const int UsualFilter = 34;
        public const int Kp = 35;
        public const int KPlli = 36;
        public const int PllIntegral = 37;
        public const int PowerIntegral = 38;
        public const int CurrentKi = 39;
        public const int NegativeKi = 40;
        public const int FilterX = 41;
        public const int FilterG = 42;
        public const int FilterB = 43;
        public const int DelaySine = 44;
        public const int DelayVersine = 45;
        public const int ReactiveFilter = 46;

        public const int FirstGain = VoltageAlpha;
        public const int Count = ReactiveFilter + 1;
    }
}
