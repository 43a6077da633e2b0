"""What is known of a row, in the terms in which each measure reports it."""

import numpy as np


def known(*rows, within=1e-6):
    """Numbers are kept to a hundredth of the distance within which they must be met."""
    decimals = 2 - int(np.floor(np.log10(within)))

    def plain(fact):
        return fact if isinstance(fact, str) else (np.round(fact, decimals) + 0.0).tolist()

    return {"within": within, "rows": [{name: plain(fact) for name, fact in row.items()} for row in rows]}


def value(*numbers):
    return {"value": numbers}


def jacobian(rates, point):
    """By a complex step, which has no cancellation."""
    return np.column_stack([rates(point + 1e-30j * unit).imag / 1e-30 for unit in np.eye(len(point))])


def critical_order(matrix):
    """Matignon: the point is stable for the orders below this."""
    return 2 / np.pi * np.abs(np.angle(np.linalg.eigvals(matrix))).min()


def stability(matrix):
    return "stable" if np.linalg.eigvals(matrix).real.max() < 0 else "unstable"


def linearised(rates, point):
    """The Jacobian at a point that was worked out by hand, once it is seen to be an equilibrium."""
    assert np.abs(rates(point)).max() < 1e-9
    return jacobian(rates, point)


def verdict(rates, point):
    """At σ = 1."""
    matrix = linearised(rates, point)
    words = stability(matrix) if min(point) >= 0 else "infeasible"
    return {"words": words, "point": point, "critical_order": critical_order(matrix)}


def kind(rates, point):
    """Of a point in the plane, from the trace and the determinant."""
    matrix = linearised(rates, point)
    trace, determinant = np.trace(matrix), np.linalg.det(matrix)
    shape = "saddle" if determinant < 0 else "spiral" if trace**2 < 4 * determinant else "node"
    roots = (trace + np.array([1, -1]) * np.emath.sqrt(trace**2 - 4 * determinant)) / 2
    words = f"{stability(matrix)} {shape}"
    return {"words": words, "real": roots.real, "imaginary": roots.imag, "determinant": determinant}
