"""Masks as people save them, through the porous example."""

import struct
import zlib
from typing import Iterator

import numpy as np
from numpy.testing import assert_array_equal

from harness import ExampleTest
from saved_files import Array, dataset

GREY, RGB, PALETTE, GREY_ALPHA, RGBA = 0, 2, 3, 4, 6
# The first column and row of each pass of an interlaced image, and their steps.
ADAM7 = (
    (0, 0, 8, 8),
    (4, 0, 8, 8),
    (0, 4, 4, 8),
    (2, 0, 4, 4),
    (0, 2, 2, 4),
    (1, 0, 2, 2),
    (0, 1, 1, 2),
)


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_file(header: tuple[int, ...], data: bytes, extra: bytes = b"") -> bytes:
    start = b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBxxB", *header))
    return start + extra + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b"")


def png(
    pixels: Array, kind: int, depth: int, extra: bytes = b"", interlaced: bool = False
) -> bytes:
    """Encodes [row, column, channel] without libpng."""
    data = b""
    for x, y, dx, dy in ADAM7 if interlaced else ((0, 0, 1, 1),):
        for row in pixels[y::dy, x::dx]:
            bits = (row.reshape(-1, 1) >> np.arange(depth)[::-1]) & 1
            data += b"\0" + np.packbits(bits).tobytes() if row.size else b""
    return png_file((pixels.shape[1], pixels.shape[0], depth, kind, interlaced), data, extra)


