using System.Net;
using System.Net.Http.Json;
using System.Text;

namespace ScoringService.LoadTest;

/// <summary>Sends rounds of requests, and counts the replies that are not what they should be.</summary>
internal sealed class LoadClient(HttpClient http, Workload workload)
{
    private const int Callers = 4;
    private const int FewestRequestsPerCaller = 250;
    private const int MostRequestsPerCaller = 2500;
    private const int BadRequestInterval = 25;

    private volatile int _confirmedVersion = 1;
    private int _requests;
    private int _faults;

    public int Requests => _requests;

    public int Faults => _faults;

    /// <summary>Swaps the model once, while several callers score rows.</summary>
    public async Task RunRoundAsync()
    {
        Task swap = SwapAsync();
        await Task.WhenAll([swap, .. Enumerable.Range(0, Callers).Select(caller => CallAsync(caller, swap))]);
    }

    private async Task CallAsync(int caller, Task swap)
    {
        for (int i = 0; i < FewestRequestsPerCaller || (i < MostRequestsPerCaller && !swap.IsCompleted); i++)
        {
            await (i % BadRequestInterval == 0
                ? SendBadRequestAsync(Workload.BadRequests[i / BadRequestInterval % Workload.BadRequests.Length])
                : ScoreAsync(workload.Rows[((i * Callers) + caller) % workload.Rows.Length]));
        }
    }

    private async Task ScoreAsync(double[] row)
    {
        int oldestAllowed = _confirmedVersion;
        ScoreRequest request = new([.. row.Select(cell => double.IsNaN(cell) ? (double?)null : cell)]);
        using HttpResponseMessage response = await http.PostAsJsonAsync("/score", request);
        ScoreReply? reply = response.IsSuccessStatusCode ? await response.Content.ReadFromJsonAsync<ScoreReply>() : null;
        Count(reply is not null && reply.ModelVersion >= oldestAllowed && workload.IsRight(row, reply), "a good row", response);
    }

    private async Task SendBadRequestAsync(string body)
    {
        using StringContent content = new(body, Encoding.UTF8, "application/json");
        using HttpResponseMessage response = await http.PostAsync("/score", content);
        Count(response.StatusCode == HttpStatusCode.BadRequest, body, response);
    }

    /// <summary>Sends half of the next model, which must change nothing, and then all of it.</summary>
    private async Task SwapAsync()
    {
        int next = _confirmedVersion + 1;
        using MemoryStream file = new();
        workload.ModelOf(next).Save(file);

        using ByteArrayContent half = new(file.ToArray(), 0, (int)file.Length / 2);
        using HttpResponseMessage refused = await http.PutAsync("/model", half);
        Count(refused.StatusCode == HttpStatusCode.BadRequest, "a damaged model", refused);

        using ByteArrayContent whole = new(file.ToArray());
        using HttpResponseMessage response = await http.PutAsync("/model", whole);
        ModelReply? reply = response.IsSuccessStatusCode ? await response.Content.ReadFromJsonAsync<ModelReply>() : null;
        Count(reply?.ModelVersion == next, "a new model", response);
        _confirmedVersion = next;
    }

    private void Count(bool isRight, string request, HttpResponseMessage response)
    {
        Interlocked.Increment(ref _requests);
        if (!isRight && Interlocked.Increment(ref _faults) <= 10)
        {
            Console.Error.WriteLine($"Wrong reply, with status {(int)response.StatusCode}, to {request}");
        }
    }
}
