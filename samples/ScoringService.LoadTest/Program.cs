using System.Diagnostics;
using Microsoft.AspNetCore.Builder;
using ScoringService;
using ScoringService.LoadTest;

// Starts the service in this process, on a free loopback port, and loads it for a bounded count and time.
const int WarmUpRounds = 4;
const int FewestRounds = 8;
const int MostRounds = 40;
const long HeapAllowance = 1 << 20;
const long WorkingSetAllowance = 48 << 20;
TimeSpan duration = TimeSpan.FromSeconds(10);

Workload workload = new();
await using WebApplication app = ScoringApp.Create(workload.ModelOf(version: 1), port: 0);
await app.StartAsync();
using CancellationTokenSource deadline = new(TimeSpan.FromMinutes(2));
using HttpClient http = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.Single()) };
LoadClient client = new(http, workload, deadline.Token);

Stopwatch clock = Stopwatch.StartNew();
(long Heap, long WorkingSet) warm = default;
int rounds = 0;
while (rounds < FewestRounds || (rounds < MostRounds && clock.Elapsed < duration))
{
    await client.RunRoundAsync();
    if (++rounds == WarmUpRounds)
    {
        warm = MeasureMemory();
    }
}

(long heap, long workingSet) = MeasureMemory();
await app.StopAsync();

bool isFlat = heap - warm.Heap < HeapAllowance && workingSet - warm.WorkingSet < WorkingSetAllowance;
Console.WriteLine(
    $"{client.Requests} requests and {rounds} model swaps in {clock.Elapsed.TotalSeconds:F1} s: {client.Faults} failed or wrong replies.");
Console.WriteLine(
    $"Memory is {(isFlat ? "flat" : "GROWING")}: live heap from {warm.Heap >> 10} to {heap >> 10} KB, "
    + $"working set from {warm.WorkingSet >> 20} to {workingSet >> 20} MB.");
return client.Faults == 0 && isFlat ? 0 : 1;

static (long Heap, long WorkingSet) MeasureMemory() => (GC.GetTotalMemory(forceFullCollection: true), Environment.WorkingSet);
