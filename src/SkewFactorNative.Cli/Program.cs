using SkewFactorNative.Cli;
using SkewFactorNative.Cli.Shell;

using Interruption interruption = new(Tool.Interrupted);
return Tool.Run(args, Terminal.FromConsole(), interruption.Token);
