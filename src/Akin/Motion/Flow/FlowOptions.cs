using Akin.Costs;
using Akin.Imaging;

namespace Akin.Motion;

/// <summary>The options of <see cref="OpticalFlow.Estimate"/>. The defaults need no tuning.</summary>
public sealed record FlowOptions : JobOptions
{
    /// <summary>How the vectors are chosen.</summary>
    public FlowMethod Method { get; init; }

    /// <summary>The most pixels that a vector may reach along each axis, or null for the method's default.</summary>
    public int? Radius { get; init; }

    /// <summary>How two windows are compared, for block matching and PatchMatch.</summary>
    public Cost Cost { get; init; } = Cost.Auto;

    /// <summary>The window around each pixel, or null for the method's default. Only those two methods take one.</summary>
    public WindowSize? Window { get; init; }

    /// <summary>The steps in each pixel that block matching and PatchMatch search, up to 16. The refinement goes finer anyway.</summary>
    public int Subpixel { get; init; } = 1;

    /// <summary>
    /// Lets each tile of <see cref="FlowMethod.Block"/> try only the vectors near those found at a quarter of the size.
    /// It is a heuristic: faster over a wide search, but it can miss a small thing.
    /// </summary>
    public bool HeuristicTiles { get; init; }

    /// <summary>Gives the bare matches, with no check, fill, filter or refinement.</summary>
    public bool Raw { get; init; }

    /// <summary>Fills in <see cref="FlowResult.Confidence"/>.</summary>
    public bool WithConfidence { get; init; }

    internal void Validate()
    {
        Cost.RequireWindowSum(Cost);
        Window?.RequireCenter();

        // A method with a cost of its own would otherwise ignore these without a word.
        string? unused = Method is FlowMethod.Block or FlowMethod.PatchMatch ? null
            : Cost != Cost.Auto && !(Method == FlowMethod.GraphCut && Cost == Cost.Census) ? "cost"
            : Window is not null ? "window"
            : Subpixel > 1 ? "subpixel steps"
            : null;
        FormattableString? mistake = this switch
        {
            { Method: < 0 or > FlowMethod.Fast } => $"{Method} is not a flow method.",
            { Radius: < 0 } => $"The radius must be 0 or more, not {Radius}.",
            { Subpixel: < 1 or > 16 } => $"The subpixel steps must be from 1 to 16, not {Subpixel}.",
            { HeuristicTiles: true, Method: not FlowMethod.Block } =>
                $"Heuristic tiles work with the method block only. Choose that method, or leave the option out.",
            { Raw: true, WithConfidence: true } => $"Raw matches are not checked, so they have no confidence. Leave one of the two out.",
            _ when unused is not null =>
                $"The method {Method.ToString().ToLowerInvariant()} chooses its own {unused}. Leave that out, or use the method block.",
            _ => (FormattableString?)null,
        };
        if (mistake is not null)
        {
            throw new ArgumentException(FormattableString.Invariant(mistake));
        }
    }
}
