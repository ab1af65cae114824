"""Fits many small logistic regressions at once, by Newton's method. SQL does the sums over the rows."""

import math
import operator
from collections.abc import Callable, Sequence

from umepi_db.runtime.executor import Executor

INPUTS = 13

# Every weight is drawn toward 0 with this strength, so few rows move a chance only a little from its prior.
_RIDGE = 2.0
# The first step must promise this much (twice the gain in log-likelihood), or the inputs are taken to say nothing.
# Inputs that are pure noise promise about 1 each, and more where one attempt was open at several moments.
_LEAST_PROMISE = 2.0 * INPUTS
# A fit is done once a step promises less than this. No step moves a weight further than the longest stride.
_NEGLIGIBLE, _LONGEST_STRIDE, _MOST_STEPS = 2.0, 2.0, 12

Weights = dict[tuple[int, int], list[float]]


def forecast(sql: Executor, table: str, check_time: Callable[[], None]) -> None:
    """Fills a table with the chances of today's rows of `examples`, where their inputs have proved to say something."""
    sql = sql.sharing(inputs=INPUTS)
    moving: Weights = {group: [0.0] * INPUTS for group in sql.rows("matching/regression:groups")}
    fitted: Weights = {}
    for _ in range(_MOST_STEPS):
        check_time()
        sums = sql.rows("matching/regression:sums", weights=_as_text(moving)) if moving else []
        moving = {}
        for episode, step, *own in sums:
            group = episode, step
            weights, promise = _newton_step(fitted.get(group, [0.0] * INPUTS), own)
            if group in fitted or promise >= _LEAST_PROMISE:
                fitted[group] = weights
                moving |= {group: weights} if promise >= _NEGLIGIBLE else {}
    sql.create(table, "matching/regression:forecasts", weights=_as_text(fitted))


def _as_text(weights: Weights) -> str:
    return str([[*group, *own] for group, own in weights.items()])


def _newton_step(weights: list[float], sums: Sequence[float]) -> tuple[list[float], float]:
    """The next weights, and what the step to them promises."""
    slopes = [slope - _RIDGE * weight for slope, weight in zip(sums, weights, strict=False)]
    cells = iter(sums[INPUTS:])
    curvature = [[next(cells) + _RIDGE * (row == column) for column in range(row + 1)] for row in range(INPUTS)]
    step = _solve(curvature, slopes)
    scale = min(1.0, _LONGEST_STRIDE / max(*map(abs, step), 1e-9))
    return [round(weight + scale * each, 9) for weight, each in zip(weights, step, strict=True)], _dot(step, slopes)


def _solve(triangle: list[list[float]], values: list[float]) -> list[float]:
    """Solves a symmetric system, given by its lower triangle, with Cholesky's method. NumPy is too large for this."""
    lower: list[list[float]] = []
    for cells in triangle:
        row: list[float] = []
        for cell, above in zip(cells, lower, strict=False):
            row.append((cell - _dot(row, above)) / above[-1])
        lower.append([*row, math.sqrt(cells[-1] - _dot(row, row))])
    result: list[float] = []
    for row, value in zip(lower, values, strict=True):
        result.append((value - _dot(result, row)) / row[-1])
    for at, row in reversed(list(enumerate(lower))):
        result[at] /= row[-1]
        result[:at] = (value - result[at] * cell for value, cell in zip(result[:at], row, strict=False))
    return result


def _dot(one: Sequence[float], other: Sequence[float]) -> float:
    """As far as the shorter one goes."""
    return float(sum(map(operator.mul, one, other)))
