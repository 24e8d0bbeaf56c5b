using Akin.Compute;
using Akin.Costs;
using Akin.Imaging;
using Akin.Locating.Galleries;
using Akin.Locating.Model;
using Akin.Locating.Results;
using Akin.Matching;

namespace Akin.Locating;

/// <summary>
/// Pictures of one size, prepared for many searches for the nearest. Many threads may use it at once.
/// The pixels must not change for as long as it is in use. If any picture is grey, all are matched as luma.
/// </summary>
public sealed class Gallery
{
    /// <summary>The key under which an exception's data says which of the gallery's pictures is at fault.</summary>
    internal const string PictureIndexKey = "PictureIndex";

    private readonly Picture[] pictures;
    private readonly CommonFormat ownFormat;
    private readonly Memo<CommonFormat, GallerySamples> views = new();

    /// <summary>Prepares a gallery. The work is done by the first search that needs it.</summary>
    /// <exception cref="ArgumentException">There are no pictures, or their sizes differ.</exception>
    public Gallery(IEnumerable<Picture> pictures)
    {
        ArgumentNullException.ThrowIfNull(pictures);
        this.pictures = [.. pictures];
        if (Count == 0)
        {
            throw new ArgumentException("The gallery is empty. Give it at least one picture.");
        }

        for (int i = 0; i < Count; i++)
        {
            RequireSize(this.pictures[i], $"Picture {i}");
        }

        ownFormat = new CommonFormat(
            this.pictures.Max(picture => picture.SampleType), this.pictures.All(picture => picture.IsColor) ? 3 : 1);
    }

    /// <summary>How many pictures it holds.</summary>
    public int Count => pictures.Length;

    /// <summary>The nearest pictures, nearest first. Of equal costs the earlier picture wins. The query's alpha is its mask.</summary>
    /// <param name="query">A picture of the gallery's size.</param>
    /// <param name="options">How to search, or null for the one nearest.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">An option is out of range, the query has another size, or a sample is not finite.</exception>
    public IReadOnlyList<Neighbor> Nearest(Picture query, NearestOptions? options = null, CancellationToken cancellationToken = default) =>
        NearestEach([query], options, cancellationToken)[0];

    /// <summary>The nearest pictures of several queries, which are searched side by side. The results are in the queries' order.</summary>
    /// <param name="queries">Pictures of the gallery's size.</param>
    /// <param name="options">How to search, or null for the one nearest of each.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">An option is out of range, a query has another size, or a sample is not finite.</exception>
    public IReadOnlyList<IReadOnlyList<Neighbor>> NearestEach(
        IReadOnlyList<Picture> queries, NearestOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(queries);
        options ??= new NearestOptions();
        options.Validate();
        Work work = Work.Of(options, cancellationToken);
        var results = new IReadOnlyList<Neighbor>[queries.Count];
        int done = 0;
        void Answer(int i, int threads)
        {
            try
            {
                results[i] = Search(queries[i], options, new Work(threads, cancellationToken));
                work.Report(Interlocked.Increment(ref done) / (double)results.Length);
            }
            catch (ArgumentException fault)
            {
                fault.Data[Locator.TemplateIndexKey] = i;
                throw;
            }
        }

        // The first query prepares the gallery, with all threads.
        if (results.Length > 0)
        {
            Answer(0, work.Threads);
            work.For(results.Length - 1, i => Answer(i + 1, Math.Max(1, work.Threads / (results.Length - 1))));
        }

        return results;
    }

    private static TemplateModel ModelOf(Picture query, CommonFormat format, Cost cost)
    {
        try
        {
            return new TemplateModel(query, null, format, cost);
        }
        catch (ArgumentException fault)
        {
            throw new ArgumentException(fault.Message.Replace("The template", "The query", StringComparison.Ordinal), fault);
        }
    }

    private static PyramidPlan PlanFor(TemplateModel model, PyramidShape shape, NearestOptions options)
    {
        if (options.Search != SearchMethod.Auto || options.Pyramid is not null)
        {
            return PyramidOptions.Settle(model.Loss, shape.Size, shape.Channels, options.Search, options.Pyramid);
        }

        // One bound from blocks of 4 x 4 costs a sixteenth where it fails, and reads the gallery in order. Under a loss that levels off
        // it nearly always fails, because a block adds no more to it than one sample can.
        return model.Loss is { Saturates: false } && shape.TopOrder > 2
            ? new PyramidPlan(model.Loss, shape, new PyramidRequest(TreeWalk.Successive, StartLevel: shape.TopOrder - 2))
            : new PyramidPlan(model.Loss, shape, new PyramidRequest(TreeWalk.Exhaustive));
    }

    private void RequireSize(Picture picture, string name)
    {
        ArgumentNullException.ThrowIfNull(picture);
        if (picture.Bounds != pictures[0].Bounds)
        {
            throw new ArgumentException(
                $"{name} is {picture.SizeText}, but the gallery's pictures are {pictures[0].SizeText}. Resize or crop it.");
        }
    }

    private Neighbor[] Search(Picture query, NearestOptions options, Work work)
    {
        RequireSize(query, "The query");
        var format = new CommonFormat(
            (SampleType)Math.Max((int)ownFormat.SampleType, (int)query.SampleType),
            query.IsColor && !options.Gray ? ownFormat.Channels : 1);
        using var model = ModelOf(query, format, options.Cost);
        GallerySamples samples = views.Get(format, () => new GallerySamples(pictures, format, work));
        PyramidPlan plan = PlanFor(model, samples.Shape, options);
        var shortlist = new Shortlist(options.Top, double.PositiveInfinity, Int3.One, 0);
        using var tree = new GalleryTree(samples, model, plan, stopsEarly: options.Search == SearchMethod.Auto, shortlist, work);
        tree.Search(plan.Walk, work);

        double ExactCost(Int3 site) => model.CostAt(samples[site.X], 0, 0);
        Neighbor[] nearest = [.. shortlist.Select(plan.IsApproximate || tree.OffersExactCosts ? null : ExactCost, work.Cancellation)
            .Select(winner => (Cost: plan.IsApproximate ? ExactCost(winner.Site) : winner.Cost, Index: winner.Site.X)).Order()
            .Select(found => new Neighbor(found.Index, model.Scores.ScoreOf(found.Cost), found.Cost))];
        GC.KeepAlive(samples);
        return nearest;
    }
}
