"""The table that ties fitted values to each other. It holds the shape of their joint region, and no data."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fuzzydash.scenario.fields import Fuzzy, Label, Number, Section

MOST_TIED = 20
MOST_TERMS = 200
HIGHEST_DEGREE = 5

_Axis = Annotated[int, Field(strict=True, ge=0, lt=MOST_TIED)]
_Term = Annotated[tuple[_Axis, ...], Field(min_length=1, max_length=HIGHEST_DEGREE)]
_Row = Annotated[tuple[Number, ...], Field(max_length=MOST_TIED)]


class Joint(Section):
    """A polynomial that takes the unit ball to the combinations that fit, as offsets from the best values."""

    names: Annotated[tuple[Label, ...], Field(min_length=2, max_length=MOST_TIED)]  # such as r, x(0) and run.sigma
    fitted: tuple[Fuzzy, ...]  # their pentagons
    logarithmic: tuple[Annotated[bool, Field(strict=True)], ...]  # whether an offset is in the logarithm
    halfway: Annotated[Number, Field(gt=0, lt=1)]  # the ball's radius at α = ½
    terms: Annotated[tuple[_Term, ...], Field(min_length=1, max_length=MOST_TERMS)]  # the axes that each multiplies
    coefficients: Annotated[tuple[_Row, ...], Field(max_length=MOST_TERMS)]  # by term and name
    # The least and the greatest width of its band, as a multiple of the exact one's; absent if that is not known.
    widths: tuple[Number, Number] | None = None
    too_narrow: Annotated[bool, Field(strict=True)] = False  # after a poor, correlated or rivalled fit

    @model_validator(mode="after")
    def _sizes_agree(self) -> Self:
        count = len(self.names)
        if {len(set(self.names)), len(self.fitted), len(self.logarithmic), *map(len, self.coefficients)} != {count}:
            raise ValueError("Give each name once, with an entry in fitted, logarithmic and each row of coefficients.")
        if len(self.coefficients) != len(self.terms) or max(map(max, self.terms)) >= count:
            raise ValueError("Each term needs a row of coefficients, and there are only as many axes as names.")
        if len({tuple(sorted(term)) for term in self.terms}) < len(self.terms):
            raise ValueError("Give each term once.")
        for number, in_logarithms in zip(self.fitted, self.logarithmic, strict=True):
            if len(number.points) != 5 or (in_logarithms and not number.points[0] * number.points[-1] > 0):
                raise ValueError("Each fitted value has five points, and a logarithmic one keeps its sign.")
        return self
