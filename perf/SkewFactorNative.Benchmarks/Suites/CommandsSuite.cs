namespace SkewFactorNative.Benchmarks.Suites;

/// <summary>Whole runs of the built tool on real data, start-up included.</summary>
internal sealed class CommandsSuite : ISuite
{
    public string Name => "commands";

    public string Title => "Whole commands";

    public void Run(BenchContext context)
    {
        string? wdbc = context.FindData("wdbc.csv"), ais = context.FindData("ais.csv");
        string[] shortened = context.Pick<string[]>(["--starts", "1", "--max-passes", "2"], []);
        using MarkdownTable table = new("command", "median time", "runs", "goal");
        void Row(string? path, string options, int runs, double goal)
        {
            if (path is not null)
            {
                object[] arguments = ["fit", path, .. options.Split(' '), .. shortened];
                double median = Enumerable.Range(0, runs).Select(_ => Command.Tool(arguments).Seconds).Order().ElementAt(runs / 2);
                string command = $"`skewfactor fit {Path.GetFileName(path)} {options}`";
                table.Row(command, Show.Time(median), $"{runs}", Show.Goal($"< {goal} s", median < goal));
            }
        }

        Row(wdbc, "--components 2 --factors 3 --truth group", context.Repeats, 3);
        Row(ais, "--model umstfa --components 2 --factors 2 --truth group", 1, 60);
    }
}
