using System.Runtime.ExceptionServices;
using Akin.Compute;
using Akin.Imaging;
using Akin.Locating.Diagnosing;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating;

/// <summary>
/// Finds a picture in a picture. A plain search proposes exactly what trying all positions would, and by default each candidate is
/// then confirmed part by part. A search over <see cref="LocateOptions.Scale"/> or <see cref="LocateOptions.Angle"/> is a heuristic.
/// </summary>
public static class Locator
{
    /// <summary>The key under which an exception's data says which of several templates was being searched for.</summary>
    internal const string TemplateIndexKey = "TemplateIndex";

    /// <summary>Finds a template in a scene. The template's alpha is its mask.</summary>
    /// <param name="scene">The picture to search.</param>
    /// <param name="template">The picture to find. It must fit inside the scene.</param>
    /// <param name="options">What to look for, or null for the one best match.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">An option is out of range, the template is too large, or a sample is not finite.</exception>
    public static LocateResult Locate(
        Picture scene, Picture template, LocateOptions? options = null, CancellationToken cancellationToken = default) =>
        LocateEach(scene, [template], options, cancellationToken)[0];

    /// <summary>Finds several templates, which share the work on the scene. The results are in the templates' order.</summary>
    /// <param name="scene">The picture to search.</param>
    /// <param name="templates">The pictures to find.</param>
    /// <param name="options">What to look for, or null for the one best match of each.</param>
    /// <param name="cancellationToken">Stops the search.</param>
    /// <exception cref="ArgumentException">An option is out of range, a template is too large, or a sample is not finite.</exception>
    public static IReadOnlyList<LocateResult> LocateEach(
        Picture scene, IReadOnlyList<Picture> templates, LocateOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(templates);
        options ??= new LocateOptions();
        Work work = Work.Of(options, cancellationToken);
        options.Validate();
        bool compete = options.Exclusive && templates.Count > 1;
        LocateOptions each = compete ? options with { Top = int.MaxValue, Sort = MatchOrder.Score } : options;
        var prepared = new PreparedScene(scene);
        var results = new LocateResult[templates.Count];
        var faults = new ArgumentException?[templates.Count];
        try
        {
            // One search is too short to keep many threads busy. So the first, which prepares the scene, gets them all, and where
            // there are enough others each gets one. A scene in chunks would need a chunk in memory for each.
            int inTurn = results.Length > 2L * work.Threads && work.Threads > 1 && scene.Bounds.Area <= SearchScene.WholePixels ? 1
                : results.Length;
            for (int i = 0; i < inTurn; i++)
            {
                Search(i, work.Stage(i / (double)results.Length, (i + 1.0) / results.Length));
            }

            int done = inTurn;
            work.For(results.Length - inTurn, i =>
            {
                Search(inTurn + i, work.Serial);
                work.Report(Interlocked.Increment(ref done) / (double)results.Length);
            });
        }
        catch (ArgumentException) when (Array.Exists(faults, fault => fault is not null))
        {
            // The first bad template is the one to name, whichever thread was quicker.
            ExceptionDispatchInfo.Throw(Array.Find(faults, fault => fault is not null)!);
        }
        finally
        {
            prepared.Release();
        }

        return compete ? RivalTemplates.Settle(results, options, cancellationToken) : results;

        void Search(int i, Work stage)
        {
            try
            {
                var template = new PreparedTemplate(templates[i]);
                results[i] = new LocateJob(prepared, template, each, stage).Run();
                template.Release();
            }
            catch (ArgumentException fault)
            {
                fault.Data[TemplateIndexKey] = i;
                faults[i] = fault;
                throw;
            }
        }
    }

    /// <summary>Says why a template is not found, and which options would find it. It never advises one that finds a look-alike.</summary>
    /// <param name="scene">The picture that was searched.</param>
    /// <param name="template">The picture that was sought.</param>
    /// <param name="options">The options of that search, which is made again.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">An option is out of range, the template is too large, or a sample is not finite.</exception>
    public static LocateDiagnosis Diagnose(
        Picture scene, Picture template, LocateOptions? options = null, CancellationToken cancellationToken = default)
    {
        using var inquiry = new Inquiry(scene, options ??= new LocateOptions(), cancellationToken);
        return inquiry.Into(template, Locate(scene, template, options, cancellationToken));
    }

    /// <summary>The cost at every position, as a float picture whose pixel (x, y) is the window with that top left corner.</summary>
    /// <param name="scene">The picture to search. With a region, the map starts at the region's corner.</param>
    /// <param name="template">The picture to compare with each window.</param>
    /// <param name="options">The cost, mask, region and choice of grey. The other options do not apply.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <remarks>The map has single precision: a cost is right to about a millionth of the sums in its formula.</remarks>
    /// <exception cref="ArgumentException">An option is out of range, the template is too large, or a sample is not finite.</exception>
    public static Picture CostMap(
        Picture scene, Picture template, LocateOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new LocateOptions();
        var (preparedScene, preparedTemplate) = (new PreparedScene(scene), new PreparedTemplate(template));
        try
        {
            return new LocateJob(preparedScene, preparedTemplate, options, Work.Of(options, cancellationToken)).Map();
        }
        finally
        {
            preparedScene.Release();
            preparedTemplate.Release();
        }
    }
}
