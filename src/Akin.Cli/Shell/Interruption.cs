using System.Runtime.InteropServices;
using Akin.IO;

namespace Akin.Cli;

/// <summary>
/// Tidies up on Ctrl+C and on a request to end, then lets the signal end the process. So it stops at once even inside a decoder, and
/// the calling shell sees that it was interrupted.
/// </summary>
internal static class Interruption
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;
    private static readonly CancellationTokenSource Source = new();

    // Signals are handled on another thread, maybe after the job has ended, so these last as long as the process.
    private static readonly List<PosixSignalRegistration> Registrations = [];

    /// <summary>What a shell reports for a program that the signal ended, in case the cancelled job gets to the exit first.</summary>
    public static int ExitCode { get; private set; } = 130;

    public static CancellationToken Watch()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop));
        if (!OperatingSystem.IsWindows())
        {
            // Past a limit on file size, the write should fail with a message instead of ending the process.
            Registrations.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
        }

        return Source.Token;
    }

    private static void Stop(PosixSignalContext context)
    {
        ExitCode = 128 + context.Signal switch { PosixSignal.SIGHUP => 1, PosixSignal.SIGINT => 2, _ => 15 };
        AtomicFile.AbandonAll();
        ProgressBar.RestoreCursor();
        Source.Cancel();
    }
}
