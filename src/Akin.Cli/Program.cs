using System.CommandLine;
using Akin.Cli;

JitWarmUp.StartFor(args);

var akin = new Command("akin", "Matches pictures: where is this in that, how deep is it, how did it move, and does it look different?");
akin.Add(LocateCommand.Create());
akin.Add(NearestCommand.Create());
akin.Add(StereoCommand.Create());
akin.Add(MergeCommand.Create());
akin.Add(FlowCommand.Create());
akin.Add(CompareCommand.Create());
akin.Add(ApproveCommand.Create());
akin.Add(MotionCommand.Create());
akin.Add(ScoreCommand.Create());
akin.Add(CompressedCommand.Create());

return Application.Run(akin, args);
