using System.Runtime.InteropServices;
using Akin.IO;

namespace Akin.Cli;

/// <summary>
/// Tidies up on Ctrl+C and on a request to end, then lets the signal end the process. So it stops at once even inside a decoder, and
/// the calling shell sees that it was interrupted.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private readonly CancellationTokenSource source = new();
    private readonly List<PosixSignalRegistration> registrations = [];

    public Interruption()
    {
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop));
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop));
        registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop));
        if (!OperatingSystem.IsWindows())
        {
            // Past a limit on file size, the write should fail with a message instead of ending the process.
            registrations.Add(PosixSignalRegistration.Create(FileTooLarge, context => context.Cancel = true));
        }
    }

    public CancellationToken Token => source.Token;

    // The source has no timer, and a signal may still be using it.
    public void Dispose() => registrations.ForEach(registration => registration.Dispose());

    private void Stop(PosixSignalContext context)
    {
        AtomicFile.AbandonAll();
        ProgressBar.RestoreCursor();
        source.Cancel();
    }
}
