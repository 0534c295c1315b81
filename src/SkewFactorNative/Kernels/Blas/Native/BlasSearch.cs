namespace SkewFactorNative.Kernels.Blas.Native;

/// <summary>Chooses a process's native library: the one that the user names, then MKL, the bundled library and the system's OpenBLAS.</summary>
/// <param name="candidates">The names to try, in order, when the user names none.</param>
/// <param name="bind">Makes the back end of the chosen library. It is called at most once.</param>
internal sealed class BlasSearch(string[] candidates, Func<BlasLibrary, LinearAlgebra> bind)
{
    public const string Variable = "SKEWFACTOR_BLAS";

    /// <summary>The name that asks for no native library.</summary>
    private const string NoLibrary = "managed";

    private const string Bundled = "skewfactor_blas";

    private readonly Lock _lock = new();
    private readonly HashSet<string> _namesOfChosen = [];
    private (BlasLibrary Library, LinearAlgebra Algebra)? _chosen;
    private List<string>? _faults;

    /// <summary>The search that binds this process's imports.</summary>
    public static BlasSearch Process { get; } = new(PlatformCandidates(), NativeLinearAlgebra.Bind);

    /// <summary>Returns the named library's back end, or with no name the first that works, or else the managed one.</summary>
    /// <exception cref="DllNotFoundException">The named library cannot be used, or a native one is required and there is none.</exception>
    public LinearAlgebra Find(string? name, bool required)
    {
        if (name == NoLibrary && !required)
        {
            return LinearAlgebra.Managed;
        }

        lock (_lock)
        {
            if (!string.IsNullOrWhiteSpace(name) && name != NoLibrary)
            {
                OpenNamed(name);
            }
            else if (_chosen is null)
            {
                _faults ??= OpenFirst();
            }

            if (_chosen is null && required)
            {
                throw new DllNotFoundException(
                    $"The native back end was asked for, but no BLAS/LAPACK library can be used ({string.Join("; ", _faults!)}). " +
                    $"Install OpenBLAS, set {Variable} to a library's path, or choose the auto or managed back end.");
            }

            return _chosen?.Algebra ?? LinearAlgebra.Managed;
        }
    }

    private static string[] PlatformCandidates()
    {
        if (OperatingSystem.IsWindows())
        {
            return ["mkl_rt.dll", "mkl_rt.2.dll", Bundled, "libopenblas.dll", "openblas.dll"];
        }

        return OperatingSystem.IsMacOS()
            ? ["libmkl_rt.dylib", "libmkl_rt.2.dylib", Bundled, "libopenblas.dylib", "/opt/homebrew/opt/openblas/lib/libopenblas.dylib",
                "/usr/local/opt/openblas/lib/libopenblas.dylib"]
            : ["libmkl_rt.so", "libmkl_rt.so.2", Bundled, "libopenblas.so.0"];
    }

    private void OpenNamed(string name)
    {
        if (_namesOfChosen.Contains(name))
        {
            return;
        }

        if (!BlasLibrary.TryOpen(File.Exists(name) ? Path.GetFullPath(name) : name, out BlasLibrary? library, out string? fault))
        {
            throw new DllNotFoundException(
                $"The BLAS/LAPACK library '{name}' cannot be used: {fault}. " +
                $"Name another, or clear the BlasLibrary option and {Variable} to search the usual places.");
        }

        _chosen ??= (library, bind(library));
        if (_chosen.Value.Library.Handle != library.Handle)
        {
            throw new DllNotFoundException(
                $"The BLAS/LAPACK library '{name}' cannot be used: a process has one, and this process already uses " +
                $"{_chosen.Value.Library.Description}. Name it in the first fit, or in {Variable}.");
        }

        _namesOfChosen.Add(name);
    }

    /// <summary>Chooses the first candidate that works, and returns what was wrong with those before it.</summary>
    private List<string> OpenFirst()
    {
        List<string> faults = [];
        foreach (string name in candidates)
        {
            if (BlasLibrary.TryOpen(name, out BlasLibrary? library, out string? fault))
            {
                _chosen = (library, bind(library));
                break;
            }

            faults.Add($"{name}: {fault}");
        }

        return faults;
    }
}
