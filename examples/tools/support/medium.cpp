#include "support/medium.hpp"

#include "support/checkpointing.hpp"
#include "support/files.hpp"
#include "support/messages.hpp"
#include "support/model_flags.hpp"
#include "support/pictures.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/io/geometry.hpp>

#ifndef MENISCUS_NO_PNG
#include <meniscus/io/png.hpp>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <numbers>
#include <random>
#include <system_error>
#include <vector>

namespace support {
namespace {

using meniscus::Geometry;
using meniscus::InvalidInput;
using meniscus::Position;

/// Discs or spheres of random size and place, one inside each cell of about 32 nodes a side.
/// Alternate columns of cells are shifted by half a cell, so that no channel runs straight along x.
struct Grains {
  Position size{};
  std::size_t dimension = 2;

  bool operator()(Position node) const {
    meniscus::Vector within{};  // the node's place in its cell, from the centre
    meniscus::Vector side{};
    std::uint64_t cell = 0;
    double shift = 0;
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      const int cells = std::max(1, (size[axis] + 16) / 32);
      side[axis] = static_cast<double>(size[axis]) / cells;
      const double place = (node[axis] + 0.5) / side[axis] + shift;
      const auto index = static_cast<int>(place);
      within[axis] = (place - index - 0.5) * side[axis];
      cell = cell * 1'000'003 + static_cast<std::uint64_t>(index % cells);
      if (axis == 0) shift = 0.5 * (index % 2);
    }
    std::minstd_rand random(
        static_cast<std::uint32_t>((cell + 1) * (cell + 7919) * 48271 % 2147483647));
    const auto uniform = [&] { return static_cast<double>(random()) / std::minstd_rand::max(); };
    const double narrowest = *std::min_element(side.begin(), side.begin() + dimension);
    const double radius = narrowest * (0.26 + 0.14 * uniform());
    double squared_distance = 0;
    for (std::size_t axis = 0; axis < dimension; ++axis) {
      const double centre = (0.44 * side[axis] - radius) * (2 * uniform() - 1);
      squared_distance += (within[axis] - centre) * (within[axis] - centre);
    }
    return squared_distance < radius * radius;
  }
};

/// By its name or by its first bytes.
bool is_png(const std::filesystem::path& path) {
  return first_bytes(path, 4) == "\x89PNG" || lower_case(path.extension().string()) == ".png";
}

Geometry read_geometry(const MediumFlags& flags, int dimension) {
  const std::string& path = flags.geometry.value();
  if (std::error_code error; !std::filesystem::is_regular_file(path, error)) {
    throw meniscus::FileError(
        "cannot read " + in_quotes(path) + ": " +
        (error ? error.message() + "; check the path" : "it is a folder or a device, not a file"));
  }
  if (is_png(path)) {
    if (dimension == 3) {
      throw InvalidInput("'" + path + "' is a 2D image: use --lattice D2Q9, or a raw voxel file");
    }
    require_pictures();
#ifndef MENISCUS_NO_PNG
    return meniscus::read_png(path, {.invert = flags.invert});
#endif
  }
  if (!flags.size) {
    throw InvalidInput("'" + path + "' is not a PNG: export it as one, or if it holds raw voxels " +
                       "give their layout, as in --size 100x100x200");
  }
  return meniscus::read_voxels(path, parse_size(*flags.size, dimension), {.invert = flags.invert});
}

struct FlowSums {
  std::array<int, 2> row{};  ///< z and y
  double fluid_nodes = 0, liquid_nodes = 0;
  meniscus::Vector liquid{}, gas{};

  void add(const FlowSums& other) {
    fluid_nodes += other.fluid_nodes;
    liquid_nodes += other.liquid_nodes;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      liquid[axis] += other.liquid[axis];
      gas[axis] += other.gas[axis];
    }
  }
};

}  // namespace

void add_medium_flags(Flags& flags, MediumFlags& medium) {
  flags.heading("Medium");
  flags.add("--geometry", medium.geometry, Takes::input_file,
            "A PNG (dark is solid) or raw 8-bit voxels (non-zero is solid); by default, grains");
  flags.add("--size", medium.size, Takes::size,
            "Of the voxel file or the grains, as 256x128 or 96x64x64");
  flags.add("--invert", medium.invert, "Swap the file's solid and fluid");
  flags.add("--angle", medium.angle, "The contact angle in degrees, through the liquid");
}

