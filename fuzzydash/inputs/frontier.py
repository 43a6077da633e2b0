"""How far a yes-or-no answer can be pushed, by any point of a box.

Each of several questions asks for the greatest s at which some point of the unit box gives the answer yes: the
highest α with a collapse, say, or the least effort that loses a species. Placing s for one point takes a dozen runs,
but telling whether it beats the record takes one. So points compete at the record, and only winners are placed.
"""

from collections.abc import Callable, Sequence

import numpy as np

from fuzzydash.arrays import Array
from fuzzydash.inputs.box import distinct

# From a question's number, a point and an s, each with a row per trial, to the answers.
Answers = Callable[[Array, Array, Array], Array]

_REACHES = (1.0, 0.3, 0.1, 0.03)  # of the moves along one input
_MOST_ROUNDS = 12
_PLACED = 4  # winners for each question
_ROUGHLY = 0.01  # of the way that is left to the limit
# The first trials lie close to the record, so that a gap just beyond it is not stepped over.
_FIRST_SHARES = np.array([0.01, 0.04, 0.12, 0.3, 0.6, 1.0])
_SHARES = np.array([0.25, 0.5, 0.75])


class Frontier:
    """`reached` is the record for each question, and `points` holds it. The answer must be yes there to begin with."""

    def __init__(self, answers: Answers, points: Array, reached: Array, limits: Array, precision: Array) -> None:
        self._answers, self._limits, self._precision = answers, limits, precision
        self.points, self.reached = np.array(points, dtype=float), np.array(reached, dtype=float)

    def _ask(self, points: dict[int, Array], places: dict[int, Array]) -> dict[int, Array]:
        """For each question, the answers indexed by point and place, from one batch of runs."""
        if not points:
            return {}
        sizes = [len(points[question]) * len(places[question]) for question in points]
        answers = self._answers(
            np.repeat(list(points), sizes),
            np.concatenate([np.repeat(points[question], len(places[question]), axis=0) for question in points]),
            np.concatenate([np.tile(places[question], len(points[question])) for question in points]),
        )
        parts = np.split(answers, np.cumsum(sizes)[:-1])
        return {question: part.reshape(len(points[question]), -1) for question, part in zip(points, parts, strict=True)}

    def _winners(self, candidates: dict[int, Array]) -> dict[int, Array]:
        beyond = np.minimum(self.reached + 2 * self._precision, self._limits)
        open_ = {
            question: points for question, points in candidates.items() if beyond[question] > self.reached[question]
        }
        answers = self._ask(open_, {question: beyond[[question]] for question in open_})
        return {question: open_[question][yes[:, 0]] for question, yes in answers.items() if yes.any()}

    def _place(self, points: dict[int, Array], affordable: Callable[[], bool]) -> None:
        """Raise each record by multisection, to where the last of its points first gives the answer no."""
        ceiling, shares = self._limits.astype(float), _FIRST_SHARES
        while points:
            gaps = ceiling - self.reached
            places = {question: self.reached[question] + gaps[question] * shares for question in points}
            for question, yes in self._ask(points, places).items():
                passed = np.cumprod(yes, axis=1).sum(axis=1)  # by each point, before its first no
                most = passed.max()
                points[question] = points[question][passed == most][:_PLACED]
                if most:
                    self.reached[question] = places[question][most - 1]
                    self.points[question] = points[question][0]
                if most < len(shares):
                    ceiling[question] = places[question][most]
            precision = self._precision
            if not affordable():  # Work is cut short only once the place is roughly known.
                precision = np.maximum(precision, _ROUGHLY * np.abs(self._limits - self.reached))
            unplaced = ceiling - self.reached > precision
            points = {question: rows for question, rows in points.items() if unplaced[question]}
            shares = _SHARES

    def _moves(self, question: int, reach: float) -> Array:
        point = self.points[question]
        steps = np.concatenate([np.eye(len(point)), -np.eye(len(point))])
        moved = np.clip(point + reach * steps, 0, 1)
        return np.asarray(moved[(moved != point).any(axis=1)])

    def _combined(self, question: int, winners: Array) -> Array:
        """The winning moves made all together, then the first half of them together, and then each alone."""
        moves = winners - self.points[question]
        together = self.points[question] + np.array([moves.sum(axis=0), moves[: 1 + len(moves) // 2].sum(axis=0)])
        return distinct(np.concatenate([np.clip(together, 0, 1), winners]))[:_PLACED]

    def push(self, starts: Sequence[Array], affordable: Callable[[], bool]) -> bool:
        """Try each question's starts, and then moves along one input at a time. Says whether the records settled."""
        self._place(self._winners(dict(enumerate(starts))), affordable)
        stage = np.zeros(len(self.reached), dtype=int) + (0 if self.points.shape[1] else len(_REACHES))
        for _ in range(_MOST_ROUNDS):
            moving = np.flatnonzero(stage < len(_REACHES)).tolist()
            if not moving or not affordable():
                break
            before = self.reached.copy()
            winners = self._winners({question: self._moves(question, _REACHES[stage[question]]) for question in moving})
            self._place({question: self._combined(question, rows) for question, rows in winners.items()}, affordable)
            stage += self.reached <= before + 2 * self._precision
        # Gains from the shorter moves are small, so a search that has come to those has found the place.
        return bool((stage > 0).all())
