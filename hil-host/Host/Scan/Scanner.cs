using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Dcvoc.Host.Scan;

/// <summary>Measures frequency responses with a device's analyser. Making one finds all bad input first.</summary>
internal sealed class Scanner
{
    /// <summary>How many times the gap around each crossing of the loop gain is halved.</summary>
    private const int Refinements = 2;

    private const int ModelPoints = 300;

    private readonly DeviceLink _link;
    private readonly ScanOptions _options;
    private readonly Condition _condition;
    private readonly TestPlan? _plan;
    private readonly SmallSignal? _model;
    private readonly List<Tone> _tones;
    private readonly List<string> _warnings = [];
    private readonly SortedList<double, Complex[]> _loop = [];
    private readonly SortedList<double, Complex[]> _admittance = [];

    /// <summary>How much of the reference's sine reached the bridge current, by frequency.</summary>
    private readonly SortedList<double, double> _flows = [];

    /// <summary>How much of the source's sine reached the terminal at the last tone. A weak line lets little through.</summary>
    private double _reach = 1;

    /// <inheritdoc cref="Subject.VoltageAngle"/>
    private double _voltageAngle;

    /// <summary>
    /// In HIL the scenario is run, without its events. With <paramref name="realPower"/> the device keeps its own
    /// parameters, and the scenario only describes the grid, for the model.
    /// </summary>
    public Scanner(DeviceLink link, Scenario scenario, ScanOptions options, bool realPower = false)
    {
        _link = link;
        _options = options;
        _warnings.AddRange(link.Shortfall() is { } older ? [older] : []);
        if (scenario.Events.Count > 0)
        {
            _warnings.Add("A scan needs a steady grid, so the events are left out. Set grid.voltage_pu to scan in a sag.");
        }

        if (scenario.HasNetwork || (!realPower && (scenario.HasDcLink || StageKeys.Awkward(scenario).Any())))
        {
            _warnings.Add(
                $"The {(realPower ? "model" : "scan")} is of one converter on its line, with a stiff DC source and an ideal " +
                "stage. The scenario's network, DC link and stage.* keys are left out.");
        }

        scenario = realPower
            ? WithDeviceParameters(scenario)
            : Condition.Steady(scenario, scenario.Control).With($"{StageKeys.DeadTime.Key}=off");
        _plan = realPower ? null : new TestPlan(scenario);
        if (!realPower && scenario.Switching)
        {
            throw new InputException("A scan needs plant.model = averaged: the device steps the plant itself. " +
                "Add --set plant.model=averaged.");
        }

        _condition = Condition.Healthy(scenario);
        _tones = options.Tones(_condition.Hz, scenario.Control.StepS, realPower);
        bool modelled = LawModel.Of(scenario.Control) is not null;
        OperatingPoint? point = _condition.Solve();
        _model = point is null ? null : new SmallSignal(_condition, point);
        if (!modelled)
        {
            _warnings.Add($"{LawModel.Missing(scenario.Control)} The curves are the measured ones alone.");
        }
        else if (_model is null || _model.Eigenvalues()[0].Real > 0)
        {
            _warnings.Add("The model finds no stable operating point, so the curves may mean nothing. See `dcvoc check`.");
        }
        else if (point is { RidingThrough: true } or { Limited: true })
        {
            _warnings.Add("The converter rests in ride-through or at its limit. There the model can be several dB off.");
        }
    }

    /// <summary>
    /// However it ends, the converter is stopped and what was measured is kept. Progress runs from 0 to 1. It is told many
    /// times a second, on this thread, and may use the link.
    /// </summary>
    public ScanResult Run(Action<double>? progress = null, CancellationToken cancel = default)
    {
        Subject subject = _plan is null ? new PowerSubject(_link, _condition.Control.StepS) : new HilSubject(_link, _plan);
        Exception? stopped = null;
        try
        {
            Measure(subject, progress, cancel);
        }
        catch (Exception error) when (error is ScanStoppedException or OperationCanceledException or LinkException)
        {
            stopped = error;
        }
        finally
        {
            subject.Dispose();
        }

        stopped ??= subject.ReleaseFault;
        if (_plan is null && subject.ReleaseFault is not null)
        {
            _warnings.Add("The device did not confirm the stop. Its gates may be on until its link timeout trips it.");
        }

        if (subject.Seen.Count > 1 || subject.Seen.Any(seen => seen.Limiter == Limiter.Voltage))
        {
            string states = string.Join(
                "; ", subject.Seen.Select(seen => $"{Names.Words(seen.State)}, limiter {Names.Words(seen.Limiter)}"));
            _warnings.Add($"The converter did not stay linear ({states}). Lower the amplitudes or the set point.");
        }

        return new ScanResult(
            _condition, _link.Identity, _plan is null, _options, LoopCurves(), AdmittanceCurves(), _warnings, stopped);
    }

    /// <summary>Into the frame whose d axis lies at this angle.</summary>
    private static Matrix<Complex> Turn(double angle) =>
        Matrix<Complex>.Build.DenseOfRowArrays([Math.Cos(angle), Math.Sin(angle)], [-Math.Sin(angle), Math.Cos(angle)]);

    private static Complex[] LoopGains(Matrix<Complex> sensitivity) => [.. sensitivity.Diagonal().Select(part => (1 / part) - 1)];

    private Scenario WithDeviceParameters(Scenario scenario)
    {
        PowerSubject.AwaitCalm(_link);
        ParameterSet control = _link.GetParameters();
        if (ParameterFile.Differences(scenario.Control, control).FirstOrDefault(scenario.Has) is { } differs)
        {
            throw new InputException(
                $"With --real-power the device keeps its own parameters, and it has {Validation.Named(control, differs)}. " +
                "Change that with `dcvoc set`, or leave it out of the scenario.");
        }

        double hz = scenario.Has(Keys.GridFrequency) ? scenario[Keys.GridFrequency] : control.Number(Parameters.NominalHz);
        return Condition.Steady(scenario.With($"{Keys.GridFrequency.Key}={hz}"), control);
    }

