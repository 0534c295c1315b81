namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>
/// A heat map with a row for each variable and a group of columns for each cluster. As a table, its numbers can be read and
/// copied.
/// </summary>
internal static class HeatMap
{
    /// <param name="Text">What the cell says.</param>
    /// <param name="Level">Its colour, from −1 to 1.</param>
    internal readonly record struct Cell(string Text, double Level);

    /// <param name="Heading">The column's heading, or empty where the group's says all.</param>
    /// <param name="CellOf">The cell of a variable.</param>
    internal sealed record Column(string Heading, Func<int, Cell> CellOf);

    internal sealed record Group(Markup Heading, IReadOnlyList<Column> Columns);

    /// <summary>
    /// Draws the groups, which are equally wide, in as many tables of about <paramref name="maxColumns"/> columns as they need.
    /// </summary>
    public static Markup Draw(IReadOnlyList<string> names, IReadOnlyList<int> variables, IReadOnlyList<Group> groups, int maxColumns) =>
        Markup.Each(groups.Chunk(Math.Max(1, maxColumns / groups[0].Columns.Count)), band => Draw(names, variables, band));

    /// <summary>The colour scale, from −<paramref name="limit"/> to <paramref name="limit"/>.</summary>
    public static Markup Scale(double limit, string unit)
    {
        Markup steps = Markup.Each(
            [-1, -0.5, 0, 0.5, 1], level => $"<span style=\"{Palette.Heat(level)}\">{Numbers.Signed(level * limit)}</span>");
        return $"<p class=\"scale\">{steps} {unit}</p>\n";
    }

    private static Markup Draw(IReadOnlyList<string> names, IReadOnlyList<int> variables, Group[] band)
    {
        Markup head =
            $"<tr><td></td>{Markup.Each(band, group => $"<td></td><th colspan=\"{group.Columns.Count}\">{group.Heading}</th>")}</tr>";
        if (band[0].Columns[0].Heading.Length > 0)
        {
            head.Add($"<tr><td></td>{Across(band, column => $"<th>{column.Heading}</th>")}</tr>");
        }

        Markup Row(int variable) =>
            $"<tr><th>{TextFit.Name(names[variable])}</th>{Across(band, column => Draw(column.CellOf(variable)))}</tr>\n";
        Markup body = Markup.Each(variables, Row);
        return $"<div class=\"scroll\"><table class=\"heat\"><thead>{head}</thead><tbody>\n{body}</tbody></table></div>\n";
    }

    private static Markup Across(Group[] band, Func<Column, Markup> draw) =>
        Markup.Each(band, group => $"<td></td>{Markup.Each(group.Columns, draw)}");

    private static Markup Draw(Cell cell) => $"<td style=\"{Palette.Heat(cell.Level)}\">{cell.Text}</td>";
}
