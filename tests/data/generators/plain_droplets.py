"""Prints droplets.json, with the results of its cases computed afresh.

The scheme is BGK with Guo's forcing in its textbook form, in NumPy, with no code of the library.
"""

import json
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from exact_stencils import bonds, named

STORED = Path(__file__).resolve().parents[1] / "droplets.json"
# The dimension, and the weights by squared length.
LATTICES = {
    "D2Q9": (2, [4 / 9, 1 / 9, 1 / 36]),
    "D3Q19": (3, [1 / 3, 1 / 18, 1 / 36]),
    "D3Q27": (3, [8 / 27, 2 / 27, 1 / 54, 1 / 216]),
}


def simulate(case: dict[str, Any]) -> dict[str, float]:
    dimension, by_length = LATTICES[case["lattice"]]
    links = [v for v in product((-1, 0, 1), repeat=dimension) if np.dot(v, v) < len(by_length)]
    xi = np.array(links, dtype=float)
    w = np.array([[by_length[np.dot(v, v)]] for v in links])
    stencil = list(bonds(named(case["stencil"], dimension)))
    weighted_bonds = np.array([[float(weight) * c for c in e] for e, weight in stencil]).T

    # A field is a flat array, and shifted(e) holds the index of x + e for each node x.
    shape = (case["size"],) * dimension
    nodes = np.indices(shape).reshape(dimension, -1)

    def shifted(e: Any) -> Any:
        return np.ravel_multi_index(tuple(nodes + np.array(e)[:, None]), shape, mode="wrap")

    neighbours = np.array([shifted(e) for e, _ in stencil])
    upstream = np.array([shifted(-np.array(v)) + i * nodes.shape[1] for i, v in enumerate(links)])

    def fields(f: Any) -> tuple[Any, Any, Any]:
        n = f.sum(axis=0)
        psi = {"exp": np.exp(-1 / n), "one-minus-exp": 1 - np.exp(-n)}[case["psi"]]
        force = -case["g"] * psi * np.einsum("ab,bx->ax", weighted_bonds, psi[neighbours])
        return n, (xi.T @ f + force / 2) / n, force

    r = np.linalg.norm(nodes - case["size"] // 2, axis=0)
    mean, half_jump = (case["n_liquid"] + case["n_gas"]) / 2, (case["n_liquid"] - case["n_gas"]) / 2
    f = w * (mean - half_jump * np.tanh(r - case["radius"]))
    for _ in range(case["steps"]):
        n, u, force = fields(f)
        xi_u, xi_force = xi @ u, xi @ force
        equilibrium = w * n * (1 + 3 * xi_u + 4.5 * xi_u**2 - 1.5 * (u * u).sum(axis=0))
        source = w * (3 * (xi_force - (u * force).sum(axis=0)) + 9 * xi_u * xi_force)
        f += (equilibrium - f) / case["tau"] + (1 - 0.5 / case["tau"]) * source
        f = f.take(upstream)

    n, u, _ = fields(f)
    mach = np.sqrt(3 * (u * u).sum(axis=0))
    results = {"peak_mach": mach.max(), "mean_mach": mach.mean()}
    results |= {"n_centre": n[r.argmin()], "n_corner": n[0]}
    return {key: float(f"{value:.15g}") for key, value in results.items()}


if __name__ == "__main__":
    stored = json.loads(STORED.read_text())
    lines = [json.dumps(d | {"expect": simulate(d["case"])}) for d in stored["droplets"]]
    print(f'{{\n"method": {json.dumps(stored["method"])},\n"droplets": [')
    print(",\n".join(lines) + "\n]\n}")
