using System.CommandLine;

return new RootCommand("Mixtures of skew factor analyzers.").Parse(args).Invoke();
