namespace Dcvoc.Host.Commissioning;

/// <summary>Something to do in the lab, and the keys that do the same on the simulated stage.</summary>
internal sealed record Chore(string Text, params string[] Switches);

/// <summary>Whoever stands at the converter. One who leaves throws <see cref="OperationCanceledException"/>.</summary>
internal interface IOperator
{
    void Tell(string text);

    /// <summary>Returns once it is done.</summary>
    void Carry(Chore chore);

    bool Agrees(string question);

    /// <summary>The DC link's voltage by a meter, in volts.</summary>
    double ReadDcMeter();

    /// <summary>Lets the converter's time pass.</summary>
    void Wait(double seconds);
}

/// <summary>The procedure has met something that is wrong, or that it cannot tell. The message names it.</summary>
internal sealed class FindingException(string message) : Exception(message);
