namespace SkewFactorNative.Cli.Tables;

/// <summary>The character before a number's fraction. The other of the two may group thousands.</summary>
internal enum DecimalMark
{
    Undecided,
    Point,
    Comma,
}
