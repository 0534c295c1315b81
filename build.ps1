#!/usr/bin/env pwsh
# Builds, runs, tests, packs and benchmarks SkewFactorNative. It needs only the .NET SDK, and installs no system packages.
# There is no param block, so that options such as --help and -o reach the tool untouched.

$root = $PSScriptRoot
$artifacts = Join-Path $root 'artifacts'
$env:DOTNET_NOLOGO = '1'

$usage = @'
Usage: ./build.ps1 VERB [ARGUMENTS]

  build              build the tool, as artifacts/cli/skewfactor
  run ARGUMENTS      build the tool if its sources have changed, and run it
  test [ARGUMENTS]   run the tests; arguments go to `dotnet test`
  pack               write the NuGet packages to artifacts/packages
  bench [quick|deep] [SUITES] [--data DIR]
                     run the benchmarks; `bench --help` lists the suites
'@

function Write-Notice([string] $Text) {
    [Console]::Error.WriteLine($Text)
}

function Remove-Folder([string] $Path) {
    if (Test-Path -LiteralPath $Path) { Remove-Item -LiteralPath $Path -Recurse -Force }
}

# The names, sizes and times of the source files under these paths.
function Get-Fingerprint([string[]] $Paths) {
    $files = $Paths | ForEach-Object { Get-ChildItem -LiteralPath (Join-Path $root $_) -Recurse -File } |
        Where-Object { $_.FullName.Substring($root.Length) -notmatch '[\\/](bin|obj)[\\/]' }
    ($files | ForEach-Object { "$($_.Name) $($_.Length) $($_.LastWriteTimeUtc.Ticks)" } | Sort-Object) -join '|'
}

function Test-Current([string] $Stamp, [string] $Fingerprint) {
    (Test-Path -LiteralPath $Stamp) -and ([IO.File]::ReadAllText($Stamp) -ceq $Fingerprint)
}

# Runs a command away from the caller's input and output, and returns whether it succeeded.
function Invoke-Logged([string] $Log, [string] $Command, [string[]] $Arguments) {
    $null = [IO.Directory]::CreateDirectory("$artifacts/logs")
    $null | & $Command @Arguments 2>&1 | Out-File -LiteralPath "$artifacts/logs/$Log"
    $LASTEXITCODE -eq 0
}

# The same for dotnet, but a failure shows the log and ends the script.
function Invoke-Required([string] $Log, [string[]] $Arguments) {
    if (-not (Invoke-Logged $Log 'dotnet' $Arguments)) {
        Write-Notice (Get-Content -LiteralPath "$artifacts/logs/$Log" -Raw)
        exit 1
    }
}

function Build-Native {
    $native = "$artifacts/native"
    $sources = Get-Fingerprint 'native', 'cmake'
    if (Test-Current "$native/stamp" $sources) { return }

    Remove-Folder $native
    if (-not $IsLinux) {
        $reason = 'it builds on Linux only'
    } elseif (-not (Get-Command cmake -ErrorAction Ignore)) {
        $reason = 'it needs CMake'
    } elseif ((Invoke-Logged 'native.log' 'cmake' @('-S', "$root/native", '-B', "$native/build", '-DCMAKE_BUILD_TYPE=Release')) -and
        (Invoke-Logged 'native.log' 'cmake' @('--build', "$native/build")) -and
        (Invoke-Logged 'native.log' 'cmake' @('--install', "$native/build", '--prefix', $native))) {
        [IO.File]::WriteAllText("$native/stamp", $sources)
        return
    } else {
        $reason = 'see artifacts/logs/native.log'
    }
    Write-Notice "The bundled BLAS was not built ($reason); an installed BLAS or managed code is used instead."
}

function Build-Tool([switch] $IfChanged) {
    $sources = Get-Fingerprint 'src', 'native', 'cmake', 'Directory.Build.props', 'build.ps1'
    if ($IfChanged -and (Test-Current "$artifacts/cli/.stamp" $sources)) { return }

    Write-Notice 'Building skewfactor...'
    Build-Native
    Remove-Folder "$artifacts/cli"

    # Precompiling needs packages that a feed may lack. Without them the tool only starts more slowly.
    $publish = 'publish', "$root/src/SkewFactorNative.Cli", '-c', 'Release', '-o', "$artifacts/cli", '--artifacts-path', "$artifacts/publish"
    if (-not (Invoke-Logged 'precompile.log' 'dotnet' ($publish + '-p:Precompile=true', '--use-current-runtime'))) {
        Invoke-Required 'build.log' $publish
    }
    [IO.File]::WriteAllText("$artifacts/cli/.stamp", $sources)
}

function Get-Project([string] $Folder, [string] $Filter) {
    (Get-ChildItem -LiteralPath (Join-Path $root $Folder) -Filter $Filter -Recurse -Depth 1).FullName
}

$verb = if ($args.Count -gt 0) { $args[0] } else { 'build' }

# PowerShell reads an unquoted se,sf as an array, where the tool wants the text.
$rest = @($args | Select-Object -Skip 1 | ForEach-Object { $_ -join ',' })

if ($verb -in 'help', '-h', '--help') {
    $usage
    exit 0
}
if ($verb -notin 'build', 'run', 'test', 'pack', 'bench') {
    Write-Notice "Unknown verb '$verb'.`n$usage"
    exit 2
}
if (-not (Get-Command dotnet -ErrorAction Ignore)) {
    Write-Notice "The .NET 10 SDK is needed, but 'dotnet' is not on the PATH. See https://dot.net/download."
    exit 2
}

switch ($verb) {
    'build' {
        Build-Tool
        Join-Path $artifacts 'cli/skewfactor'
    }
    'run' {
        Build-Tool -IfChanged
        dotnet "$artifacts/cli/skewfactor.dll" @rest
        exit $LASTEXITCODE
    }
    'test' {
        Build-Native
        $status = 0
        foreach ($project in Get-Project 'tests' '*.Tests.csproj') {
            dotnet test $project -c Release @rest
            if ($LASTEXITCODE -ne 0) { $status = 1 }
        }
        exit $status
    }
    'pack' {
        Build-Native
        Remove-Folder "$artifacts/packages"
        foreach ($project in Get-Project 'src' '*.csproj') {
            Invoke-Required 'pack.log' @('pack', $project, '-c', 'Release', '-o', "$artifacts/packages")
        }
        (Get-ChildItem -LiteralPath "$artifacts/packages").FullName
    }
    'bench' {
        Build-Tool -IfChanged
        $project = "$root/perf/SkewFactorNative.Benchmarks"
        Invoke-Required 'bench.log' @('build', $project, '-c', 'Release')
        dotnet "$project/bin/Release/net10.0/SkewFactorNative.Benchmarks.dll" @rest
        exit $LASTEXITCODE
    }
}
