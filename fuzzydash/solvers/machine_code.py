"""A tape's arithmetic as machine code, for a few lanes at a time, whose values can stay in the processor's registers.

Only opcodes and register numbers go into it, and never a name or any other text. Each operation is the interpreter's
own, in the same order, so both give the same bits.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from llvmlite import binding, ir
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from fuzzydash.kernels.interpreter import FLOOR
from fuzzydash.kernels.lanes import WIDTH
from fuzzydash.model.tape import HANDED_ON, OPCODES, Tape

Value = Any  # of LLVM's

_LANES = 16  # two of the widest registers, so that one can work while the other waits for a result
_NUMBER, _INDEX = ir.DoubleType(), ir.IntType(64)
_VECTOR = ir.VectorType(_NUMBER, _LANES)


class Writer:
    """Writes the work on the lanes from `first` on. Its words are those of `kernels.lanes`."""

    def __init__(self, builder: Any, first: Value) -> None:
        self._builder, self._first = builder, first
        self.add, self.subtract, self.multiply, self.divide = builder.fadd, builder.fsub, builder.fmul, builder.fdiv

    def _address(self, array: Value, row: int) -> Value:
        place = self._builder.gep(array, [self._builder.add(self._first, _INDEX(int(row) * WIDTH))])
        return self._builder.bitcast(place, _VECTOR.as_pointer())

    def load(self, array: Value, row: int) -> Value:
        return self._builder.load(self._address(array, row), align=8, typ=_VECTOR)

    def store(self, array: Value, row: int, value: Value) -> None:
        self._builder.store(value, self._address(array, row), align=8)

    def constant(self, number: float) -> Value:
        return _VECTOR([float(number)] * _LANES)

    def splat(self, number: Value) -> Value:
        first = self._builder.insert_element(_VECTOR(None), number, _INDEX(0))
        return self._builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), _LANES)(None))

    def _call(self, name: str, *values: Value) -> Value:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(values))
        function = cgutils.get_or_insert_function(self._builder.module, kind, f"llvm.{name}.v{_LANES}f64")
        return self._builder.call(function, values)

    def add_product(self, a: Value, b: Value, c: Value) -> Value:
        return self._call("fmuladd", b, c, a)

    def absolute(self, a: Value) -> Value:
        return self._call("fabs", a)

    def larger(self, a: Value, b: Value) -> Value:
        return self._builder.select(self._builder.fcmp_ordered("<", a, b), b, a)

    def choose(self, test: Value, a: Value, b: Value) -> Value:
        return self._builder.select(self._builder.fcmp_ordered(">=", test, self.constant(0)), a, b)

    def _operation(self, op: str, a: Value, b: Value, c: Value) -> Value:
        builder = self._builder
        operations: dict[str, Callable[[], Value]] = {
            "+": lambda: self.add(a, b),
            "-": lambda: self.subtract(a, b),
            "*": lambda: self.multiply(a, b),
            "/": lambda: self.divide(a, b),
            "a+b*c": lambda: self.add_product(a, b, c),
            "a-b*c": lambda: self.add_product(a, builder.fneg(b), c),
            "neg": lambda: self.subtract(self.constant(0), a),
            "abs": lambda: self.absolute(a),
            "sqrt": lambda: self._call("sqrt", a),
            "min": lambda: builder.select(builder.fcmp_ordered(">", a, b), b, a),
            "max": lambda: self.larger(a, b),
            "where": lambda: self.choose(a, b, c),
            "floor": lambda: self._call("floor", a),
        }
        return operations[op]()

    def outputs(self, tape: Tape, registers: Value, states: Sequence[Value]) -> list[Value]:
        """Of the tape, at these states."""
        known = dict(enumerate(states))

        def read(register: int) -> Value:
            return known[register] if register in known else self.load(registers, register)

        for op, target, *operands in tape.code.tolist():
            known[HANDED_ON] = known[target] = self._operation(OPCODES[op], *map(read, operands))
        return list(map(read, tape.outputs.tolist()))


def can_be_written(tape: Tape) -> bool:
    return bool((tape.code[:, 0] <= FLOOR).all())


@dataclass(frozen=True)
class Function:
    address: int
    engine: Any  # The code lasts as long as this does.


NO_FUNCTION = Function(0, None)


@global_compiler_lock
def compiled(write: Callable[..., None], arrays: int) -> Function:
    """A function of so many arrays of lanes, and then a number. `write` is given a `Writer`, and those arguments."""
    module = ir.Module()
    kind = ir.FunctionType(ir.VoidType(), [*[_NUMBER.as_pointer()] * arrays, _NUMBER])
    function = ir.Function(module, kind, "function")
    builder = ir.IRBuilder(function.append_basic_block())
    with cgutils.for_range_slice(builder, _INDEX(0), _INDEX(WIDTH), _INDEX(_LANES)) as (first, _):
        write(Writer(builder, first), *function.args)
    builder.ret_void()

    # For the same processor as the kernels, which a user may have chosen.
    triple, processor, features = cpu_target.target_context.codegen().magic_tuple()
    machine = binding.Target.from_triple(triple).create_target_machine(processor, features, jit=True)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
    engine.finalize_object()
    return Function(engine.get_function_address("function"), engine)
