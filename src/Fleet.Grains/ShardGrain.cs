using Fleet.Contracts;
using Fleet.Core.Batteries;

namespace Fleet.Grains;

[SpreadPlacement, GrainType("shard")]
internal sealed partial class ShardGrain : Grain, IShardGrain
{
    private Member[]? _members;
    private BatteryTotals[] _totals = [];

    private Member[] Members => _members ?? throw GrainFaults.Lost(this);

    public Task CreateAsync(ShardDefinition definition)
    {
        AdviceHandle[] advice = definition.ListAdvice();
        _members = [.. definition.Batteries.Select(battery => new Member(
            GrainFactory.GetGrain<IBatteryGrain>(GrainKeys.Battery(definition.Fleet, battery.Id)), battery, Array.IndexOf(advice, battery.Advice)))];
        return Task.WhenAll(_members.Select(member => member.Grain.CreateAsync(member.Assignment)));
    }

    public async Task<BlockResult> AdvanceAsync(ShardBlock block)
    {
        Member[] members = Members;
        BatteryBlock[] blocks = [.. block.Advice.Select(advice => new BatteryBlock(block.Ticks, advice))];
        BatteryResult[] answers = await Task.WhenAll(members.Select(member => member.Grain.AdvanceAsync(blocks[member.Advice]).AsTask()));

        BlockResult result = new([], []);
        foreach ((Member member, BatteryResult answer) in members.Zip(answers))
        {
            result.AddProfits(member.Assignment.Group, answer.DayProfits);
            if (member.Assignment.IsTraced)
            {
                result.Traces.Add(new BatteryTrace(member.Assignment.Id, answer.Steps, block.Advice[member.Advice]));
            }
        }

        _totals = [.. answers.Select(answer => answer.Totals)];
        return result;
    }

    public Task<ShardTotals> GetTotalsAsync() => Task.FromResult(new ShardTotals(_totals.Length == Members.Length ? _totals : throw GrainFaults.Lost(this)));

    public async Task ReleaseAsync()
    {
        await Task.WhenAll((_members ?? []).Select(member => member.Grain.ReleaseAsync()));
        DeactivateOnIdle();
    }

    private readonly record struct Member(IBatteryGrain Grain, BatteryAssignment Assignment, int Advice);
}
