using Fleet.Core;
using Fleet.Core.Time;
using Fleet.Forecasting.Networks;

namespace Fleet.Forecasting.Learned;

/// <summary>Trains one model. Each network has its own draws and one thread, so the result depends on the seed alone.</summary>
internal sealed class Training(TrainingSet set, Recipe recipe, KeyedRandom random, IForecastHost host)
{
    private const int Segments = Ensemble.Segments;

    private readonly float[] _labels = new float[set.Prices.Length * Segments];
    private readonly double[] _forecasts = new double[set.Prices.Length * Segments];
    private readonly ParallelOptions _parallel = new() { CancellationToken = host.Cancellation, MaxDegreeOfParallelism = Environment.ProcessorCount };

    public static LearnedModel Run(ForecastContext past, Period train, Recipe recipe)
    {
        past.Host.ReportTraining(0);
        TrainingSet set = new(past, train);
        Network[] networks = new Training(set, recipe, new KeyedRandom(past.Seed).For("learned"), past.Host).Train();
        return new LearnedModel(Features.Version, train, set.ScaleFloorPerMwh, set.Standardiser, networks);
    }

    private Network[] Train()
    {
        int[] widths = [Features.Count, .. new[] { recipe.FirstWidth, recipe.SecondWidth }.Where(width => width > 0), Ensemble.Outputs];
        NetworkTrainer[] trainers = [.. Enumerable.Range(0, recipe.Networks).Select(index => new NetworkTrainer(Network.Untrained(widths, random.For(index)), recipe.BatchRows))];
        Network[] networks = [.. trainers.Select(trainer => trainer.Network)], best = networks;
        double bestProfit = double.NegativeInfinity;
        int done = 0;
        for (int round = 0; round < recipe.Rounds; round++)
        {
            if (round == 0)
            {
                Labels.FromHindsight(set, _labels);
            }
            else
            {
                Labels.FromTrading(set, _forecasts, 1 - Math.Pow(1 - recipe.TrustPerFiveMinutes, set.Target.Grid.Step.TotalMinutes / 5), _labels);
            }

            Parallel.For(0, trainers.Length, _parallel, index =>
            {
                Fit(trainers[index], random.For("batches").For(round).For(index));
                host.ReportTraining((double)Interlocked.Increment(ref done) / (recipe.Rounds * trainers.Length));
            });
            Predict(networks);
            if (Labels.HeldOutProfit(set, _forecasts) is var profit && profit >= bestProfit)
            {
                (best, bestProfit) = ([.. networks.Select(network => network.Copy())], profit);
            }
        }

        return best;
    }

    private void Fit(NetworkTrainer trainer, KeyedRandom draws)
    {
        float[] inputs = new float[recipe.BatchRows * Features.Count];
        int[] rows = new int[recipe.BatchRows];
        for (int batch = 0; batch < recipe.BatchesPerRound && !host.Cancellation.IsCancellationRequested; batch++)
        {
            for (int index = 0; index < rows.Length; index++)
            {
                rows[index] = set.Learnable[(int)(draws.Uniform(((long)batch * rows.Length) + index) * set.Learnable.Length)];
                set.Inputs.AsSpan(rows[index] * Features.Count, Features.Count).CopyTo(inputs.AsSpan(index * Features.Count));
            }

            ReadOnlySpan<float> outputs = trainer.Forward(inputs);
            Span<float> errors = trainer.OutputErrors;
            for (int index = 0; index < rows.Length; index++)
            {
                ReadOnlySpan<float> label = _labels.AsSpan((rows[index] + set.Target.LeadTicks) * Segments, Segments);
                float perValue = (float)(1 / set.Scales[rows[index]]);
                for (int segment = 0, cell = index * Ensemble.Outputs; segment < Segments; segment++, cell++)
                {
                    errors[cell] = outputs[cell] - float.ClampNative(label[segment] * perValue, recipe.LowestLabel, recipe.HighestLabel);
                }
            }

            trainer.Learn(inputs, recipe.Rate * (1 - ((float)batch / recipe.BatchesPerRound)), recipe.WeightDecay);
        }
    }

    private void Predict(Network[] networks)
    {
        const int ChunkRows = 256;
        Parallel.For(0, (set.Prices.Length + ChunkRows - 1) / ChunkRows, _parallel, () => new Ensemble(networks, ChunkRows), (chunk, _, ensemble) =>
        {
            int first = chunk * ChunkRows, rows = Math.Min(ChunkRows, set.Prices.Length - first);
            ensemble.Predict(set.Inputs.AsSpan(first * Features.Count, rows * Features.Count), set.Scales.AsSpan(first, rows), _forecasts.AsSpan(first * Segments));
            return ensemble;
        }, _ => { });
    }
}
