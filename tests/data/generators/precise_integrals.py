"""Prints integrals.json: coexistence and surface tension to 22 digits, with mpmath.

The equations are those of docs/theory.md, with Guo's forcing. No code of the library is used.
"""

import json
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from mpmath import mp, mpf

from exact_stencils import coefficients, named

DIGITS = 22
mp.dps = 30

Function = Callable[[Any], Any]

# Each psi with its derivative.
PSI: dict[str, tuple[Function, Function]] = {
    "exp": (lambda n: mp.exp(-1 / n), lambda n: mp.exp(-1 / n) / n**2),
    "one-minus-exp": (lambda n: -mp.expm1(-n), lambda n: mp.exp(-n)),
}
NEGATIVE_EPSILON: dict[tuple[int, ...], Fraction] = {
    (1, 0): Fraction(13, 24),
    (2, 0): Fraction(-1, 96),
}

# `near` is where Newton's method starts. The tests do not use every case's surface tension.
CASES: list[dict[str, Any]] = [
    {"stencil": "E6", "psi": "exp", "g": "-2.6", "near": [0.67, 1.5], "sigma": True},
    {"stencil": "E8", "psi": "exp", "g": "-3.6", "near": [0.34, 3.2], "sigma": True},
    {"stencil": "E12_P4F6", "psi": "exp", "g": "-3.1", "near": [0.45, 2.4], "sigma": True},
    {"stencil": "E6_P4F6", "psi": "one-minus-exp", "g": "-1.75", "near": [0.09, 2], "sigma": True},
    {"stencil": "E8", "psi": "exp", "g": "-100", "near": [0.039, 148]},
    {"stencil": "E4", "psi": "one-minus-exp", "g": "-2.1", "near": [0.0027, 2.8]},
    {"stencil": "1=13/24,4=-1/96", "psi": "exp", "g": "-3.6", "near": [0.3, 3.2]},
    {"equation": "van-der-waals", "temperature": "0.7", "near": [0.45, 7.5]},
    {"equation": "peng-robinson", "temperature": "0.7", "near": [0.056, 8.1]},
    {"equation": "redlich-kwong", "temperature": "0.7", "near": [0.12, 7.5]},
    {"equation": "carnahan-starling", "temperature": "0.9", "near": [0.045, 0.25]},
    {"equation": "carnahan-starling", "temperature": "0.8", "near": [0.022, 0.31]},
    {"equation": "carnahan-starling", "temperature": "0.7", "near": [0.0093, 0.36]},
    {"equation": "carnahan-starling", "temperature": "0.6", "near": [0.0031, 0.41]},
    {"equation": "carnahan-starling", "temperature": "0.5", "near": [0.00063, 0.454]},
]


def integral(function: Function, low: Any, high: Any) -> Any:
    """Over the density. The integrands are smooth in its logarithm."""
    ends = [mp.log(low), mp.log(high)]
    return mp.quad(lambda t: function(mp.exp(t)) * mp.exp(t), ends, method="gauss-legendre")


def phases(pressure: Function, weight: Function, near: list[float]) -> tuple[Any, Any]:
    """The densities of equal pressure p_0 between which weight (p_0 - p) integrates to zero."""

    def conditions(gas: Any, liquid: Any) -> list[Any]:
        p_0 = pressure(gas)
        area = integral(lambda n: weight(n) / weight(gas) * (p_0 - pressure(n)), gas, liquid)
        return [pressure(liquid) - p_0, area]

    def slopes(gas: Any, liquid: Any) -> list[list[Any]]:
        """Those at the root, which is enough for Newton's method to converge quadratically."""
        at_gas, at_liquid = mp.diff(pressure, gas), mp.diff(pressure, liquid)
        return [[-at_gas, at_liquid], [at_gas * integral(weight, gas, liquid) / weight(gas), 0]]

    point = mp.matrix(near)
    for _ in range(30):
        step = mp.lu_solve(slopes(*point), conditions(*point))
        point -= step
        if mp.norm(step) < point[0] * mpf(10) ** -(DIGITS + 2):
            return point[0], point[1]
    raise ArithmeticError(f"no phases near {near}")


