namespace Akin.Locating;

/// <summary>Whether each candidate is looked at part by part, and kept only if no part shows something else.</summary>
public enum ConfirmMode
{
    /// <summary>Confirms under <see cref="Costs.Cost.Auto"/> when no <see cref="LocateOptions.MinScore"/> is given.</summary>
    Auto,

    /// <summary>Confirms under any cost and score, and also judges the parts of a photograph that is no copy of the scene.</summary>
    On,

    /// <summary>The plain search: the score alone decides.</summary>
    Off,
}
