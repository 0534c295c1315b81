namespace SkewFactorNative.Cli.Report.Drawing;

/// <summary>Level curves of a function on a grid, by marching over triangles, where no case is ambiguous.</summary>
internal static class Contours
{
    /// <summary>
    /// The pieces of the curve at <paramref name="level"/>. The grid is square, row by row, with <paramref name="side"/> points
    /// a side.
    /// </summary>
    public static IEnumerable<(Point From, Point To)> Trace(Point[] grid, double[] values, int side, double level)
    {
        for (int corner = 0; corner < side * (side - 1); corner++)
        {
            if (corner % side == side - 1)
            {
                continue;
            }

            foreach (int third in (int[])[corner + 1, corner + side])
            {
                int opposite = corner + side + 1;
                Point? a = Crossing(corner, third), b = Crossing(third, opposite), c = Crossing(opposite, corner);
                if ((a ?? b) is Point from && (c ?? b) is Point to)
                {
                    yield return (from, to);
                }
            }
        }

        Point? Crossing(int i, int j)
        {
            if (values[i] < level == values[j] < level)
            {
                return null;
            }

            double share = (level - values[i]) / (values[j] - values[i]);
            share = double.IsFinite(share) ? share : 0.5;
            return new Point(double.Lerp(grid[i].X, grid[j].X, share), double.Lerp(grid[i].Y, grid[j].Y, share));
        }
    }
}
