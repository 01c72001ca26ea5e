#include <meniscus/io.hpp>
#include <meniscus/io/picture.hpp>
#include <meniscus/io/png.hpp>

#include "tests/io/fixtures.hpp"

#include <cmath>
#include <limits>

using namespace fixtures;

namespace {

/// How many pixels of each colour a PNG has, and their mean column and row.
struct Patch {
  int pixels = 0;
  double column = 0, row = 0;
};

std::map<detail::Colour, Patch> patches_of(const fs::path& path) {
  std::map<detail::Colour, Patch> patches;
  const detail::InputFile file(path);
  detail::PngReader(file).for_each_pixel(
      [&](std::size_t column, std::size_t row, const auto& pixel) {
        Patch& patch = patches[{pixel[0], pixel[2], pixel[4]}];
        ++patch.pixels;
        patch.column += (static_cast<double>(column) - patch.column) / patch.pixels;
        patch.row += (static_cast<double>(row) - patch.row) / patch.pixels;
      });
  return patches;
}

}  // namespace

TEST_CASE("a file appears whole or not at all") {
  const Folder folder;
  put(folder / "file", "old");
  put(folder / "file.partial", "left by a run that was killed");
  {
    detail::AtomicFile abandoned(folder / "file");
    abandoned.write_at(0, "abandoned");
    CHECK(has(refusal([&] { detail::write_file(folder / "file", "rival"); }), "another run"));
    CHECK(contents(folder / "file.partial") == "abandoned");
  }
  CHECK(contents(folder / "file") == "old");
  CHECK(folder.file_count() == 1);

  fs::create_symlink("file", folder / "link");
  detail::write_file(folder / "link", "new");
  CHECK(contents(folder / "file") == "new");
  CHECK(fs::is_symlink(folder / "link"));

  REQUIRE(::mkfifo((folder / "pipe").c_str(), 0600) == 0);
  CHECK(has(refusal([&] { detail::write_file(folder / "pipe", "x"); }), "device"));
  CHECK(has(refusal([&] { read_png(folder / "pipe"); }), "device"));
  CHECK(has(refusal([&] { detail::write_file(folder / "none/file", "x"); }), "none/file"));
}

TEST_CASE("fields, profiles and pictures are the same files from any number of ranks") {
  const Folder folder;
  for (const Position size : {Position{131, 71, 1}, Position{6, 5, 7}}) {
    const auto write_all = [&](const Communicator& communicator, const std::string& name) {
      const Simulation simulation = simulation_of({.size = size,
                                                   .solid = [](Position p) { return p[0] == p[1]; },
                                                   .communicator = communicator});
      write_vtk(simulation, folder / (name + ".vti"));
      write_csv(simulation, folder / (name + ".x.csv"));
      write_csv(simulation, folder / (name + ".across.csv"), {.axis = simulation.dimension() - 1});
      write_picture(simulation, folder / (name + ".png"), {.field = PictureField::mach});
    };
    write_all({}, "one");
    on_ranks(4, [&](const Communicator& communicator) { write_all(communicator, "many"); });
    for (const std::string kind : {".vti", ".x.csv", ".across.csv", ".png"}) {
      CHECK(contents(folder / ("one" + kind)) == contents(folder / ("many" + kind)));
    }
  }
}

TEST_CASE("an error on any one rank is thrown on all, and leaves no file") {
  const Folder folder;
  for (const int bad_row : {0, 100, 199}) {
    on_ranks(3, [&](const Communicator& communicator) {
      const auto density = [&](Position node) {
        if (node[1] == bad_row) throw FileError("row " + std::to_string(node[1]));
        return 1.0;
      };
      const Simulation simulation =
          simulation_of({.size = {200, 200, 1}, .density = density, .communicator = communicator});
      CHECK(refusal([&] { write_vtk(simulation, folder / "a.vti"); }) ==
            "row " + std::to_string(bad_row));
      CHECK(has(refusal([&] { write_vtk(simulation, folder / "none/a.vti"); }), "cannot write"));
    });
    CHECK(folder.file_count() == 0);
  }
}

TEST_CASE("a profile has the parameters, named columns and the nodes of its line") {
  const Folder folder;
  const auto density = [](Position node) { return 0.1 + node[0] + 10 * node[1]; };
  const Simulation simulation = simulation_of({.size = {4, 2, 1}, .steps = 7, .density = density});
  write_csv(simulation, folder / "a.csv", {.axis = 1, .through = Position{3, 0, 0}});
  const std::string text = contents(folder / "a.csv");
  CHECK(
      text.starts_with("# steps = 7\n# g = -3.6\n# weights = 1:0=1/3,1:1=1/12\n"
                       "x,y,density,velocity_x,velocity_y,pressure_xx,pressure_xy,pressure_yy,"
                       "solid\n3,0,3.1,"));
  CHECK(has(text, "\n3,1,13.1,"));
  CHECK(std::ranges::count(text, '\n') == 6);
  CHECK_THROWS_AS(write_csv(simulation, folder / "a.csv", {.axis = 2}), InvalidInput);
  CHECK_THROWS_AS(write_csv(simulation, folder / "a.csv", {.through = Position{0, 2, 0}}),
                  InvalidInput);
}

