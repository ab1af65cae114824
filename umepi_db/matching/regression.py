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
# A fit is done once a step promises less than this.
_NEGLIGIBLE, _MOST_ROUNDS = 2.0, 10
# A step changes the log-odds of the average row by no more than this. A longer one tends to overshoot.
_LONGEST_STRIDE = 0.7

Group = tuple[int, int]


class _Fit:
    """The weights of one regression. A step that makes it worse is taken back by half."""

    def __init__(self) -> None:
        self.best = self.on_trial = [0.0] * INPUTS
        self.is_done = False
        self._least_loss = math.inf

    def advance(self, loss: float, spread: float, *sums: float) -> None:
        """Takes the figures of the weights that are on trial."""
        weights, is_first = self.on_trial, self._least_loss == math.inf
        if (loss := loss + _RIDGE * _dot(weights, weights) / 2) >= self._least_loss:
            self.on_trial = [round((one + other) / 2, 9) for one, other in zip(self.best, weights, strict=True)]
            return
        slopes = [slope - _RIDGE * weight for slope, weight in zip(sums, weights, strict=False)]
        cells = iter(sums[INPUTS:])
        curvature = [[next(cells) + _RIDGE * (row == column) for column in range(row + 1)] for row in range(INPUTS)]
        step = _solve(curvature, slopes)
        promise = _dot(step, slopes)
        scale = _LONGEST_STRIDE / max(math.sqrt(max(promise, 0) / spread), _LONGEST_STRIDE)
        self.on_trial = [round(weight + scale * each, 9) for weight, each in zip(weights, step, strict=True)]
        self.is_done, self._least_loss = promise < (_LEAST_PROMISE if is_first else _NEGLIGIBLE), loss
        self.best = self.on_trial if self.is_done and not is_first else weights


def forecast(sql: Executor, table: str, check_time: Callable[[], None]) -> None:
    """Fills a table with the chances of today's rows of `examples`, where their inputs have proved to say something."""
    sql = sql.sharing(inputs=INPUTS)
    fits: dict[Group, _Fit] = {group: _Fit() for group in sql.rows("matching/regression:groups")}
    for _ in range(_MOST_ROUNDS):
        check_time()
        trials = {group: fit.on_trial for group, fit in fits.items() if not fit.is_done}
        for episode, step, *figures in sql.rows("matching/regression:sums", weights=_as_text(trials)) if trials else ():
            fits[episode, step].advance(*figures)
    fitted = {group: fit.best for group, fit in fits.items() if any(fit.best)}
    sql.create(table, "matching/regression:forecasts", weights=_as_text(fitted))


def _as_text(weights: dict[Group, list[float]]) -> str:
    return str([[*group, *own] for group, own in weights.items()])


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
