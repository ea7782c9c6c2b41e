using System.Runtime.ExceptionServices;

namespace Continuation.Reporting;

/// <summary>Runs a few independent jobs side by side.</summary>
internal static class ParallelJobs
{
    /// <summary>Every job is run even if another fails. Then the failure of the earliest in the list is thrown, whatever the number of threads.</summary>
    public static void Run(Action[] jobs, int threads)
    {
        var failures = new ExceptionDispatchInfo?[jobs.Length];
        void Attempt(int k)
        {
            try
            {
                jobs[k]();
            }
            catch (Exception error)
            {
                failures[k] = ExceptionDispatchInfo.Capture(error);
            }
        }

        // Starting the thread pool takes a noticeable part of a small diagram's time.
        if (threads > 1)
        {
            Parallel.For(0, jobs.Length, new() { MaxDegreeOfParallelism = threads }, Attempt);
        }
        else
        {
            for (int k = 0; k < jobs.Length; k++)
                Attempt(k);
        }

        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}
