namespace Fleet.Core.Bids;

internal static class BidSteps
{
    /// <summary>Flattens a curve into at most <paramref name="maxSteps"/> steps, each time joining the two neighbours that lose least in squared error.</summary>
    public static void Merge(Span<double> curve, int maxSteps)
    {
        Span<double> values = stackalloc double[curve.Length];
        Span<int> widths = stackalloc int[curve.Length];
        int count = 0;
        foreach (double value in curve)
        {
            if (count == 0 || value != values[count - 1])
            {
                values[count++] = value;
            }

            widths[count - 1]++;
        }

        for (; count > maxSteps; count--)
        {
            int best = 0;
            double leastError = double.PositiveInfinity;
            for (int step = 0; step < count - 1; step++)
            {
                double drop = values[step] - values[step + 1];
                double error = drop * drop * widths[step] * widths[step + 1] / (widths[step] + widths[step + 1]);
                if (error < leastError)
                {
                    (best, leastError) = (step, error);
                }
            }

            widths[best] += widths[best + 1];
            values[best] += (values[best + 1] - values[best]) * widths[best + 1] / widths[best];
            values[(best + 2)..count].CopyTo(values[(best + 1)..]);
            widths[(best + 2)..count].CopyTo(widths[(best + 1)..]);
        }

        for (int step = 0, segment = 0; step < count; segment += widths[step++])
        {
            curve.Slice(segment, widths[step]).Fill(values[step]);
        }
    }
}
