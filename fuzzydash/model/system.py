"""A crisp system of equations, with the tapes that solvers and analyses run."""

from collections.abc import Sequence
from dataclasses import dataclass

from fuzzydash.lazy import lazy
from fuzzydash.model.calculus import are_linear, divide_out, jacobian, magnitudes, under_log_or_power, vanishes_with
from fuzzydash.model.delays import lag_name, lags_in, share_name, with_lags_as, with_trial_past, without_delays
from fuzzydash.model.expression import TIME, ZERO, Expr, names_in, substitute, variable, walk
from fuzzydash.model.tape import Tape, compile_tape

_HIGHEST_FACTORED_POWER = 8


@dataclass(frozen=True, eq=False)
class System:
    """D^σ state = rate, for each state. Any other name in a rate, except the time, is a parameter.

    Factors and tapes read a lag as its state, as it is at an equilibrium, unless they say otherwise.
    """

    states: tuple[str, ...]
    rates: tuple[Expr, ...]
    factored: bool = True  # False if the rates are conditions to be met just as they stand
    observed: tuple[Expr, ...] = ()  # formulas that a solver reports in place of the states

    @lazy
    def parameters(self) -> tuple[str, ...]:
        return tuple(name for name in names_in((*self.rates, *self.observed)) if name not in (TIME, *self.states))

    @property
    def reported(self) -> int:
        """How many quantities a solver's path holds."""
        return len(self.observed or self.states)

    @lazy
    def names(self) -> frozenset[str]:
        """All that the rates use."""
        return frozenset(names_in(self.rates))

    @lazy
    def is_autonomous(self) -> bool:
        return TIME not in self.names

    @lazy
    def constants(self) -> tuple[float, ...]:
        return tuple(expr.value for expr in walk(self.rates) if expr.op == "number")

    @lazy
    def ramps(self) -> tuple[Expr, ...]:
        """The switches that the states trigger; see `switches`."""
        return tuple(expr for expr in walk(self.rates) if expr.op == "ramp")

    @lazy
    def lags(self) -> tuple[Expr, ...]:
        """Each x(t − τ); see `delays`."""
        return tuple(lag for lag in lags_in((*self.rates, *self.observed)) if lag.args[0].name in self.states)

    @lazy
    def delays(self) -> tuple[Expr, ...]:
        """Each τ."""
        return tuple(dict.fromkeys(lag.args[1] for lag in self.lags))

    @lazy
    def instant_rates(self) -> tuple[Expr, ...]:
        """With every delay taken as zero."""
        return tuple(without_delays(self.rates))

    @lazy
    def factors(self) -> tuple[tuple[tuple[int, ...], Expr], ...]:
        """For each rate: the states that divide it, and what is left. The rate is zero where any of these is."""
        factored = []
        for rest in self.instant_rates:
            dividing = []
            for index, state in enumerate(self.states if self.factored else ()):
                for _ in range(_HIGHEST_FACTORED_POWER):
                    quotient = None if rest is ZERO else divide_out(rest, state)
                    if quotient is None:
                        break
                    rest = quotient
                    dividing.append(index)
            factored.append((tuple(dict.fromkeys(dividing)), rest))
        return tuple(factored)

    @lazy
    def deflated(self) -> tuple[tuple[tuple[int, ...], Expr], ...]:
        """Like `factors`, but also divided by each state that makes the rate zero without being a factor.

        a·x^¾ − b·x becomes (a·x^¾ − b·x)/x, which has the same roots except zero, where it is undefined.
        """
        deflated = []
        for dividing, rest in self.factors:
            states = self.states if self.factored else ()
            zeroing = [index for index, state in enumerate(states) if vanishes_with(rest, state)]
            quotient = rest
            for index in zeroing:
                quotient = quotient / variable(self.states[index])
            deflated.append((tuple(dict.fromkeys([*dividing, *zeroing])), quotient))
        return tuple(deflated)

    @lazy
    def has_linear_faces(self) -> bool:
        """Whether the deflated rates are linear in the states, as in a Lotka-Volterra model."""
        return are_linear([rest for _, rest in self.deflated], self.states)

    @lazy
    def logarithmic(self) -> tuple[bool, ...]:
        """For each state, whether it is under a logarithm or a real power, which its own logarithm straightens."""
        names = under_log_or_power(self.rates)
        return tuple(state in names for state in self.states)

    def compile(self, outputs: Sequence[Expr]) -> Tape:
        return compile_tape(outputs, self.states, self.parameters)

    @lazy
    def rate_tape(self) -> Tape:
        return self.compile(self.rates)

    def with_past(self, formulas: Sequence[Expr]) -> list[Expr]:
        """Each lag as a known part, plus a share of the present state if it reaches back less than a step."""
        shares = {delay: share_name(index) for index, delay in enumerate(self.delays)}
        parts = {lag: lag_name(index) + shares[lag.args[1]] * lag.args[0] for index, lag in enumerate(self.lags)}
        return with_lags_as(formulas, parts)

    @lazy
    def past_inputs(self) -> tuple[Expr, ...]:
        """The extra inputs of a tape that is compiled `with_past`."""
        return (*map(lag_name, range(len(self.lags))), *map(share_name, range(len(self.delays))))

    @lazy
    def observed_tape(self) -> Tape:
        """With the past."""
        return compile_tape(self.with_past(self.observed), self.states, self.parameters, self.past_inputs)

    @lazy
    def explicit_tape(self) -> Tape:
        """The rates, with the past."""
        if not self.lags:
            return self.rate_tape
        return compile_tape(self.with_past(self.rates), self.states, self.parameters, self.past_inputs)

    @lazy
    def probe_tape(self) -> Tape:
        """The rates, for telling whether two are the same."""
        return self.compile(with_trial_past(self.rates)) if self.lags else self.rate_tape

    @lazy
    def delay_tape(self) -> Tape:
        return self.compile(self.delays)

    @lazy
    def lagged_jacobian_tape(self) -> Tape:
        """At an equilibrium: the Jacobian by the present states, and then by the states at each delay."""
        names = {lag: lag_name(index) for index, lag in enumerate(self.lags)}
        by_place = {(lag.args[1], lag.args[0].name): name.name for lag, name in names.items()}
        lagged = [[by_place.get((delay, state), "") for state in self.states] for delay in self.delays]
        rates = with_lags_as(self.rates, names)
        entries = [entry for columns in (self.states, *lagged) for entry in jacobian(rates, columns)]
        return self.compile(substitute(entries, {name.name: lag.args[0] for lag, name in names.items()}))

    @lazy
    def newton_tape(self) -> Tape:
        """The rates, then their Jacobian."""
        return self.compile([*self.rates, *jacobian(self.rates, self.states)])

    @lazy
    def implicit_tape(self) -> Tape:
        """The same, and then the argument of each ramp; with the past."""
        if not self.ramps and not self.lags:
            return self.newton_tape
        rates, arguments = self.with_past(self.rates), self.with_past([ramp.args[0] for ramp in self.ramps])
        outputs = [*rates, *jacobian(rates, self.states), *arguments]
        return compile_tape(outputs, self.states, self.parameters, self.past_inputs)

    @lazy
    def jacobian_tape(self) -> Tape:
        """The Jacobian, then the magnitude of each entry."""
        entries = jacobian(self.rates, self.states)
        return self.compile([*entries, *magnitudes(entries)])

    @lazy
    def ramp_tape(self) -> Tape:
        """The argument of each ramp."""
        return self.compile([ramp.args[0] for ramp in self.ramps])

    @lazy
    def factored_tape(self) -> Tape:
        """The rates without their state factors."""
        return self.compile([rest for _, rest in self.factors])

    @lazy
    def root_tape(self) -> Tape:
        """The deflated rates, then their Jacobian, then their magnitudes."""
        rests = [rest for _, rest in self.deflated]
        return self.compile([*rests, *jacobian(rests, self.states), *magnitudes(rests)])
