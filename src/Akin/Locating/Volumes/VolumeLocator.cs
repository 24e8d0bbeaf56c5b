using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Model;
using Akin.Locating.Pyramids;
using Akin.Locating.Results;

namespace Akin.Locating;

/// <summary>Finds a volume in a volume, such as a part of a CT scan or a short clip in a long one. A volume is a list of slices.</summary>
public static class VolumeLocator
{
    /// <summary>The matches, best first. Of equal costs the first in reading order wins. The template's alpha is its mask.</summary>
    /// <param name="scene">The slices to search, all of one size and format.</param>
    /// <param name="template">The slices to find, all of one size and format.</param>
    /// <param name="options">What to look for, or null for the one best match.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">An option is out of range, slices differ, or the template does not fit.</exception>
    public static IReadOnlyList<VolumeLocation> Locate(
        IReadOnlyList<Picture> scene, IReadOnlyList<Picture> template, VolumeOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new VolumeOptions();
        Cost cost = CostOf(options);
        Int3 whole = SizeOf(scene, "scene"), size = SizeOf(template, "template");
        if (Int3.Min(size, whole) != size)
        {
            throw new ArgumentException($"The template is {size}, and does not fit in the {whole} scene. Give the scene first.");
        }

        if (size.Volume > Picture.MaxSide)
        {
            throw new ArgumentException($"The template is {size}, over the limit of {Picture.MaxSide} voxels. Use a part of it.");
        }

        Work work = Work.Of(options, cancellationToken);
        CommonFormat format = CommonFormat.Of(scene[0], template[0]);
        using var model = new TemplateModel(Stacked(template, default, size), null, format, cost);
        double ExactCost(Int3 corner)
        {
            using var window = SamplePlanes.Load(Stacked(scene, corner, size), format);
            return model.CostAt(window, 0, 0);
        }

        double minScore = options.MinScore ?? model.Scores.DefaultMinScore;
        var shortlist = new Shortlist(options.Top, model.Scores.LimitFor(minScore), size, options.Overlap);
        var slabs = new SlabSearch(model, size.Z, options.Search, options.Pyramid, work);
        slabs.Run(scene, shortlist, work);
        return [.. shortlist.Select(slabs.Plan.IsApproximate ? null : ExactCost, cancellationToken)
            .Select(winner => (Cost: slabs.Plan.IsApproximate ? ExactCost(winner.Site) : winner.Cost, winner.Site)).Order()
            .Select(match => new VolumeLocation(match.Site, model.Scores.ScoreOf(match.Cost), match.Cost))
            .Where(match => match.Score >= minScore)];
    }

    private static Cost CostOf(VolumeOptions options)
    {
        ArgumentNullException.ThrowIfNull(options.Cost);
        Cost cost = options.Cost.Kind == CostKind.Auto ? Cost.Ssd : options.Cost;
        if (!cost.IsLoss)
        {
            throw new ArgumentException($"The cost {cost.Name} does not work on volumes. Choose sad, ssd, power or a robust loss.");
        }

        new LocateOptions
        {
            Cost = cost,
            MinScore = options.MinScore,
            Top = options.Top,
            Overlap = options.Overlap,
            Search = options.Search,
            Pyramid = options.Pyramid,
        }.Validate();
        return cost;
    }

    private static Int3 SizeOf(IReadOnlyList<Picture> slices, string role)
    {
        ArgumentNullException.ThrowIfNull(slices, role);
        static string Describe(Picture? slice) => slice is null ? "null" : $"{slice.SizeText} {slice.Layout} {slice.SampleType}";
        for (int z = 0; z < slices.Count; z++)
        {
            if (slices[z] is null || Describe(slices[z]) != Describe(slices[0]))
            {
                throw new ArgumentException($"Slice {z} of the {role} is {Describe(slices[z])}. Give pictures of one size and format.");
            }
        }

        return slices.Count > 0
            ? new Int3(slices[0].Width, slices[0].Height, slices.Count)
            : throw new ArgumentException($"The {role} has no slices. Give at least one.");
    }

    /// <summary>A box of a volume as one picture, with its slices one below the other. Its costs are the same.</summary>
    private static Picture Stacked(IReadOnlyList<Picture> slices, Int3 corner, Int3 size)
    {
        Picture stack = Picture.Allocate(size.X, size.Y * size.Z, slices[0].Layout, slices[0].SampleType);
        for (int z = 0; z < size.Z; z++)
        {
            Picture part = slices[corner.Z + z].Crop(new Box(corner.X, corner.Y, size.X, size.Y));
            for (int y = 0; y < size.Y; y++)
            {
                part.RowBytes(y).CopyTo(stack.RowBytes((z * size.Y) + y));
            }
        }

        return stack;
    }
}
