#!/usr/bin/env bash
# Builds, runs, tests, packs and benchmarks SkewFactorNative. It needs only the .NET SDK, and installs no system packages.
set -euo pipefail

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)
artifacts=$root/artifacts
export DOTNET_NOLOGO=1

usage() {
    cat <<'TEXT'
Usage: ./build.sh VERB [ARGUMENTS]

  build              build the tool, as artifacts/cli/skewfactor
  run ARGUMENTS      build the tool if its sources have changed, and run it
  test [ARGUMENTS]   run the tests; arguments go to `dotnet test`
  pack               write the NuGet packages to artifacts/packages
  bench [quick|deep] [SUITES] [--data DIR]
                     run the benchmarks; `bench --help` lists the suites
TEXT
}

# fingerprint PATHS: a checksum of the names and contents of the source files under these paths.
fingerprint() {
    (cd "$root" && find "$@" \( -name bin -o -name obj \) -prune -o -type f -exec cksum {} + | LC_ALL=C sort | cksum)
}

# is_current STAMP FINGERPRINT
is_current() {
    [[ -f $1 && $(<"$1") == "$2" ]]
}

# logged LOG COMMAND: runs a command away from the caller's input and output.
logged() {
    local log=$1
    shift
    mkdir -p "$artifacts/logs"
    "$@" >"$artifacts/logs/$log" 2>&1 </dev/null 9>&-
}

# required LOG COMMAND: the same, but a failure shows the log and ends the script.
required() {
    logged "$@" || {
        cat "$artifacts/logs/$1" >&2
        exit 1
    }
}

run_cmake() {
    cmake -S "$root/native" -B "$artifacts/native/build" -DCMAKE_BUILD_TYPE=Release &&
        cmake --build "$artifacts/native/build" &&
        cmake --install "$artifacts/native/build" --prefix "$artifacts/native"
}

build_native() {
    local stamp=$artifacts/native/stamp sources reason
    sources=$(fingerprint native cmake)
    if is_current "$stamp" "$sources"; then
        return
    fi

    rm -rf "$artifacts/native"
    if [[ $(uname -s) != Linux ]]; then
        reason="it builds on Linux only"
    elif ! command -v cmake >/dev/null; then
        reason="it needs CMake"
    elif logged native.log run_cmake; then
        echo "$sources" >"$stamp"
        return
    else
        reason="see artifacts/logs/native.log"
    fi
    echo "The bundled BLAS was not built ($reason); an installed BLAS or managed code is used instead." >&2
}

tool_fingerprint() {
    fingerprint src native cmake Directory.Build.props build.sh
}

build_tool() {
    local sources
    sources=$(tool_fingerprint)
    echo "Building skewfactor..." >&2
    build_native
    rm -rf "$artifacts/cli"

    # Precompiling needs packages that a feed may lack. Without them the tool only starts more slowly.
    local publish=(dotnet publish "$root/src/SkewFactorNative.Cli" -c Release -o "$artifacts/cli" --artifacts-path "$artifacts/publish")
    logged precompile.log "${publish[@]}" -p:Precompile=true --use-current-runtime || required build.log "${publish[@]}"
    echo "$sources" >"$artifacts/cli/.stamp"
}

tool_is_current() {
    is_current "$artifacts/cli/.stamp" "$(tool_fingerprint)"
}

# Both ends of `./build.sh run ... | ./build.sh run ...` may find the tool out of date at once.
build_tool_once() {
    mkdir -p "$artifacts"
    {
        if command -v flock >/dev/null; then
            flock 9
        fi
        tool_is_current || build_tool
    } 9>"$artifacts/lock"
}

run_tests() {
    local project status=0
    build_native
    for project in "$root"/tests/*/*.Tests.csproj; do
        dotnet test "$project" -c Release "$@" || status=1
    done
    return $status
}

pack() {
    local project
    build_native
    rm -rf "$artifacts/packages"
    for project in "$root"/src/*/*.csproj; do
        required pack.log dotnet pack "$project" -c Release -o "$artifacts/packages"
    done
    ls "$artifacts"/packages/*
}

bench() {
    build_tool_once
    required bench.log dotnet build "$root/perf/SkewFactorNative.Benchmarks" -c Release
    exec dotnet "$root/perf/SkewFactorNative.Benchmarks/bin/Release/net10.0/SkewFactorNative.Benchmarks.dll" "$@"
}

verb=${1:-build}
shift || true
case $verb in
build | run | test | pack | bench) ;;
help | -h | --help)
    usage
    exit 0
    ;;
*)
    echo "Unknown verb '$verb'." >&2
    usage >&2
    exit 2
    ;;
esac

if ! command -v dotnet >/dev/null; then
    echo "The .NET 10 SDK is needed, but 'dotnet' is not on the PATH. See https://dot.net/download." >&2
    exit 2
fi

case $verb in
build)
    build_tool
    echo "$artifacts/cli/skewfactor"
    ;;
run)
    tool_is_current || build_tool_once
    exec dotnet "$artifacts/cli/skewfactor.dll" "$@"
    ;;
test) run_tests "$@" ;;
pack) pack ;;
bench) bench "$@" ;;
esac
