using System.Text;

namespace SkewFactorNative.Tests.Storage;

/// <summary>Model files as text in memory.</summary>
internal static class ModelText
{
    public static string VersionOne { get; } =
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", "version-1.json")).ReplaceLineEndings("\n");

    public static IEnumerable<string> ReferencePaths =>
        Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Reference", "models"), "*.json").Order(StringComparer.Ordinal);

    public static SkewFactorModel Load(string text) => Load(Encoding.UTF8.GetBytes(text));

    public static SkewFactorModel Load(byte[] bytes) => SkewFactorModel.Load(new MemoryStream(bytes));

    public static string Save(SkewFactorModel model)
    {
        using MemoryStream stream = new();
        model.Save(stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The version-1 file, with the first occurrence of some text replaced.</summary>
    public static string Edited(string from, string to)
    {
        int at = VersionOne.IndexOf(from, StringComparison.Ordinal);
        return VersionOne[..at] + to + VersionOne[(at + from.Length)..];
    }
}
