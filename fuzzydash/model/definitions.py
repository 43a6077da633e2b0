"""A model as its author wrote it: rates that may lean on named formulas, functions and series."""

import graphlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from fuzzydash.errors import InputError
from fuzzydash.lazy import lazy
from fuzzydash.model.delays import delay_in, earlier, lags_in
from fuzzydash.model.expression import (
    FUNCTIONS,
    ONE,
    RESERVED,
    TIME,
    Expr,
    fold,
    names_in,
    node,
    substitute,
    variable,
    walk,
)
from fuzzydash.model.parser import NAME, EquationError, parse
from fuzzydash.model.system import System
from fuzzydash.text import listed

# Functions that call each other twice over double in size at every level.
MAX_OPERATIONS_IN_CALLS = 20_000

_CONSTANT_DELAY = (
    "A delay is written {name}(t - tau), where tau is a formula of parameters. It cannot change with t or a state."
)
_LONGEST_HEAD = 200
_HEAD = re.compile(rf"\s*({NAME.pattern})\s*(?:\(([^()]*)\)\s*)?")


@dataclass(frozen=True)
class Definition:
    """A named formula, or a function if it has `arguments`."""

    name: str
    arguments: tuple[str, ...]
    body: Expr  # as written

    @property
    def field(self) -> str:
        return f"definitions.{self.name}"

    @lazy
    def uses(self) -> list[str]:
        """The names that it reads or calls, besides its arguments."""
        parts = walk([self.body])
        return [e.name for e in parts if e.op == "call" or (e.op == "name" and e.name not in self.arguments)]


def parse_field(field: str, text: str) -> Expr:
    try:
        return parse(text)
    except EquationError as error:
        raise InputError(field, str(error)) from None


@lru_cache(maxsize=512)
def read_definition(head: str, text: str) -> Definition:
    """`head` is a name, as in N, or a name with its arguments, as in f(u, v)."""
    if len(head) > _LONGEST_HEAD:
        limit = f"A name with its arguments has at most {_LONGEST_HEAD} characters."
        raise InputError(f"definitions.{head.partition('(')[0][:60]}", limit)
    match = _HEAD.fullmatch(head)
    arguments = tuple(part.strip() for part in match[2].split(",")) if match and match[2] is not None else ()
    if not match or not all(NAME.fullmatch(argument) for argument in arguments):
        raise InputError(f"definitions.{head[:60]}", 'Give a name such as N, or a function such as "f(u, v)".')
    name, field = match[1], f"definitions.{match[1][:60]}"
    if len(set(arguments)) < len(arguments):
        raise InputError(field, "Give each argument a name of its own.")
    taken = RESERVED.intersection(arguments) - {TIME}
    if taken or (arguments and name in FUNCTIONS):
        word = min(taken, default=name)
        raise InputError(field, f"'{word}' has its own meaning in equations. Choose another name.")
    return Definition(name, arguments, parse_field(field, text))


def _placeholder(argument: str) -> Expr:
    """No user's name can equal it, so an argument never captures a name in another definition."""
    return variable(f"argument {argument}")


def _as_remainder(expr: Expr) -> Expr:
    """t − floor(t) and t − T·floor(t/T) are seasons, which only `mod` shows to be periodic."""
    if expr.op == "-":
        value, whole = expr.args
        for divisor in (ONE, *whole.args) if whole.op in ("floor", "*") else ():
            periods = node("floor", value / divisor)
            if whole in (divisor * periods, periods * divisor):
                return node("mod", value, divisor)
    return expr


class _Allowance:
    """The operations that calls may still add."""

    left = MAX_OPERATIONS_IN_CALLS

    def spend(self, field: str, result: Expr) -> Expr:
        self.left -= len(walk([result]))
        if self.left < 0:
            raise InputError(field, f"Written out, the functions exceed {MAX_OPERATIONS_IN_CALLS:,} operations.")
        return result


