"""Prints a number with mpmath, and then the seconds that took: digits.py TERM PLACES. tests/digits.json is its output."""

import sys
import time
from collections.abc import Callable

from mpmath import atan, exp, log, mp, mpf, nint, pi, sin, sqrt

NUMBERS: dict[str, Callable[[], mpf]] = {
    "Exp 1": lambda: exp(1),
    "Pi": lambda: +pi,
    "Sin (Exp 1)": lambda: sin(exp(1)),
    "Exp (Pi * Sqrt 163)": lambda: exp(pi * sqrt(163)),
    "Sin (10 ** 22)": lambda: sin(mpf(10) ** 22),
    "Log Pi 1": lambda: log(pi),
    "ArcTan (Sqrt 2)": lambda: atan(sqrt(2)),
}
# The largest of them has 18 digits before the point.
SPARE_DIGITS = 40


def main(term: str, places: int) -> None:
    sys.set_int_max_str_digits(0)
    mp.dps = places + SPARE_DIGITS
    began = time.perf_counter()
    scaled = int(nint(NUMBERS[term]() * 10**places))
    digits = str(abs(scaled)).rjust(places + 1, "0")
    print(f"{'-' if scaled < 0 else ''}{digits[:-places]}.{digits[-places:]}", time.perf_counter() - began)


main(sys.argv[1], int(sys.argv[2]))
