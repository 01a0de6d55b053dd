using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Fleet.Core.Conformal;

/// <summary>z(1 − γ/2), the costly part of a step, from a table that is good to 10⁻⁷.</summary>
internal static class NormalScore
{
    // The index is γ's exponent and top mantissa bits, so the table is as dense near 0, where z is steep, as near 1.
    private const int DroppedBits = 52 - 10;
    private const long FirstNode = (1023L - 24) << 10;
    private const long NodeOfOne = 1023L << 10;

    private static readonly double[] Table = [.. Enumerable.Range(0, (int)(NodeOfOne - FirstNode) + 2)
        .Select(node => Exact(BitConverter.Int64BitsToDouble((FirstNode + node) << DroppedBits)))];

    /// <summary>0 at γ = 1, and infinite from γ = 0 down.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double For(double gamma)
    {
        long bits = BitConverter.DoubleToInt64Bits(gamma);
        long node = (bits >> DroppedBits) - FirstNode;
        if (node < 0)
        {
            return gamma <= 0 ? double.PositiveInfinity : Exact(gamma);
        }

        double share = (bits & ((1L << DroppedBits) - 1)) * (1.0 / (1L << DroppedBits));
        double low = Table[node];
        return low + (share * (Table[node + 1] - low));
    }

    private static double Exact(double gamma) => gamma >= 1 ? 0 : Constants.Sqrt2 * SpecialFunctions.ErfcInv(gamma);
}
