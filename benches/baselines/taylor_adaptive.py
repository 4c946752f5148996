"""Compiles and solves one problem with heyoka, and prints the seconds: taylor_adaptive.py NAME END DIGITS."""

import math
import sys
import time
from fractions import Fraction

import heyoka
import numpy

# Beyond the digits that are asked for, so that they come out right on these problems.
SPARE_BITS = 24


def main(name: str, end: Fraction, digits: int) -> None:
    x, y, z = heyoka.make_vars("x", "y", "z")
    # Each variable with its derivative and its start. No constant is rounded to a double.
    rows = {
        "circle": [(x, -y, 1), (y, x, 0)],
        "van der Pol": [(x, y, 2), (y, (1 - x * x) * y - x, 0)],
        "Lorenz": [(x, 10 * (y - x), 1), (y, x * (28 - z) - y, 1), (z, (3 * x * y - 8 * z) / 3, 1)],
    }[name]
    bits = math.floor(digits * math.log2(10)) + SPARE_BITS
    heyoka.llvm_state.set_diskcache_enabled(False)

    def seconds() -> float:
        heyoka.llvm_state.clear_memcache()
        began = time.perf_counter()
        start = numpy.array([heyoka.real(value, bits) for _, _, value in rows])
        system = [(variable, slope) for variable, slope, _ in rows]
        solver = heyoka.taylor_adaptive(system, start, fp_type=heyoka.real, prec=bits, compact_mode=True)
        solver.propagate_until(heyoka.real(end.numerator, bits) / heyoka.real(end.denominator, bits))
        return time.perf_counter() - began

    # The first run also starts LLVM.
    print(min(seconds(), seconds()))


main(sys.argv[1], Fraction(sys.argv[2]), int(sys.argv[3]))
