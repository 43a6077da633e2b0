"""Numbers and names as people read and type them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from fuzzydash.errors import InputError

GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "eps": "ε", "zeta": "ζ", "eta": "η",
    "theta": "θ", "iota": "ι", "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "rho": "ρ",
    "sigma": "σ", "tau": "τ", "phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω",
    "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω",
}  # fmt: skip

_ROUND_NUMBERS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}", re.ASCII)


def read_number(text: str, field: str) -> float:
    """Read a typed number, with a decimal point or comma. What could mean two things is refused."""
    typed = text.strip().replace("−", "-")
    if _THOUSANDS_OR_DECIMAL.fullmatch(typed):
        whole, decimal = typed.replace(",", ""), typed.replace(",", ".")
        raise InputError(field, f"'{typed}' could be {whole} or {decimal}. Type one of those.")
    if not _NUMBER.fullmatch(typed):
        problem = f"'{typed[:30]}' is not a number." if typed else "A number is needed."
        raise InputError(field, f"{problem} Type one such as 0.37 or 1e-3.")
    value = float(typed.replace(",", "."))
    if not math.isfinite(value):
        raise InputError(field, f"'{typed[:30]}' is too large.")
    return value


def short(value: float, digits: int = 3) -> str:
    """A number for a sentence: a few significant digits, and no exponent at everyday sizes."""
    if 10**digits - 1 <= abs(value) < 1e6:
        return f"{value:.0f}".replace("-", "−")
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else mantissa).replace("-", "−")


def short_complex(value: complex, digits: int = 3) -> str:
    if value.imag == 0:
        return short(value.real, digits)
    return f"{short(value.real, digits)} {'+' if value.imag > 0 else '−'} {short(abs(value.imag), digits)}i"


@lru_cache(maxsize=1024)
def symbol(name: str) -> str:
    """A name as it is printed: `phi1` becomes φ₁."""
    if name[-2:] in ("_l", "_u") and len(name) > 2:
        return symbol(name[:-2]) + ("ₗ" if name[-1] == "l" else "ᵤ")
    stem = name.rstrip("0123456789")
    return GREEK.get(stem, stem) + name[len(stem) :].translate(_SUBSCRIPTS)


def listed(words: Sequence[str], last: str = "and") -> str:
    """`a, b and c`."""
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def sentence(text: str) -> str:
    """Capitalise a leading word, but never a symbol: x and X are different names."""
    first = text.split(" ", 1)[0].rstrip(",")
    return text[0].upper() + text[1:] if len(first) > 2 and first.isascii() and not re.search(r"[\d_]", first) else text


def round_up(value: float) -> float:
    """The next round number, so that a range holds still while a value moves a little."""
    if value <= 0:
        return 0.0
    power = 10.0 ** math.floor(math.log10(value))
    return float(f"{next(step for step in _ROUND_NUMBERS if step * power >= value * (1 - 1e-9)) * power:.3g}")
