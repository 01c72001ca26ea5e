"""The campaign's CSV files, and the tables that are derived from them."""

import csv
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from published import MAP_SIZE, PAIRS

Row = dict[str, Any]
TEXT_COLUMNS = {"stencil", "psi", "stability", "quantity", "value", "cell_rule", "weight"}


class Table:
    """Rows that can be picked by the values of their columns."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self._indices: dict[tuple[str, ...], dict[tuple[object, ...], list[Row]]] = {}

    @staticmethod
    def read(path: Path) -> "Table":
        with path.open(newline="") as file:
            return Table([
                {name: text if name in TEXT_COLUMNS else float(text) for name, text in row.items()}
                for row in csv.DictReader(file)
            ])

    def where(self, **wanted: object) -> "Table":
        names = tuple(wanted)
        if names not in self._indices:
            index = self._indices[names] = defaultdict(list)
            for row in self.rows:
                index[tuple(row[name] for name in names)].append(row)
        return Table(self._indices[names].get(tuple(wanted.values()), []))

    def __getitem__(self, column: str) -> list[Any]:
        return [row[column] for row in self.rows]


def write_csv(path: Path, rows: Sequence[Mapping[str, object]]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


class Results:
    def __init__(self, folder: Path) -> None:
        self.coefficients = Table.read(folder / "table_1_coefficients.csv")
        self.weights = Table.read(folder / "table_2_weights.csv")
        self.flat = Table.read(folder / "flat.csv")
        self.flat_profiles = Table.read(folder / "flat_profiles.csv")
        self.droplets = Table.read(folder / "droplets.csv")
        self.laplace = Table.read(folder / "laplace.csv")
        self.radial = Table.read(folder / "radial_profiles.csv")
        self.histograms = Table.read(folder / "histograms.csv")
        self.maps = Table.read(folder / "current_maps.csv")
        self.psi_of: dict[float, str] = dict(zip(self.flat["g"], self.flat["psi"]))
        self.flat_deviations = self._flat_deviations()
        self.ratios = self._ratios()

    def sizes(self, g: float) -> list[int]:
        return sorted({int(size) for size in self.droplets.where(g=g)["size"]})

    def plotted_size(self, g: float) -> int:
        return min(self.sizes(g), key=lambda size: abs(size - MAP_SIZE))

    def _flat_deviations(self) -> Table:
        """1 - n_P4/n_P2 at each node."""
        return Table([
            {"stencil": new, "psi": psi, "g": g, "x": int(p4["x"]),
             "deviation": 1 - p4["density"] / p2["density"]}
            for g, psi in self.psi_of.items()
            for old, new in PAIRS
            for p2, p4 in zip(self.flat_profiles.where(stencil=old, g=g).rows,
                              self.flat_profiles.where(stencil=new, g=g).rows)
        ])

    def _ratios(self) -> Table:
        """The currents of each P4F6 scheme over those of the scheme that it matches."""
        return Table([
            {"stencil": new, "psi": psi, "g": g, "size": int(p4["size"]),
             "peak_ratio": p4["peak_mach"] / p2["peak_mach"],
             "mean_ratio": p4["mean_mach"] / p2["mean_mach"]}
            for g, psi in self.psi_of.items()
            for old, new in PAIRS
            for p2, p4 in zip(self.droplets.where(stencil=old, g=g).rows,
                              self.droplets.where(stencil=new, g=g).rows)
            if p2["radius"] > 0 and p4["radius"] > 0
        ])
