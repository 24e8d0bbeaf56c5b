using System.CommandLine;

return new RootCommand("Matches pictures.").Parse(args).Invoke();
