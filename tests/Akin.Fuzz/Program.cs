using Akin.Fuzz;
using SharpFuzz;

switch (args)
{
    case ["list"]:
        Array.ForEach(Targets.All, target => Console.WriteLine(target.Name));
        return 0;

    case ["seeds", string name, string folder]:
        Directory.CreateDirectory(folder);
        foreach ((int index, byte[] seed) in Targets.Named(name).Seeds().Index())
        {
            File.WriteAllBytes(Path.Combine(folder, $"{name}-{index}"), seed);
        }

        return 0;

    case ["fuzz", string name]:
        Fuzzer.OutOfProcess.Run(input =>
        {
            using var bytes = new MemoryStream();
            input.CopyTo(bytes);
            Targets.Named(name).Accepts(bytes.ToArray());
        });
        return 0;

    case ["replay", string name, string file]:
        Console.WriteLine(Targets.Named(name).Accepts(File.ReadAllBytes(file)) ? "read" : "refused");
        return 0;

    default:
        Console.Error.WriteLine("Usage: list | seeds TARGET FOLDER | fuzz TARGET | replay TARGET FILE");
        return 2;
}