void add_gravity_flag(Program& program, meniscus::Vector& gravity) {
  const auto store = [&program, &gravity](const std::string& text) {
    const std::vector<std::string> items = split_list("--gravity", text);
    if (items.size() > 3)
      throw InvalidInput("--gravity " + text + " has too many components; give at most 3");
    gravity = {};
    std::string reading;
    for (std::size_t axis = 0; axis < items.size(); ++axis) {
      gravity[axis] = parse_number("--gravity", items[axis]);
      reading += (axis == 0 ? "(" : ", ") + to_text(gravity[axis]);
    }
    reading = "--gravity " + text + " is read as the vector " + reading + ")";
    if (std::hypot(gravity[0], gravity[1], gravity[2]) >= std::numbers::inv_sqrt3) {
      throw InvalidInput(reading + ", which passes the speed of sound in one step: give it in " +
                         "lattice units and with a decimal point, such as 1.5e-5");
    }
    if (items.size() == 2 && has_decimal_comma(text))
      program.note(reading + "; if you meant one number, write it with a decimal point");
  };
  program.flags().add_handler("--gravity", store, {Takes::numbers, "X[,Y[,Z]]"},
                              to_text(gravity[0]), "The acceleration that drives the flow");
}

Medium make_medium(const MediumFlags& flags, int dimension, const std::string& resume,
                   const meniscus::Communicator& communicator) {
  if (flags.invert && !flags.geometry) throw InvalidInput("--invert needs a --geometry to invert");
  Medium medium{
      .size = parse_size(flags.size.value_or(dimension == 2 ? "256x128" : "64x32x32"), dimension),
      .walls = {.angle = flags.angle}};
  std::optional<Geometry> geometry;
  if (flags.geometry) {
    on_every_rank(communicator, [&] { geometry = read_geometry(flags, dimension); });
  } else if (!resume.empty()) {
    geometry = saved_geometry(resume, communicator);
  } else {
    medium.walls.solid = Grains{medium.size, static_cast<std::size_t>(dimension)};
    medium.walls.allow_thin = true;  // the two sides of a convex grain are the same pore
  }
  if (!geometry) return medium;
  if (flags.size && geometry->size() != medium.size) {
    const auto [nx, ny, nz] = geometry->size();
    const std::string found =
        std::to_string(nx) + "x" + std::to_string(ny) + (nz == 1 ? "" : "x" + std::to_string(nz));
    throw InvalidInput("'" + flags.geometry.value_or(resume) + "' has size = " + found +
                       ", but this run has size = " + *flags.size + "; they must agree");
  }
  medium.size = geometry->size();
  medium.walls.solid = *geometry;
  return medium;
}

Flow measure_flow(const meniscus::Simulation& simulation, double threshold) {
  const double volume = node_count(simulation.size());
  // A row is never cut among ranks, so adding the rows in order gives the same bits on any number.
  std::vector<FlowSums> rows;
  simulation.for_each_node([&](const meniscus::Node& node) {
    if (node.position[0] == 0) rows.push_back({.row = {node.position[2], node.position[1]}});
    if (node.solid) return;
    FlowSums& row = rows.back();
    const bool is_liquid = node.density > threshold;
    row.fluid_nodes += 1;
    row.liquid_nodes += is_liquid ? 1 : 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      (is_liquid ? row.liquid : row.gas)[axis] += node.velocity[axis] / volume;
    }
  });
  rows = simulation.communicator().all_gather(rows);
  std::ranges::sort(rows, {}, &FlowSums::row);
  FlowSums sums;
  for (const FlowSums& row : rows) sums.add(row);
  return {.porosity = sums.fluid_nodes / volume,
          .saturation = sums.liquid_nodes / sums.fluid_nodes,
          .liquid_flux = sums.liquid,
          .gas_flux = sums.gas};
}

}  // namespace support