    private void Measure(Subject subject, Action<double>? progress, CancellationToken cancel)
    {
        double fraction = 0;
        subject.Polled = () => progress?.Invoke(fraction);
        var hil = subject as HilSubject;
        double slowest = _model is null ? 0 : -_model.Eigenvalues()[0].Real;
        hil?.Start(1 + Math.Clamp(6 / Math.Max(slowest, 0.1), 1, 6), cancel);
        _voltageAngle = subject.VoltageAngle(new Tuning(_condition.Control).FilterB, cancel);

        // A first try finds how much of the source's sine reaches the terminal, and is then measured again.
        if (hil is not null)
        {
            MeasureAdmittance(hil, _tones[^1], cancel);
        }

        // From the top down: a fault in the fast loop shows at once, and no slow tone's tail spoils a short window.
        double total = _tones.Sum(tone => (double)tone.SettleSteps + tone.MeasureSteps);
        double done = 0;
        foreach (Tone tone in _tones.AsEnumerable().Reverse())
        {
            MeasureLoop(subject, tone, cancel);
            if (hil is not null)
            {
                MeasureAdmittance(hil, tone, cancel);
            }

            done += tone.SettleSteps + tone.MeasureSteps;
            progress?.Invoke(fraction = done / total);
        }

        for (int pass = 0; pass < Refinements; pass++)
        {
            List<double> middles =
            [
                .. _loop.Zip(_loop.Skip(1))
                    .Where(gap => gap.First.Value.Zip(gap.Second.Value, Margins.LiesBetween).Contains(true))
                    .Select(gap => Math.Sqrt(gap.First.Key * gap.Second.Key)),
            ];
            foreach (double hz in middles)
            {
                MeasureLoop(subject, ScanOptions.ToneNear(hz, _condition.Hz, _condition.Control.StepS), cancel);
            }
        }
    }

    /// <summary>
    /// The loop is cut at one axis's error, with every other loop closed. The error is the sine over 1 + L. The sines go in
    /// on the controller's axes, and a turn puts d along the terminal voltage.
    /// </summary>
    private void MeasureLoop(Subject subject, Tone tone, CancellationToken cancel)
    {
        // The law cancels a slow sine, which must be large to show in the error. A faster one flows, and is turned down
        // so that it moves a weak line's voltage no more than the admittance's sine does. The tone above says which this is.
        double flows = _flows.Where(at => at.Key > tone.Hz).Select(at => at.Value).FirstOrDefault(1);
        double amplitude = Math.Min(
            _options.CurrentAmplitude, _options.VoltageAmplitude / (flows * _condition.Impedance.Magnitude));
        Complex[] d = subject.Measure(Injection.CurrentD, tone, amplitude, cancel);
        Complex[] q = subject.Measure(Injection.CurrentQ, tone, amplitude, cancel);
        Matrix<Complex> errors = Matrix<Complex>.Build.DenseOfColumnArrays(d[..2], q[..2]);
        _loop[tone.Hz] = LoopGains(Turn(_voltageAngle) * errors * Turn(-_voltageAngle));
        _flows[tone.Hz] = Math.Max(d[2].Magnitude, q[3].Magnitude);
    }

    /// <summary>Two injections give the matrices of Y = −ΔI·ΔU⁻¹. A turn puts d along the terminal voltage.</summary>
    private void MeasureAdmittance(HilSubject subject, Tone tone, CancellationToken cancel)
    {
        double amplitude = Math.Min(_options.VoltageAmplitude / _reach, ScanOptions.LargestAmplitude);
        Matrix<Complex> signals = Matrix<Complex>.Build.DenseOfColumnArrays(
            subject.Measure(Injection.SourceD, tone, amplitude, cancel),
            subject.Measure(Injection.SourceQ, tone, amplitude, cancel));
        Matrix<Complex> voltages = signals.SubMatrix(0, 2, 0, 2);
        _reach = voltages.L2Norm() / _condition.Source;
        Matrix<Complex> turn = Turn(subject.LoadAngle);
        _admittance[tone.Hz] = (-turn * signals.SubMatrix(2, 2, 0, 2) * (turn * voltages).Inverse()).ToRowMajorArray();
    }

    private List<Curve> LoopCurves() => Curves(["l_d", "l_q"], _loop, (model, hz) => LoopGains(model.Sensitivity(hz)));

    private List<Curve> AdmittanceCurves() =>
        Curves(["y_dd", "y_dq", "y_qd", "y_qq"], _admittance, (model, hz) => model.Admittance(hz).ToRowMajorArray());

    private List<Curve> Curves(
        string[] names, SortedList<double, Complex[]> measured, Func<SmallSignal, double, Complex[]> predict)
    {
        if (measured.Count == 0)
        {
            return [];
        }

        double[] fine = _model is null
            ? []
            : Generate.LogSpaced(ModelPoints, Math.Log10(measured.Keys[0]), Math.Log10(measured.Keys[^1]));
        Dictionary<double, Complex[]?> model =
            fine.Union(measured.Keys).ToDictionary(hz => hz, hz => _model is null ? null : predict(_model, hz));
        return
        [
            .. names.Select((name, index) => new Curve(
                name,
                [.. measured.Select(at => new ScanPoint(at.Key, at.Value[index], model[at.Key]?[index]))],
                [.. fine.Select(hz => (hz, model[hz]![index]))])),
        ];
    }
}
