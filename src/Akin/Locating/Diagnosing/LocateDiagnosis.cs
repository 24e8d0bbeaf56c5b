namespace Akin.Locating;

/// <summary>Why a template was not found, and what would find it.</summary>
public sealed class LocateDiagnosis
{
    internal LocateDiagnosis(LocateResult result, MissCause cause) => (Result, Cause) = (result, cause);

    /// <summary>The search as it was asked for, with its closest miss.</summary>
    public LocateResult Result { get; }

    /// <summary>The likeliest cause.</summary>
    public MissCause Cause { get; }

    /// <summary>Options with which the template is found, or null.</summary>
    public LocateOptions? Advice { get; internal init; }

    /// <summary>Where the advice finds it.</summary>
    public Location? Match { get; internal init; }

    /// <summary>What was seen, as a sentence.</summary>
    internal string? Observation { get; init; }

    /// <summary>The change of options, as the command's flags and as C#.</summary>
    internal (string Flags, string Code) Change { get; init; }

    /// <summary>The result, what else was seen, and the options to set.</summary>
    public override string ToString() =>
        $"{Result}{(Observation is null ? "" : $" {Observation}")}{(Advice is null ? "" : $" Set {Change.Code}.")}";
}
