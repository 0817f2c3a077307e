using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// A law as <c>check</c> and <c>scan</c> analyse it. A law need not have one. Each class in Models/ that derives from
/// <see cref="LawModel{TInfo}"/> is found by itself.
/// </summary>
internal abstract class LawModel
{
    private static readonly Dictionary<Type, LawModel> s_models = typeof(LawModel).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(LawModel)) && !type.IsAbstract)
        .Select(type => (LawModel)Activator.CreateInstance(type)!).ToDictionary(model => model.Info);

    /// <summary>The steps of the slow cycle from a new voltage magnitude to the law's acting on it.</summary>
    public virtual int SlowStages => 1;

    /// <summary>Whether, with a margin that is not above zero, the current runs away and stays at its limit.</summary>
    public virtual bool LocksAtLimit => false;

    /// <summary>Why there may be no operating point, and what then happens, as part of a sentence.</summary>
    public abstract string NoPoint { get; }

    /// <summary>The gains that set its speed. To make it f times as fast, each is multiplied by f to its power.</summary>
    public virtual IEnumerable<(Parameter Key, int Power)> OuterGains => [];

    protected static Complex J => Complex.ImaginaryOne;

    protected abstract Type Info { get; }

    /// <summary>The model of the set's law, or null.</summary>
    public static LawModel? Of(ParameterSet control) => s_models.GetValueOrDefault(LawInfo.Of(control).GetType());

    /// <summary>What to tell the user of a law with no model.</summary>
    public static string Missing(ParameterSet control) =>
        $"The law {LawInfo.Of(control).Key} has no host model, so its operating point and stability cannot be worked out.";

    /// <summary>Where it can rest, from the highest voltage down. The source is <paramref name="offHz"/> above nominal.</summary>
    public abstract IEnumerable<OperatingPoint> Points(Rule rule, Complex line, Complex source, double offHz);

    /// <summary>The change of the current reference, and the angle by which the frame gains on the source in this step.</summary>
    public abstract (Variation Reference, Variation Turn) Linearise(LinearLaw law);

    /// <summary>Changes of its own keys that may make it stable: for each remedy its steps, the mildest first.</summary>
    public virtual IEnumerable<IEnumerable<string>> Remedies(Scenario scenario) => [];

    /// <summary>What may surprise the user at a point that is stable.</summary>
    public virtual IEnumerable<string> Notes(Condition condition, OperatingPoint point) => [];

    /// <summary>The ratio of gains that its proof of stability needs to be small, if it has one.</summary>
    public virtual double? Epsilon(ParameterSet control) => null;

    /// <summary>The margin by which the device accepts a set point, if it has one.</summary>
    public virtual double? DeviceMargin(ParameterSet control) => null;

    /// <summary>The least margin at this point, for this line's reactance and any resistance up to r_max.</summary>
    public virtual double? MarginForRMax(Condition condition, OperatingPoint point) => null;
}

/// <summary>The model of the law that <typeparamref name="TInfo"/> describes.</summary>
internal abstract class LawModel<TInfo> : LawModel
    where TInfo : LawInfo
{
    protected override Type Info => typeof(TInfo);
}
