"""Records what scipy (1.16 or later) gives, for the tests beside this file.

python test/nodes/anova/record_scipy.py > test/nodes/anova/scipy-values.json
"""

import itertools
import json

import numpy as np
import scipy
from scipy import stats

LISTED = {
    "tiny": {"a": [1, 2.5], "b": [40, 95], "c": [7, 7.25, 9]},
    "two_groups": {"no": [3, 4.5, 8, 1], "yes": [9, 6.5, 12]},
    "unequal": {
        f"g{g}": [(i * i * 37 + g * 11) % 101 * (1 + g % 3) / 4 + g for i in range(2 + 3 * g)] for g in range(7)
    },
}


def millions():
    """The same rows as `millionsOfRows` in scipy-cases.ts."""
    ids = np.arange(3_000_000)
    group = ids % 7 % 4
    value = ((ids * ids + 3 * ids) % 10007 - 5003) * (2 + group) / 64 + group * 1.5
    return {str(g): value[group == g] for g in range(4)}


def analyse(groups):
    names = sorted(groups)
    samples = [np.asarray(groups[name], dtype=float) for name in names]
    everything = np.concatenate(samples)
    classic = stats.f_oneway(*samples)
    welch = stats.f_oneway(*samples, equal_var=False)
    df_between, df_within = len(samples) - 1, len(everything) - len(samples)
    ss_within = sum(((sample - sample.mean()) ** 2).sum() for sample in samples)
    ss_between = classic.statistic * df_between * ss_within / df_within
    explained = df_between * (classic.statistic - 1)
    tukey = stats.tukey_hsd(*samples)
    games = stats.tukey_hsd(*samples, equal_var=False)
    tukey_interval, games_interval = tukey.confidence_interval(), games.confidence_interval()
    return {
        "summary": {
            "df_between": df_between,
            "df_within": df_within,
            "ss_between": ss_between,
            "ss_within": ss_within,
            "f": classic.statistic,
            "p": classic.pvalue,
            "eta_squared": ss_between / ((everything - everything.mean()) ** 2).sum(),
            "omega_squared": explained / (explained + len(everything)),
            "welch_f": welch.statistic,
            "welch_p": welch.pvalue,
        },
        "pairs": [
            {
                "group_a": names[a],
                "group_b": names[b],
                "diff": tukey.statistic[b, a],
                "lower": tukey_interval.low[b, a],
                "upper": tukey_interval.high[b, a],
                "p_adj": tukey.pvalue[b, a],
                "gh_lower": games_interval.low[b, a],
                "gh_upper": games_interval.high[b, a],
                "gh_p_adj": games.pvalue[b, a],
            }
            for a, b in itertools.combinations(range(len(names)), 2)
        ],
    }


def main():
    cases = {name: {"values": groups, **analyse(groups)} for name, groups in LISTED.items()}
    cases["millions"] = analyse(millions())
    grid = itertools.product([2, 3, 10, 200], [1, 1.3, 2, 7.5, 100, 30_000, 99_999, 1_800_000])
    ranges = [
        [k, df, stats.studentized_range.ppf(0.95, k, df), *stats.studentized_range.sf([1, 4, 6], k, df)]
        for k, df in grid
    ]
    student_t = {df: stats.t.ppf(0.975, df) for df in [1, 2, 3, 4, 5, 6, 7, 10, 30, 100, 1000]}
    print(json.dumps({"scipy": scipy.__version__, "cases": cases, "ranges": ranges, "student_t": student_t}))


if __name__ == "__main__":
    main()
