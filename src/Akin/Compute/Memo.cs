namespace Akin.Compute;

/// <summary>
/// The last few things that a prepared object worked out, by the options that they depend on. Older ones are left to the garbage
/// collector, because another thread may still be reading them.
/// </summary>
internal sealed class Memo<TKey, TValue>
    where TValue : class, IDisposable
{
    private const int Capacity = 4;
    private readonly List<(TKey Key, TValue Value)> entries = [];

    public TValue Get(TKey key, Func<TValue> create)
    {
        lock (entries)
        {
            foreach ((TKey known, TValue value) in entries)
            {
                if (EqualityComparer<TKey>.Default.Equals(known, key))
                {
                    return value;
                }
            }

            TValue created = create();
            if (entries.Count == Capacity)
            {
                entries.RemoveAt(0);
            }

            entries.Add((key, created));
            return created;
        }
    }

    /// <summary>Disposes of everything kept. No other thread may be using it.</summary>
    public void Release()
    {
        entries.ForEach(entry => entry.Value.Dispose());
        entries.Clear();
    }
}
