"""Why a request's work may stop early."""


class Interruption(Exception):
    """Work stopped at a checkpoint, which is not a fault."""


class Busy(Interruption):
    """There is no room for this refinement now. The page asks again after `seconds`."""

    def __init__(self, seconds: float) -> None:
        super().__init__(seconds)
        self.seconds = seconds


class Abandoned(Busy):
    """The user has moved on, and will not read the reply."""

    def __init__(self) -> None:
        super().__init__(0)


class OverLimit(Interruption):
    """The request has used all the processor time that the server allows."""
