"""Prints stencils.json: weights solved from their conditions, and coefficients by the cell rule.

All is in exact fractions, summed over every vector, and shares no code with the library.
"""

import json
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import comb, floor, prod
from typing import Any

Vector = tuple[int, ...]
Weights = dict[Vector, Fraction]  # by each group's vector of falling components
Equation = tuple[Callable[[Weights], Fraction], int]  # a linear form and its value

# The number of groups, from the shortest on, of each classical stencil by dimension and order.
GROUP_COUNTS = {2: {4: 2, 6: 3, 8: 5, 10: 7, 12: 10}, 3: {4: 2, 6: 4, 8: 7, 10: 11}}
# Table I of Lulli et al., Phys. Rev. E 103, 063309 (2021), whose rule is not the cell rule.
PAPERS_E12_EPSILON = Fraction(136774, 271813)
NAMES = {
    2: "E4 E6_P2F6 E6_P4F6 E8_P2F8 E8_P4F6 E10_P2F10 E10_P4F6 E12_P2F12 E12_P4F6 E12_P4F6_balanced",
    3: "E4 E6_P2F6 E8_P2F8 E10_P2F10",
}


def shortest_groups(count: int, dimension: int) -> list[Vector]:
    groups = {tuple(sorted(v, reverse=True)) for v in product(range(6), repeat=dimension) if any(v)}
    return sorted(groups, key=lambda group: (sum(c * c for c in group), group))[:count]


def bonds(weights: Weights) -> Iterator[tuple[Vector, Fraction]]:
    """Every vector of a stencil, with its weight."""
    for group, weight in weights.items():
        members = {v for order in permutations(group) for v in product(*((c, -c) for c in order))}
        yield from ((vector, weight) for vector in sorted(members))


def pairings(powers: Vector) -> int:
    """(a - 1)!! (b - 1)!! ..., the component of the isotropic tensor."""
    return prod(prod(range(power - 1, 0, -2)) for power in powers)


def moment(weights: Weights, powers: Vector) -> Fraction:
    return sum((w * prod(c**p for c, p in zip(e, powers)) for e, w in bonds(weights)), Fraction())


def isotropic(weights: Weights, order: int) -> Fraction:
    """e_order, read from the moment that is split most evenly between x and y."""
    powers = (order - order // 4 * 2, order // 4 * 2)
    return moment(weights, powers) / pairings(powers)


def excess(weights: Weights, powers: Vector) -> Fraction:
    return moment(weights, powers) - isotropic(weights, sum(powers)) * pairings(powers)


@cache
def shares(bond: Vector) -> dict[Vector, Fraction]:
    """The part of the bond's length that lies in the unit cell around each node."""
    faces = {Fraction(2 * k + 1, 2 * abs(c)) for c in bond for k in range(abs(c))}
    cuts = sorted(faces | {Fraction(0), Fraction(1)})
    return {
        tuple(floor(c * (start + end) / 2 + Fraction(1, 2)) for c in bond): end - start
        for start, end in zip(cuts, cuts[1:])
    }


def second_order(weights: Weights) -> dict[str, Fraction]:
    """Lambda and chi, from the Taylor series of psi(x - c) psi(x + d), where d = e - c."""

    def tensor(name: str, a: int, b: int, mu: int, nu: int) -> Fraction:
        total = Fraction()
        for e, weight in bonds(weights):
            for c, share in shares(e).items():
                d = [end - node for end, node in zip(e, c)]
                like, unlike = c[a] * c[b] + d[a] * d[b], c[a] * d[b] + c[b] * d[a]
                total += weight * share * (e[mu] * e[nu] * (like if name == "Lambda" else unlike))
        return total / 4

    parts = {}
    for name in ("Lambda", "chi"):
        normal, tangent = tensor(name, 0, 0, 1, 1), 2 * tensor(name, 0, 1, 0, 1)
        parts[f"{name}_N"], parts[f"{name}_T"] = normal, tangent
        parts[f"{name}_I"] = tensor(name, 0, 0, 0, 0) - normal - tangent
    return parts | {
        "alpha": -12 * (parts["chi_N"] + parts["chi_T"] + parts["chi_I"]),
        "beta": 12 * (parts["Lambda_N"] + parts["Lambda_T"] + parts["Lambda_I"]),
        "gamma": -4 * parts["chi_N"],
        "eta": 4 * parts["Lambda_N"],
    }


def coefficients(weights: Weights, highest_order: int = 4) -> dict[str, Fraction]:
    values = {f"e_{n}": isotropic(weights, n) for n in range(2, highest_order + 1, 2)}
    if highest_order == 8:
        mixed = excess(weights, (6, 2))  # it also enters the moment of x^8, once for each pair
        values |= {"I_4_0": excess(weights, (4, 0)), "I_6_0": excess(weights, (6, 0))}
        values |= {"I_8_0": excess(weights, (8, 0)) - comb(8, 2) * mixed, "I_8_1": mixed}
    values |= second_order(weights)
    return values | {"epsilon": -2 * values["alpha"] / values["beta"]}


def solve(groups: list[Vector], equations: list[Equation]) -> Weights:
    """Gauss-Jordan elimination. The equations must have one solution."""
    rows = [[form({g: Fraction(1)}) for g in groups] + [Fraction(v)] for form, v in equations]
    for j in range(len(groups)):
        pivot = rows.pop(next(i for i in range(j, len(rows)) if rows[i][j]))
        pivot = [value / pivot[j] for value in pivot]
        rows = [[a - row[j] * b for a, b in zip(row, pivot)] for row in rows]
        rows.insert(j, pivot)
    if any(row[-1] for row in rows[len(groups):]):
        raise ValueError("the equations contradict each other")
    return {group: row[-1] for group, row in zip(groups, rows)}


def force_isotropy(order: int, dimension: int) -> list[Equation]:
    """e_2 = 1, and no moment up to this order exceeds its isotropic value."""

    def no_excess(powers: Vector) -> Equation:
        return lambda weights: excess(weights, powers), 0

    even = product(range(0, order + 1, 2), repeat=dimension)
    distinct = [p for p in even if 0 < sum(p) <= order and list(p) == sorted(p, reverse=True)]
    return [(lambda weights: isotropic(weights, 2), 1), *map(no_excess, distinct)]


@cache
def named(name: str, dimension: int) -> Weights:
    order = int(name.split("_")[0][1:])
    if "P4" not in name:
        groups = shortest_groups(GROUP_COUNTS[dimension][order], dimension)
        return solve(groups, force_isotropy(order, dimension))
    target = coefficients(named(f"E{order}", dimension))["epsilon"]
    epsilon = PAPERS_E12_EPSILON if name == "E12_P4F6" else target

    def mismatch(weights: Weights) -> Fraction:
        parts = second_order(weights)
        return 2 * parts["alpha"] + epsilon * parts["beta"]

    matching: list[Equation] = [(mismatch, 0), (lambda w: second_order(w)["chi_I"], 0)]
    return solve(shortest_groups(5, dimension), force_isotropy(6, dimension) + matching)


def entries() -> Iterator[dict[str, Any]]:
    for dimension, names in NAMES.items():
        for name in names.split():
            weights = named(name, dimension)
            text = ",".join(f"{':'.join(map(str, g))}={w}" for g, w in weights.items())
            values = coefficients(weights, 8 if dimension == 2 else 4)
            yield {
                "case": {"name": name, "dim": dimension, "weights": text},
                "expect": {key: str(value) for key, value in values.items()},
            }


if __name__ == "__main__":
    print("[\n" + ",\n".join(map(json.dumps, entries())) + "\n]")
