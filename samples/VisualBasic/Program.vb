Imports System.Globalization
Imports System.IO
Imports SkewFactorNative

''' <summary>Learns to diagnose breast tumours from one labelled row in five, and checks the rows that had no label.</summary>
Friend Module Program
    Public Function Main() As Integer
        Dim table = File.ReadLines(Path.Combine(AppContext.BaseDirectory, "wdbc.csv")).Skip(1).Select(Function(line) line.Split(","c)).ToArray()
        Dim rows = table.Select(Function(cells) cells.Take(30).Select(AddressOf ParseCell).ToArray()).ToArray()
        Dim diagnoses = table.Select(Function(cells) cells(30).Trim(""""c)).ToArray()
        Dim labels = diagnoses.Select(Function(diagnosis, i) If(i Mod 5 = 0, diagnosis, Nothing)).ToArray()

        Dim options As New FitOptions With {.Seed = 1, .Labels = labels}
        Dim model = SkewFactorMixture.Fit(rows, ModelSpec.SkewFactors(components:=2, factors:=3), options).Model
        Dim posteriors(model.Components.Count - 1) As Double
        Dim firstClass = model.ClassNames(model.Predict(rows(1), posteriors))

        Dim unlabelled = Enumerable.Range(0, rows.Length).Where(Function(i) labels(i) Is Nothing).ToArray()
        Dim right = unlabelled.Count(Function(i) model.ClassNames(model.Predict(rows(i))) = diagnoses(i))
        Console.WriteLine($"The first row without a label is {firstClass}, with probability {posteriors.Max():F3}.")
        Console.WriteLine($"{right} of the {unlabelled.Length} rows without a label are diagnosed rightly.")
        Return If(right > 0.88 * unlabelled.Length, 0, 1)
    End Function

    Private Function ParseCell(cell As String) As Double
        Return Double.Parse(cell, CultureInfo.InvariantCulture)
    End Function
End Module
