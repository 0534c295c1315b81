using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using ScoringService;
using ScoringService.LoadTest;

// Starts the service in this process, on a free loopback port, and loads it for a fixed count of rounds.
const int WarmUpRounds = 4;
const int Rounds = 16;
const long HeapAllowance = 1 << 20;
const long WorkingSetAllowance = 48 << 20;

Workload workload = new();
await using WebApplication app = ScoringApp.Create(workload.ModelOf(version: 1), port: 0);
await app.StartAsync();
using HttpClient http = new(new SocketsHttpHandler { UseProxy = false })
{
    BaseAddress = new Uri(app.Urls.Single()),
    Timeout = Timeout.InfiniteTimeSpan,
};
LoadClient client = new(http, workload);

Stopwatch clock = Stopwatch.StartNew();
(long Heap, long WorkingSet) warm = default;
for (int round = 1; round <= Rounds; round++)
{
    await client.RunRoundAsync();
    if (round == WarmUpRounds)
    {
        warm = MeasureMemory();
    }
}

(long heap, long workingSet) = MeasureMemory();
await app.StopAsync();

bool isFlat = heap - warm.Heap < HeapAllowance && workingSet - warm.WorkingSet < WorkingSetAllowance;
Console.WriteLine(
    $"{client.Requests} requests and {Rounds} model swaps in {clock.Elapsed.TotalSeconds:F1} s: {client.Faults} failed or wrong replies.");
Console.WriteLine(
    $"Memory is {(isFlat ? "flat" : "GROWING")}: live heap from {warm.Heap >> 10} to {heap >> 10} KB, "
    + $"working set from {warm.WorkingSet >> 20} to {workingSet >> 20} MB.");
return client.Faults == 0 && isFlat ? 0 : 1;

static (long Heap, long WorkingSet) MeasureMemory() => (GC.GetTotalMemory(forceFullCollection: true), Environment.WorkingSet);