class Model:
    """Owns the states, definitions and series, and writes any formula out in states, parameters and the time."""

    def __init__(
        self,
        equations: Mapping[str, str],
        definitions: Mapping[str, str],
        series: Mapping[str, Expr],
        other_states: Sequence[str] = (),
    ) -> None:
        """`series` holds the reading of each at t. Definitions may also use `other_states`. Raises `InputError`."""
        self.states, self.series, self._moving = tuple(equations), series, (*equations, *other_states)
        self.definitions: dict[str, Definition] = {}
        for definition in map(read_definition, definitions, definitions.values()):
            if self.definitions.setdefault(definition.name, definition) is not definition:
                raise InputError(definition.field, f"{definition.name} is defined twice.")
        self._written_out = dict(series)
        allowance = _Allowance()
        for definition in self._in_order_of_use():
            placeholders = {argument: _placeholder(argument) for argument in definition.arguments}
            (body,) = substitute([definition.body], placeholders)
            self._written_out[definition.name] = self._write_out(definition.field, body, allowance)
        fields = {f"equations.{state}": text for state, text in equations.items()}
        rates = [self._write_out(field, parse_field(field, text), allowance) for field, text in fields.items()]
        self.system = System(self.states, tuple(rates))

    @lazy
    def quantities(self) -> dict[str, Expr]:
        """The definitions that have a value, as functions do not, written out."""
        return {name: self._written_out[name] for name, known in self.definitions.items() if not known.arguments}

    @lazy
    def looks_back(self) -> bool:
        """Whether a rate or a quantity holds a delay."""
        return bool(lags_in([*self.system.rates, *self.quantities.values()]))

    def formula(self, field: str, text: str) -> Expr:
        """The text, written out. An error names the field."""
        return self._write_out(field, parse_field(field, text), _Allowance())

    def _in_order_of_use(self) -> list[Definition]:
        needs = {name: [n for n in known.uses if n in self.definitions] for name, known in self.definitions.items()}
        try:
            return [self.definitions[name] for name in graphlib.TopologicalSorter(needs).static_order()]
        except graphlib.CycleError as error:
            first, *others = error.args[1][:0:-1]
            way = f", through {listed(others)}" if others else ""
            raise InputError(f"definitions.{first}", f"This is circular: {first} depends on itself{way}.") from None

    def _write_out(self, field: str, root: Expr, allowance: _Allowance) -> Expr:
        def rule(expr: Expr, args: list[Expr]) -> Expr:
            if expr.op == "call":
                return allowance.spend(field, self._call(field, expr.name, args))
            if expr.op != "name":
                return _as_remainder(expr.with_args(args))
            if expr.name in self.definitions and (arguments := self.definitions[expr.name].arguments):
                raise InputError(field, f"{expr.name} is a function. Write {expr.name}({', '.join(arguments)}).")
            return self._written_out.get(expr.name, expr)

        (whole,) = fold([root], rule)
        for reading in (expr for expr in walk([whole]) if expr.series) if self.series else ():
            if not set(self.states).isdisjoint(names_in(reading.args)):
                raise InputError(field, f"The series {reading.name} is read at a time, which cannot depend on a state.")
        for lag in lags_in([whole]):
            if not {TIME, *self.states}.isdisjoint(names_in(lag.args[1:])):
                raise InputError(field, _CONSTANT_DELAY.format(name=lag.args[0].name))
        return whole

    def _call(self, field: str, name: str, args: list[Expr]) -> Expr:
        if name in self.series and len(args) == 1:
            return self.series[name].with_args(args)
        arguments = self.definitions[name].arguments if name in self.definitions else ()
        has_a_past = name in self._moving or (name in self.definitions and not arguments)
        if has_a_past and len(args) == 1 and TIME in names_in(args):
            if (delay := delay_in(args[0])) is None:
                raise InputError(field, _CONSTANT_DELAY.format(name=name))
            return earlier(self._written_out.get(name, variable(name)), self._moving, delay)
        if not arguments:
            remedy = f"To multiply, write {name}*(…). Define a function of your own, or use {', '.join(FUNCTIONS)}."
            raise InputError(field, f"'{name}' is not a function. {remedy}")
        if len(args) != len(arguments):
            raise InputError(field, f"{name}({', '.join(arguments)}) is given {len(args)} arguments here.")
        given = {_placeholder(argument).name: arg for argument, arg in zip(arguments, args, strict=True)}
        return substitute([self._written_out[name]], given)[0]
