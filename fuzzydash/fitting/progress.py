"""All that a fit has learnt so far. It is small and plain, so the page can hold it between requests."""

from pydantic import BaseModel, Field

from fuzzydash.scenario.joint import Joint


class Progress(BaseModel):
    done: int = Field(default=0, ge=0)
    restarts: int = 0
    leads: list[list[float]] = Field(default=[], max_length=16)  # the best candidate of each search
    rivals: list[list[float]] = Field(
        default=[], max_length=32
    )  # in other valleys: first candidates, then those that fit
    optima: dict[str, list[float]] = Field(default={}, max_length=3)  # "ordinary", "fractional" and "own"
    limits: dict[int, list[float]] = {}
    open_ended: dict[int, list[bool]] = {}
    joint: Joint | None = None
