"""Saves one small geometry as NumPy, Pillow, tifffile and an editor do, in tests/data/geometry.

It needs python3-numpy, python3-pil and python3-tifffile. tests/geometry/fixtures.hpp has the same
formula for the geometry.
"""

import shutil
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

FOLDER = Path(__file__).resolve().parents[1] / "geometry"
Z, Y, X = np.indices((11, 18, 19))
SOLID = (X * X + 3 * Y + 5 * Z + X * Y * Z) % 7 < 3
BYTES = SOLID.astype("u1")
PALETTE = [250, 250, 200, 90, 40, 0]


def save_arrays(folder: Path) -> None:
    np.save(folder / "bool.npy", SOLID)
    np.save(folder / "fortran.npy", np.asfortranarray(BYTES))
    for name, kind, version in [("big_i2_v2", ">i2", (2, 0)), ("half_v3", "<f2", (3, 0))]:
        with open(folder / f"{name}.npy", "wb") as file:
            np.lib.format.write_array(file, SOLID.astype(kind), version)  # type: ignore
    np.save(folder / "flat_19x18x11.npy", BYTES.ravel())
    BYTES.tofile(folder / "bytes_19x18x11.raw")
    SOLID.astype(">f4").tofile(folder / "big_f4_NX19_NY18_NZ11.raw")
    np.savetxt(folder / "savetxt_19x18x11.txt", BYTES.reshape(11, -1), "%d", header="z, then y x")


def save_stacks(folder: Path) -> None:
    def write(name: str, kind: str, **options: object) -> None:
        tifffile.imwrite(folder / name, SOLID.astype(kind), **options)

    scale = {"axes": "ZYX", "unit": "micron", "spacing": 2.5}
    write("imagej.tif", "u1", imagej=True, byteorder=">", resolution=(0.4, 0.4), metadata=scale)
    write("imagej_one_directory.tif", "u2", imagej=True, byteorder=">", truncate=True)
    write("tiled_big.tif", "u2", bigtiff=True, tile=(16, 16), compression="zlib")
    write("strips_i4.tif", ">i4", byteorder=">", rowsperstrip=5, compression="zlib", predictor=True)
    write("float.tif", "f4", compression="zlib")
    for name, slices, compression in [("lzw", 255 * BYTES, "tiff_lzw"), ("fax", SOLID, "group4"),
                                      ("palette", BYTES, "packbits")]:
        pages = [Image.fromarray(layer) for layer in slices]
        for page in pages if name == "palette" else []:
            page.putpalette(PALETTE)
        count = 2 if name == "palette" else len(pages)
        target = folder if count == len(pages) else FOLDER
        pages[0].save(target / f"{name}.tif", save_all=True, append_images=pages[1:count],
                      compression=compression)
    (folder / "slices").mkdir()
    for z, layer in enumerate(BYTES):
        Image.fromarray(255 * layer).save(folder / "slices" / f"slice{z}.png")


def save_first_slice(folder: Path) -> None:
    drawing = Image.fromarray(255 * (1 - BYTES[0]))
    for mode in ["1", "L", "LA", "RGB"]:
        drawing.convert(mode).save(folder / f"mode_{mode}.png")
        drawing.convert(mode).save(folder / f"mode_{mode}.tif", compression="tiff_adobe_deflate")
    Image.fromarray(4095 * (1 - BYTES[0].astype("u2"))).save(folder / "deep.png")
    indexed = Image.fromarray(BYTES[0])
    indexed.putpalette([255, 255, 255, 90, 40, 0])
    indexed.save(folder / "palette.png", bits=1)
    tifffile.imwrite(folder / "white_is_zero.tif", 255 * BYTES[0], photometric="miniswhite")
    tifffile.imwrite(folder / "labels.tif", BYTES[0])
    np.save(folder / "fortran_f8.npy", np.asfortranarray(SOLID[0].astype("f8")))
    np.savetxt(folder / "table.csv", BYTES[0], "%.1e", delimiter=",")


def save_doubtful(folder: Path) -> None:
    tifffile.imwrite(folder / "channels.tif", BYTES[:4, :2, :5].reshape(2, 2, 2, 5), imagej=True)
    tifffile.imwrite(folder / "four_wide.tif", BYTES[:5, :5, :4], photometric="rgb")
    tifffile.imwrite(folder / "flat_voxels.tif", BYTES[:2], imagej=True, resolution=(1, 1),
                     metadata={"axes": "ZYX", "unit": "um", "spacing": 3})
    shades = np.where(SOLID[0], 160, 255).astype("u1")
    shades[0] = 0
    Image.fromarray(shades).convert("RGB").save(folder / "three_shades.png")


if __name__ == "__main__":
    shutil.rmtree(FOLDER, ignore_errors=True)
    for part in ["whole", "first_slice"]:
        (FOLDER / part).mkdir(parents=True)
    save_arrays(FOLDER / "whole")
    save_stacks(FOLDER / "whole")
    save_first_slice(FOLDER / "first_slice")
    save_doubtful(FOLDER)
