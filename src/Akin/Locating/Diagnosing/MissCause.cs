namespace Akin.Locating;

/// <summary>Why a template was not found. Later versions may know more causes.</summary>
public enum MissCause
{
    /// <summary>It was found.</summary>
    None,

    /// <summary>Nothing like it was seen.</summary>
    Absent,

    /// <summary>Something much like it is there, but a part differs, or it is dimmed, or another template fits better.</summary>
    LookAlike,

    /// <summary>It is there at another display scale.</summary>
    AnotherScale,

    /// <summary>It is there, but the screen is washed out or darkened.</summary>
    AnotherBrightness,

    /// <summary>It is there, but partly covered or speckled.</summary>
    Covered,

    /// <summary>Its outline is there, but in other colours: another theme, or other lighting.</summary>
    AnotherTheme,
}
