using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>
/// The guided first power-up. Each step relies only on what those before it have shown, and the first thing that is wrong
/// ends it. The device gets its own parameters back afterwards.
/// </summary>
internal sealed class Procedure
{
    /// <summary>After a failure in one of these the wiring will change, so they are all taken again.</summary>
    private const int SensorStepCount = 5;

    private readonly DeviceLink _link;
    private readonly IOperator _user;
    private readonly Logbook _logbook;
    private readonly Session _session;
    private readonly (string Title, Action Take)[] _steps;

    public Procedure(DeviceLink link, IOperator user, Logbook logbook, Complex transformer = default)
    {
        (_link, _user, _logbook) = (link, user, logbook);
        _session = new Session(new Gauge(link, user), user, logbook);
        var quiet = new QuietSteps(_session);
        var bridge = new BridgeSteps(_session);
        _steps =
        [
            ("Offsets and noise", quiet.Offsets),
            ("The DC sensor", quiet.Dc),
            ("The fault input", quiet.FaultInput),
            ("The current sensors and the inductor", bridge.Currents),
            ("The voltage sensors", bridge.Voltages),
            ("The line", new LineStep(_session, transformer).Take),
        ];
    }

    public IEnumerable<string> Titles => _steps.Select(step => step.Title);

    /// <summary>Takes the steps that are left, with <paramref name="keep"/> after each. Returns whether all pass.</summary>
    public bool Run(Action keep)
    {
        ParameterSet own = Begin();
        try
        {
            while (_logbook.Passed < _steps.Length)
            {
                bool passed = Take(_logbook.Passed);
                keep();
                if (!passed)
                {
                    return false;
                }
            }

            return true;
        }
        finally
        {
            _link.Stop();
            _link.SetParameters(own);
        }
    }

    /// <summary>Shows what was found, and gives it to the device if the user agrees.</summary>
    public void Offer()
    {
        ParameterSet found = _logbook.Outcome();
        _user.Tell($"\nThe result, against the device's parameters:\n{Session.Changes(_link.GetParameters(), found)}");
        if (_user.Agrees("Load these parameters into the device, and save them there?"))
        {
            _link.SetParameters(found);
            _link.SaveParameters();
            _user.Tell("They are saved.");
        }
    }

    private ParameterSet Begin()
    {
        if (_link.Identity.Board == Board.Stock || _link.Status().PowerArmed)
        {
            throw new InputException(_link.Identity.Board == Board.Stock
                ? "A stock nanoFramework image cannot drive gates, so there is nothing to commission."
                : "The converter is armed. Stop it first.");
        }

        if (Validation.Refusal(_logbook.DescribedSet()) is { } reason)
        {
            throw new InputException(Units.Explain(reason, _logbook.DescribedSet()));
        }

        bool rewire = _logbook.Steps.RemoveAll(step => !step.Passed) > 0 && _logbook.Passed < SensorStepCount;
        if (rewire || (_logbook.Passed > 0 && !_user.Agrees(
            $"{_logbook.Passed} of {_steps.Length} steps are done. Are the sensors and the bridge wired as they were then?")))
        {
            _logbook.Steps.Clear();
            _logbook.Found.Clear();
            _logbook.ShortTest = null;
            _logbook.DcPu = _logbook.LineRPu = _logbook.LineXPu = null;
        }

        return _session.Loaded = _link.GetParameters();
    }

    private bool Take(int index)
    {
        (string title, Action take) = _steps[index];
        _user.Tell($"\nStep {index + 1} of {_steps.Length}: {title}");
        _session.Findings.Clear();
        bool passed = true;
        try
        {
            take();
        }
        catch (FindingException wrong)
        {
            passed = false;
            _session.Note($"Stopped: {wrong.Message}");
        }

        _logbook.Steps.Add(new StepRecord(title, passed, [.. _session.Findings]));
        return passed;
    }
}
