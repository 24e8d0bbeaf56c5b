// Native AOT compiles for one instruction set, and its runtime aborts on a processor that lacks it, before any C# runs.
// So this one step is in C: on Linux for x64 it precedes the AVX2 build's main, and hands over to a build that suits better.
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

int __real_main(int count, char **words);

// The runtime's own switches, such as DOTNET_EnableAVX512=0, mean here what they mean to the JIT.
static int allows(const char *name)
{
    const char *value = getenv(name);
    return !value || strcmp(value, "0") != 0;
}

// The path of a file in this program's folder, or an empty one.
static char *beside(const char *name, char path[PATH_MAX])
{
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX - strlen(name) - 1);
    path[length > 0 ? length : 0] = 0;
    char *slash = strrchr(path, '/');
    if (slash)
        strcpy(slash + 1, name);
    return path;
}

static int run_portable(int count, char **words)
{
    char library[PATH_MAX], host[PATH_MAX];
    char **longer = calloc(count + 2, sizeof *longer);
    const char *root = getenv("DOTNET_ROOT");
    if (longer && access(beside("portable/Akin.Cli.dll", library), R_OK) == 0)
    {
        longer[0] = "dotnet";
        longer[1] = library;
        memcpy(longer + 2, words + 1, count * sizeof *longer);
        if (root && snprintf(host, sizeof host, "%s/dotnet", root) < (int)sizeof host)
            execv(host, longer);
        execvp("dotnet", longer);
    }

    fputs("akin: error: Without AVX2, this build needs its folder 'portable', and .NET 10 on PATH or in DOTNET_ROOT.\n", stderr);
    return 2;
}

int __wrap_main(int count, char **words)
{
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")
          && allows("DOTNET_EnableAVX2") && allows("DOTNET_EnableHWIntrinsic")))
        return run_portable(count, words);

    // The JIT's runtime reads this cap with or without its 0x. The native one would silently ignore the first form.
    const char *cap = getenv("DOTNET_GCHeapHardLimit");
    if (cap && strncasecmp(cap, "0x", 2) == 0)
        setenv("DOTNET_GCHeapHardLimit", cap + 2, 1);

    // Processors from before VBMI slow down under 512-bit vectors, and the JIT avoids those there too.
    // The call returns only if the package has no such build.
    char path[PATH_MAX];
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512cd")
        && __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi")
        && __builtin_cpu_supports("avx512ifma") && allows("DOTNET_EnableAVX512"))
        execv(beside("Akin.Cli.avx512", path), words);

    return __real_main(count, words);
}