def encodings(mask: Array, interlaced: bool) -> Iterator[tuple[str, bytes]]:
    def drawn(
        name: str, kind: int, depth: int, solid: list[int], fluid: list[int], extra: bytes = b""
    ) -> tuple[str, bytes]:
        pixels = np.where(mask[..., None], solid, fluid)
        return f"{name}, {depth} bits", png(pixels, kind, depth, extra, interlaced)

    for depth in (1, 2, 4, 8, 16):
        yield drawn("grey", GREY, depth, [0], [2**depth - 1])
    for depth in (1, 2, 4, 8):
        yield drawn("white first", PALETTE, depth, [1], [0], chunk(b"PLTE", b"\xff\xff\xff\0\0\0"))
    for depth in (8, 16):
        full = 2**depth - 1
        yield drawn("labels 0 and 1", GREY, depth, [0], [1])
        yield drawn("blue on yellow", RGB, depth, [0, 0, full], [full, full, 0])
        yield drawn("opaque", RGBA, depth, [0, 0, 0, full], [full] * 4)
        yield drawn("on nothing", RGBA, depth, [0, 0, 0, full], [0] * 4)
        yield drawn("grey on nothing", GREY_ALPHA, depth, [full // 2, full], [0, 0])
    yield drawn("12 bits used", GREY, 16, [0], [4095])
    yield drawn("gamma", GREY, 8, [90], [160], chunk(b"gAMA", struct.pack(">I", 100_000)))
    yield drawn(
        "clear index", PALETTE, 8, [1], [0], chunk(b"PLTE", bytes(6)) + chunk(b"tRNS", b"\0")
    )
    yield drawn("clear shade", GREY, 8, [40], [0], chunk(b"tRNS", b"\0\0"))
    noise = np.random.default_rng(1).integers(0, 60, mask.shape)
    yield "noisy", png(np.where(mask, noise, 255 - noise)[..., None], GREY, 8, b"", interlaced)


class GeometryTest(ExampleTest):
    def solid(self, name: str, contents: bytes, flags: str = "") -> Array:
        (self.folder / name).write_bytes(contents)
        flags += " --steps 0 --allow-thin --no-pictures --angle 90 --checkpoint a.h5"
        self.run_example("porous", "--geometry", name, *flags.split())
        return dataset(self.folder / "a.h5", "geometry/solid")

    def test_every_kind_of_png_gives_the_same_geometry(self) -> None:
        mask = np.random.default_rng(0).random((13, 19)) < 0.3
        for interlaced in (False, True):
            for name, contents in encodings(mask, interlaced):
                with self.subTest(name, interlaced=interlaced):
                    assert_array_equal(self.solid("a.png", contents), mask[::-1])  # y is upwards
        narrow = png(~mask[:, :4, None], GREY, 1, interlaced=True)  # one pass is empty
        assert_array_equal(self.solid("no extension", narrow, "--invert"), ~mask[::-1, :4])

    def test_raw_voxels_give_their_geometry(self) -> None:
        voxels = np.random.default_rng(0).choice([0, 0, 0, 1, 255], (6, 7, 9)).astype(np.uint8)
        flags = "--dim 3 --size 9x7x6"
        assert_array_equal(self.solid("a.raw", voxels.tobytes(), flags), voxels != 0)
        self.assert_refused("porous", "--geometry a.raw --dim 3 --size 9x7x7", "378 bytes", "441")
        self.assert_refused("porous", "--geometry a.raw --dim 3 --size 2000000", "378 bytes")
        self.assert_refused("porous", "--geometry a.raw", "--size")

    def test_a_resumed_run_needs_no_geometry_file_and_refuses_another(self) -> None:
        mask = np.random.default_rng(0).random((9, 12, 1)) < 0.3
        self.solid("a.png", png(~mask, GREY, 1))
        (self.folder / "a.png").write_bytes(png(mask, GREY, 1))
        self.assertEqual(self.results("porous", "--resume", "a.h5")["porosity"], (~mask).mean())
        self.assert_refused("porous", "--resume a.h5 --geometry a.png", "another geometry")

    def test_unusable_images_are_refused(self) -> None:
        mask = np.random.default_rng(0).random((20, 20, 1)) < 0.3
        good = png(mask * 255, GREY, 8)
        for contents, words in (
            (png_file((2**31 - 1, 2**31 - 1, 16, RGBA, 0), bytes(99)), "2147483647x2147483647"),
            (png_file((60_000, 60_000, 8, GREY, 1), bytes(99)), "60000x60000 pixels, which its"),
            (png_file((100, 100, 8, GREY, 0), bytes(202)), "damaged"),
            (good[:-30], "damaged"),
            (good[:-30] + bytes([good[-30] ^ 1]) + good[-29:], "damaged"),
            (b"\xff\xd8\xff\xe0 a JPEG", "not a PNG"),
            (b"", "not a PNG"),
            (png(mask * 0, GREY, 8), "every pixel is solid"),
            (png(np.where(mask, [255, 255], [255, 0]), GREY_ALPHA, 8), "all one shade"),
        ):
            (self.folder / "a.png").write_bytes(contents)
            self.assert_refused("porous", "--geometry a.png", "a.png", words)
        (self.folder / "a.png").write_bytes(good)
        self.assert_refused("porous", "--geometry a.png --dim 3", "2D image")
        self.assert_refused("porous", "--geometry a.png --size 21", "20x20", "21")
        self.assert_refused("porous", "--geometry none.png", "none.png", "No such file")

    def test_a_drawn_channel_has_the_permeability_of_poiseuille_flow(self) -> None:
        fluid = np.zeros((16, 8, 1), dtype=int)
        fluid[2:14] = 1
        (self.folder / "a.png").write_bytes(png(fluid, GREY, 1))
        flags = "--geometry a.png --saturation 1 --g 0 --steps 3000"
        results = self.results("porous", *flags.split())
        self.assert_close(results["permeability"], 12**2 / 12 * 12 / 16, 0.01)

    def test_the_default_medium_keeps_its_mass_and_carries_liquid_downstream(self) -> None:
        results = self.results("porous", "--size", "96x64", "--steps", 2000)
        self.assertLess(results["mass_drift"], 1e-12)
        self.assertTrue(0.5 < results["porosity"] < 0.8)
        self.assertGreater(results["liquid_flux"][0] + results["gas_flux"][0], 0)
