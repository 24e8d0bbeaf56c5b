using System.Text.Json;
using Akin.Imaging;

namespace Akin.Cli;

/// <summary>The shapes that JSON reports share.</summary>
internal static class Json
{
    /// <summary>Writes a number, rounded if asked, or null for one that is missing, NaN or infinite.</summary>
    public static void Number(this Utf8JsonWriter json, string name, double? value, int? decimals = null)
    {
        if (value is { } number && double.IsFinite(number))
        {
            // Adding zero turns -0 into 0.
            json.WriteNumber(name, (decimals is { } places ? Math.Round(number, places) : number) + 0.0);
        }
        else
        {
            json.WriteNull(name);
        }
    }

    /// <summary>Writes x, y, width and height into the current object.</summary>
    public static void Box(this Utf8JsonWriter json, Box box)
    {
        json.WriteNumber("x", box.X);
        json.WriteNumber("y", box.Y);
        json.WriteNumber("width", box.Width);
        json.WriteNumber("height", box.Height);
    }

    /// <summary>Writes an array with an object for each item.</summary>
    public static void Objects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeProperties)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeProperties(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
