using System.CommandLine;
using Akin.Cli;

Rehearsal.StartFor(args);

(string Name, Func<Command> Create)[] commands =
[
    ("locate", LocateCommand.Create),
    ("nearest", NearestCommand.Create),
    ("stereo", StereoCommand.Create),
    ("merge", MergeCommand.Create),
    ("flow", FlowCommand.Create),
    ("compare", CompareCommand.Create),
    ("motion", MotionCommand.Create),
    ("score", ScoreCommand.Create),
    ("compressed", CompressedCommand.Create),
];

// Building every command's flags shows in the start-up time, so a run that names one builds only that.
string? named = null;
foreach ((string name, _) in commands)
{
    named = args.Length > 0 && args[0] == name ? name : named;
}

var akin = new Command("akin", "Matches pictures: where is this in that, how deep is it, how did it move, and does it look different?");
foreach ((string name, Func<Command> create) in commands)
{
    if (named is null || named == name)
    {
        akin.Add(create());
    }
}

return Application.Run(akin, args);
