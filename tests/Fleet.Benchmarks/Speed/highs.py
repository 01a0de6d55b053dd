"""Times HiGHS on a battery's hindsight linear programme, as a peer for Fleet's own solver.

Usage: highs.py PRICES DAYS
PRICES holds one five-minute price a line, with nan for a gap. The battery is the paper's.
Prints the whole period's profit and seconds, then the mean seconds of DAYS one-day problems.
"""

import sys
import time

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

STEP_MWH, EFFICIENCY, DISCHARGE_COST, FIRST_MWH, DAY = 0.5 / 12, 0.9, 10.0, 0.5, 288


def solve(prices: np.ndarray) -> tuple[float, float]:
    """The variables are each step's purchase, sale and closing charge. Only the solver is timed."""
    count = len(prices)
    priced = ~np.isnan(prices)
    prices = np.nan_to_num(prices)
    one = sparse.identity(count)
    balance = sparse.hstack([-EFFICIENCY * one, one / EFFICIENCY, one - sparse.eye(count, k=-1)]).tocsc()
    opening = np.r_[FIRST_MWH, np.zeros(count - 1)]
    lower = np.r_[np.zeros(3 * count - 1), FIRST_MWH]
    upper = np.r_[STEP_MWH * priced, STEP_MWH * (priced & (prices >= 0)), np.ones(count)]
    cost = np.r_[prices, DISCHARGE_COST - prices, np.zeros(count)]
    start = time.perf_counter()
    result = linprog(cost, A_eq=balance, b_eq=opening, bounds=np.c_[lower, upper], method="highs")
    return -result.fun, time.perf_counter() - start


def main() -> None:
    prices = np.loadtxt(sys.argv[1])
    starts = np.linspace(0, len(prices) - DAY, int(sys.argv[2]), dtype=int)
    print(*solve(prices), np.mean([solve(prices[start : start + DAY])[1] for start in starts]))


if __name__ == "__main__":
    main()