TEST_CASE("a resumed series keeps the frames up to its step, and a new one none") {
  const Folder folder;
  const auto listed = [&](const std::string& step) {
    return has(contents(folder / "a&b.pvd"), "file=\"a&#38;b_000000" + step + ".vti\"");
  };
  VtkSeries first(folder / "a&b.pvd");
  for (const int steps : {10, 20, 30}) first.write(simulation_of({.steps = steps}));
  VtkSeries resumed(folder / "a&b.pvd");
  resumed.resume(simulation_of({.steps = 20}));
  resumed.write(simulation_of({.steps = 40}));
  CHECK((listed("10") && listed("20") && !listed("30") && listed("40")));
  VtkSeries(folder / "a&b.pvd").write(simulation_of({.steps = 50}));
  CHECK((!listed("10") && listed("50")));
}

TEST_CASE("a picture has x to the right and y upwards, also when it is averaged") {
  const Folder folder;
  for (const int side : {48, 2100}) {
    // Liquid at high x and high y, a solid at low x and high y, and gas elsewhere.
    const Position size{side, side / 4, 1};
    const auto high_y = [&](Position node) { return node[1] >= size[1] / 2; };
    write_picture(simulation_of({.size = size,
                                 .solid = [&](Position p) { return high_y(p) && p[0] < side / 2; },
                                 .density = [&](Position p) { return high_y(p) ? 3.0 : 1.0; }}),
                  folder / "a.png");
    auto patches = patches_of(folder / "a.png");
    const Patch gas = patches[detail::water_palette.front()];
    const Patch liquid = patches[detail::water_palette.back()];
    const Patch solid = patches[detail::solid_colour];
    CHECK(std::abs(static_cast<double>(gas.pixels) / liquid.pixels - 2) < 0.05);
    CHECK(liquid.column > gas.column + 150);
    CHECK(solid.column < gas.column - 150);
    CHECK(liquid.row < gas.row - 80);
    CHECK(read_png(folder / "a.png").size()[0] < 1000);
    CHECK(has(contents(folder / "a.png"), "1:0=1/3,1:1=1/12"));
  }
}

TEST_CASE("a picture of a uniform or solid grid works, and impossible options are refused") {
  const Folder folder;
  write_picture(simulation_of({.density = [](Position) { return 2.0; }}), folder / "a.png");
  CHECK(has(contents(folder / "a.png"), "1.98,2.02"));
  write_picture(simulation_of({.solid = [](Position) { return true; }}), folder / "a.png");
  CHECK(patches_of(folder / "a.png")[detail::solid_colour].pixels > 400'000);
  for (const PictureOptions& options :
       std::vector<PictureOptions>{{.field = PictureField::second_density},
                                   {.range = {{1, 1}}},
                                   {.range = {{0, std::numeric_limits<double>::infinity()}}},
                                   {.z = 1}}) {
    CHECK_THROWS_AS(write_picture(simulation_of({}), folder / "a.png", options), InvalidInput);
  }
}

TEST_CASE("a scale of any size has at least two ticks, and their labels are their values") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (int trial = 0; trial < 2000; ++trial) {
    const double high = std::pow(10.0, 30 * uniform(random) - 20);
    const double low = trial % 2 == 0 ? 0 : high * (1 - std::pow(10.0, -11 * uniform(random)));
    const auto ticks = detail::ticks_between(low, high, 5);
    CHECK((ticks.size() >= 2 && ticks.size() <= 6));
    for (const auto& [value, label] : ticks) {
      CHECK(std::abs(std::stod(label) - value) < 1e-3 * (high - low));
      CHECK(std::ranges::none_of(label, [](char c) { return detail::strokes_of(c).empty(); }));
    }
  }
}

TEST_CASE("raw voxels run along x, then y, then z, and any non-zero byte is solid") {
  const Folder folder;
  std::string voxels(24, '\0');
  voxels[1 + 2 * (2 + 3 * 3)] = '\xff';
  voxels[2] = 1;
  put(folder / "a.raw", voxels);
  const Geometry geometry = read_voxels(folder / "a.raw", {2, 3, 4});
  const Geometry inverted = read_voxels(folder / "a.raw", {2, 3, 4}, {.invert = true});
  for (int i = 0; i < 24; ++i) {
    const Position node{i / 12, i / 4 % 3, i % 4};
    CHECK(geometry(node) == (node == Position{1, 2, 3} || node == Position{0, 1, 0}));
    CHECK(inverted(node) != geometry(node));
  }
  CHECK(read_voxels(folder / "a.raw", {6, 4})({5, 3, 0}));
  CHECK(has(refusal<InvalidInput>([&] { geometry({2, 0, 0}); }), "(2, 0, 0)"));
}

TEST_CASE("a raw file that does not fit its size is refused, naming both lengths") {
  const Folder folder;
  put(folder / "a.raw", std::string(24, '1'));
  const auto message = [&](Position size) {
    return refusal([&] { read_voxels(folder / "a.raw", size); });
  };
  CHECK(has(message({3, 3, 3}), "has 24 bytes, but a size of 3x3x3 needs 27"));
  CHECK(has(message({2, 2, 3}), "16 bits"));
  CHECK(has(message({2, 3, 4}), "every voxel is solid"));
  constexpr int most = std::numeric_limits<int>::max();
  CHECK(has(message({most, most, most}), "more than 2^62"));
  CHECK_THROWS_AS(read_voxels(folder / "a.raw", {-2, -3, 4}), InvalidInput);
}
