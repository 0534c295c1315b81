using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SkewFactorNative.Fitting;

/// <summary>
/// A fit's own threads, the caller's among them. They start when first needed and end with the fit, so a fit neither starves
/// the host's thread pool nor leaves working memory on it. Handing out work allocates nothing.
/// </summary>
internal sealed class WorkerTeam(int size) : IDisposable
{
    private static readonly TimeSpan Vigil = TimeSpan.FromMilliseconds(4);

    private readonly List<Thread> _threads = [];
    private readonly SemaphoreSlim _wake = new(0);
    private readonly CountdownEvent _done = new(0);
    private Action<int, int>? _body;
    private ExceptionDispatchInfo? _failure;
    private int _count;
    private int _nextTask;
    private int _nextWorker;

    public int Size => size;

    /// <summary>Whether a task has thrown, so that others should stop waiting for it.</summary>
    public bool HasFailed => Volatile.Read(ref _failure) is not null;

    /// <summary>Runs tasks in ascending order of start, and waits for them. It cannot be nested.</summary>
    /// <param name="count">The number of tasks.</param>
    /// <param name="body">Takes the task, and a worker number below <see cref="Size"/> that no other running task has.</param>
    public void For(int count, Action<int, int> body)
    {
        int helpers = Math.Max(Math.Min(size, count) - 1, 0);
        while (_threads.Count < helpers)
        {
            Thread thread = new(Serve) { IsBackground = true, Name = "SkewFactorNative fit" };
            thread.Start();
            _threads.Add(thread);
        }

        (_body, _count, _nextTask, _nextWorker, _failure) = (body, count, 0, 0, null);
        _done.Reset(helpers);
        if (helpers > 0)
        {
            _wake.Release(helpers);
        }

        Work(0);
        _done.Wait();
        _body = null;
        _failure?.Throw();
    }

    public void Dispose()
    {
        _body = null;
        _wake.Release(_threads.Count + 1);
        _threads.ForEach(thread => thread.Join());
        _wake.Dispose();
        _done.Dispose();
    }

    private void Serve()
    {
        for (AwaitWork(); _body is not null; AwaitWork())
        {
            Work(Interlocked.Increment(ref _nextWorker));
            _done.Signal();
        }
    }

    /// <summary>Stays awake through the short step between two passes: a sleeping thread comes back late, and to a cold core.</summary>
    private void AwaitWork()
    {
        long start = Stopwatch.GetTimestamp();
        while (_wake.CurrentCount == 0 && Stopwatch.GetElapsedTime(start) < Vigil)
        {
            Thread.SpinWait(50);
            Thread.Yield();
        }

        _wake.Wait();
    }

    private void Work(int worker)
    {
        try
        {
            for (int task; !HasFailed && (task = Interlocked.Increment(ref _nextTask) - 1) < _count;)
            {
                _body!(task, worker);
            }
        }
        catch (Exception failure)
        {
            Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(failure), null);
        }
    }
}
