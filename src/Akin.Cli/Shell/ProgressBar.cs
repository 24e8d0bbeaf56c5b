using Spectre.Console;

namespace Akin.Cli;

/// <summary>A bar on the terminal. It appears only once a job has taken a while, so a short run never loads Spectre.Console.</summary>
internal sealed class ProgressBar : IProgress<double>, IDisposable
{
    private const int DelayMilliseconds = 500, FrameMilliseconds = 100;
    private static volatile bool cursorHidden;

    private readonly ManualResetEventSlim finished = new();
    private readonly Thread thread;
    private volatile float done;

    public ProgressBar(string title)
    {
        thread = new Thread(() =>
        {
            if (!finished.Wait(DelayMilliseconds))
            {
                Show(title);
            }
        });
        thread.IsBackground = true;
        thread.Start();
    }

    public static void RestoreCursor()
    {
        if (cursorHidden)
        {
            Console.Error.WriteLine("\e[?25h");
        }
    }

    public void Report(double value) => done = (float)value;

    public void Dispose()
    {
        finished.Set();
        thread.Join();
        finished.Dispose();
    }

    private void Show(string title)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
            ColorSystem = Terminal.UsesColor ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
        });
        try
        {
            cursorHidden = true;
            console.Progress().AutoClear(true).AutoRefresh(false).Start(context =>
            {
                ProgressTask task = context.AddTask(title, maxValue: 1);
                do
                {
                    task.IsIndeterminate = done == 0;
                    task.Value = done;
                    context.Refresh();
                }
                while (!finished.Wait(FrameMilliseconds));
            });
        }
        catch (IOException)
        {
            // The job goes on without its terminal.
        }

        cursorHidden = false;
    }
}
