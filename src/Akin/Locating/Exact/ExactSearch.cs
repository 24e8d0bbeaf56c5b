using Akin.Compute;
using Akin.Locating.Model;
using Akin.Locating.Results;

namespace Akin.Locating.Exact;

/// <summary>Collects every position that can be among the results, chunk by chunk.</summary>
internal static class ExactSearch
{
    public static void Run(SearchScene scene, TemplateModel model, SearchMethod method, Candidates found, Work work) =>
        scene.ForEachChunk(model, work, (chunk, stage) =>
        {
            if (model.HasConstantCost || chunk.Area.Y > found.LastUsefulRow)
            {
                // The first position wins every tie. Loading the chunk still refuses NaN in it.
                SamplePlanes samples = chunk.Samples(stage);
                if (found.Best is null)
                {
                    found.Add(new Position(0, 0, model.CostAt(samples, 0, 0)));
                }

                return;
            }

            using TileBounds? bounds = method == SearchMethod.Auto ? TileBounds.For(model, chunk, stage) : null;
            using var search = new TileSearch(chunk, model, bounds, found, stage);
            search.Run();
        });
}
