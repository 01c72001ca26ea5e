"""Each number that the paper prints, beside ours."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import published
from results import Results

PEAK_TOLERANCE = 0.03


@dataclass
class Comparison:
    topic: str
    quantity: str
    paper: str
    ours: str
    agrees: bool | None  # None where the paper gives no number
    note: str = ""


def coefficients(results: Results) -> Iterator[Comparison]:
    for quantity, texts in published.COEFFICIENTS.items():
        for scheme, text in zip(published.SCHEMES, texts.split()):
            (row,) = results.coefficients.where(stencil=scheme, quantity=quantity).rows
            ours = row["value"]
            note = "" if ours == row["cell_rule"] else f"{row['cell_rule']} by the cell rule"
            agrees = None if text == "-" else Fraction(text) == Fraction(ours)
            if (scheme, quantity) == published.APPROXIMATE_COEFFICIENT:
                gap = abs(float(Fraction(ours) - Fraction(text)))
                agrees, note = gap < 1e-3, f"{gap:.1e} apart; the paper says about 1e-4"
            yield Comparison("Table I", f"{quantity} of {scheme}", text, ours, agrees, note)


def weights(results: Results) -> Iterator[Comparison]:
    for scheme, texts in published.WEIGHTS.items():
        for length, text in zip(published.SQUARED_LENGTHS, texts.split()):
            (ours,) = results.weights.where(stencil=scheme, squared_length=length)["weight"]
            agrees = Fraction(text) == Fraction(ours)
            yield Comparison("Table II", f"W({length}) of {scheme}", text, ours, agrees)


def surface_tensions(results: Results) -> Iterator[Comparison]:
    for row in results.flat.where(stencil="E6_P2F6").rows:
        theirs, ours = published.SURFACE_TENSIONS[row["g"]], row["sigma_predicted"]
        yield Comparison("Predicted surface tensions", f"E6, g = {row['g']}", f"{theirs:.5f}",
                         f"{ours:.7f}", round(ours, 5) == theirs)


def flat_deviations(results: Results) -> Iterator[Comparison]:
    for _, scheme in published.PAIRS:
        ours = max(abs(x) for x in results.flat_deviations.where(stencil=scheme)["deviation"])
        order = published.FLAT_DEVIATION_ORDERS.get(scheme)
        yield Comparison("Flat profiles", f"largest deviation of {scheme}",
                         f"order {order:.0e}" if order else "-", f"{ours:.1e}",
                         ours < 10 * order if order else None)


def peaks(results: Results) -> Iterator[Comparison]:
    mapped = results.droplets.where(g=published.MAP_G, size=published.MAP_SIZE)
    for scheme, theirs in zip(published.SCHEMES, published.PEAKS):
        for ours in mapped.where(stencil=scheme)["peak_mach"]:
            gap = ours / theirs - 1
            yield Comparison("Peak currents", scheme, str(theirs), f"{ours:.5f}",
                             abs(gap) < PEAK_TOLERANCE, f"{gap:+.1%}")


# For each topic, what is compared and what counts as agreement.
TOPICS = {
    "Peak currents": f"The largest u/c_s at size {published.MAP_SIZE} and g = {published.MAP_G},"
                     f" to {PEAK_TOLERANCE:.0%}.",
    "Predicted surface tensions": "To the paper's five decimals.",
    "Flat profiles": "1 − n_P4/n_P2 over all nodes and couplings, at the paper's order or below.",
    "Table I": "Exactly, by the paper's crossing rule.",
    "Table II": "Exactly.",
}


def compare(results: Results) -> list[Comparison]:
    topics = (peaks, surface_tensions, flat_deviations, coefficients, weights)
    return [comparison for topic in topics for comparison in topic(results)]
