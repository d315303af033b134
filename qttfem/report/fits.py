"""Reading slopes and values off measured curves."""

import numpy as np
import pandas as pd


def exponent(x: pd.Series, y: pd.Series) -> float:
    """The p of the least-squares fit y ≈ c·x^p."""
    return float(np.polyfit(np.log(x), np.log(y), 1)[0])


def at_vertices(runs: pd.DataFrame, values: pd.Series, vertices: pd.Series) -> pd.Series:
    """`values` of `runs`, interpolated on log-log axes to `vertices`; NaN beyond the sizes that were run."""
    known = values[values > 0].groupby(runs.vertices).mean()
    if known.empty:
        return pd.Series(np.nan, vertices.index)
    logs = np.interp(np.log(vertices), np.log(known.index), np.log(known), left=np.nan, right=np.nan)
    return pd.Series(np.exp(logs), vertices.index)
