"""Solves one problem of tests/odes.json with mpmath, and prints the seconds: odefun.py NAME END DIGITS."""

import sys
import time
from collections.abc import Callable
from fractions import Fraction

from mpmath import mp, mpf, odefun

Field = Callable[[mpf, list[mpf]], list[mpf]]

PROBLEMS: dict[str, tuple[Field, list[int]]] = {
    "circle": (lambda t, u: [-u[1], u[0]], [1, 0]),
    "van der Pol": (lambda t, u: [u[1], (1 - u[0] ** 2) * u[1] - u[0]], [2, 0]),
    "Lorenz": (lambda t, u: [10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8 * u[2] / 3], [1, 1, 1]),
}


def main(name: str, end: Fraction, digits: int) -> None:
    mp.dps = digits
    field, start = PROBLEMS[name]
    began = time.perf_counter()
    odefun(field, 0, start)(mpf(end.numerator) / end.denominator)
    print(time.perf_counter() - began)


main(sys.argv[1], Fraction(sys.argv[2]), int(sys.argv[3]))
