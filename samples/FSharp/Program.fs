// Clusters breast-tumour measurements without their diagnoses, then compares the clusters with the diagnoses.
open System
open System.IO
open SkewFactorNative

let rows, diagnoses =
    File.ReadAllLines(Path.Combine(AppContext.BaseDirectory, "wdbc.csv"))
    |> Array.tail
    |> Array.map (fun line -> line.Split ',')
    |> Array.map (fun cells -> Array.map float cells[..29], cells[30])
    |> Array.unzip

let spec = ModelSpec.Named("mstfa", components = 2, factors = 3)
let fit = SkewFactorMixture.Fit(rows, spec, FitOptions(Seed = 1L, Starts = 4))
let clusters = rows |> Array.map (fun row -> fit.Model.Predict row)

// Each cluster is credited with the rows of its commonest diagnosis.
let agreeing =
    Array.zip clusters diagnoses
    |> Array.groupBy fst
    |> Array.sumBy (fun (_, members) -> members |> Array.countBy snd |> Array.map snd |> Array.max)

let logLikelihood = rows |> Array.sumBy (fun row -> fit.Model.LogDensity row)
printfn $"{fit.Spec}: log-likelihood %.1f{logLikelihood}; {agreeing} of {rows.Length} rows agree with the diagnosis"

let isRight = abs (logLikelihood - fit.LogLikelihood) < 1e-4 && float agreeing > 0.8 * float rows.Length
exit (if isRight then 0 else 1)