def shan_chen(case: dict[str, Any]) -> dict[str, Any]:
    weights = NEGATIVE_EPSILON if "=" in case["stencil"] else named(case["stencil"], 2)
    c = {key: mpf(v.numerator) / v.denominator for key, v in coefficients(weights).items()}
    psi, slope = PSI[case["psi"]]
    g = mpf(case["g"])

    def pressure(n: Any) -> Any:
        return n / 3 + g * c["e_2"] * psi(n) ** 2 / 2

    def weight(n: Any) -> Any:
        return slope(n) / psi(n) ** (1 + c["epsilon"])

    gas, liquid = phases(pressure, weight, case["near"])
    if not case.get("sigma"):
        return {"n_gas": gas, "n_liquid": liquid}
    p_0 = pressure(gas)

    def gradient(n: Any) -> Any:
        """d psi/dx, integrated from the nearer phase so that nothing cancels."""
        start = gas if n * n < gas * liquid else liquid
        area = integral(lambda m: weight(m) * (p_0 - pressure(m)), start, n)
        return mp.sqrt(24 / (g * c["beta"]) * psi(n) ** c["epsilon"] * area)

    # P^xx - P^yy, with psi psi'' integrated by parts.
    sigma_hat = (c["alpha"] - c["beta"]) / 12 - (c["gamma"] - c["eta"]) / 4
    sigma = g * sigma_hat * integral(lambda n: gradient(n) * slope(n), gas, liquid)
    return {"n_gas": gas, "n_liquid": liquid, "pressure": p_0, "sigma": sigma}


def maxwell(case: dict[str, Any]) -> dict[str, Any]:
    """With x = b n, each pressure is in proportion to RT repulsion(x) - alpha attraction(x)."""
    name, temperature = case["equation"], mpf(case["temperature"])
    hard_spheres = name == "carnahan-starling"
    b = mpf(4) if hard_spheres else mpf(2) / 21

    def repulsion(x: Any) -> Any:
        y = x / 4
        return x * (1 + y + y**2 - y**3) / (1 - y) ** 3 if hard_spheres else x / (1 - x)

    def attraction(x: Any) -> Any:
        return x**2 / {"peng-robinson": 1 + 2 * x - x**2, "redlich-kwong": 1 + x}.get(name, 1)

    def inflection(x: Any) -> Any:
        """Zero where one RT makes both the first and the second derivative vanish."""
        first, second = (mp.diff(attraction, x, k) / mp.diff(repulsion, x, k) for k in (1, 2))
        return first - second

    critical = mp.findroot(inflection, (0.5, 0.55) if hard_spheres else (0.25, 0.3))
    rt = temperature * mp.diff(attraction, critical) / mp.diff(repulsion, critical)
    water = mpf("0.344")
    m = mpf("0.37464") + mpf("1.54226") * water - mpf("0.26992") * water**2
    root = mp.sqrt(temperature)
    alpha = {"peng-robinson": (1 + m * (1 - root)) ** 2, "redlich-kwong": 1 / root}.get(name, 1)
    gas, liquid = phases(
        lambda n: rt * repulsion(b * n) - alpha * attraction(b * n), lambda n: n**-2, case["near"]
    )
    return {"n_gas": gas, "n_liquid": liquid}


def entry(case: dict[str, Any]) -> dict[str, Any]:
    values = maxwell(case) if "equation" in case else shan_chen(case)
    return {
        "case": {key: value for key, value in case.items() if key not in ("near", "sigma")},
        "expect": {key: mp.nstr(value, DIGITS) for key, value in values.items()},
    }


if __name__ == "__main__":
    print("[\n" + ",\n".join(json.dumps(entry(case)) for case in CASES) + "\n]")
