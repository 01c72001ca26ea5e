#include "support/medium.hpp"

#include "support/checkpointing.hpp"
#include "support/files.hpp"
#include "support/messages.hpp"
#include "support/pictures.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/io/geometry.hpp>

#ifndef MENISCUS_NO_PNG
#include <meniscus/io/png.hpp>
#endif

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <numbers>
#include <random>
#include <system_error>
#include <utility>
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

/// Whether the flags leave the meaning of every label to custom, and take the whole file.
bool is_plain(const SampleFlags& flags) {
  return flags.roles.solid.empty() && flags.roles.pore.empty() && !flags.threshold && !flags.crop &&
         flags.raw_type.empty();
}

/// Raw bytes that are too many for every rank to hold, and so are read a layer at a time.
bool is_enormous(const SampleFlags& flags, int dimension, int ranks) {
  if (!flags.size || !is_plain(flags)) return false;
  const double nodes = node_count(parse_size(*flags.size, dimension));
  std::error_code error;
  const auto bytes = std::filesystem::file_size(flags.geometry.value_or(""), error);
  return nodes * ranks > 5e8 && static_cast<double>(bytes) == nodes;
}

#ifndef MENISCUS_NO_PNG
/// A drawing may have any number of shades, which are divided midway.
Scan read_drawing(Program& program, const SampleFlags& flags, std::optional<int> dimension) {
  const Geometry mask = meniscus::read_png(flags.geometry.value_or(""), {flags.roles.invert});
  Scan scan{.voxels = read_scan_labels(program.flags(), flags, dimension)};
  const auto [nx, ny, nz] = mask.size();
  std::vector<std::uint8_t> material;
  std::vector<bool> is_solid(scan.voxels.labels.size());
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x) {
      material.push_back(mask({x, y, 0}) ? 1 : 0);
      is_solid[scan.voxels.indices({x, y, 0})] = material.back() == 1;
    }
  }
  scan.sample.material = {mask.size(), std::move(material)};
  for (std::size_t i = 0; i < is_solid.size(); ++i) {
    if (is_solid[i]) scan.sample.solid_labels.push_back(scan.voxels.labels[i]);
  }
  if (is_solid.size() > 2) {
    scan.sample.notes.push_back("the image has " + std::to_string(is_solid.size()) +
                                " shades, which are divided midway between the darkest and the " +
                                "lightest; if that is wrong, name the solid labels or give a " +
                                "threshold");
  }
  return scan;
}
#endif

/// Beside the labels that any tool takes, a drawing may have shades, and a mask both 1 and 255.
Scan read_medium(Program& program, const SampleFlags& flags, std::optional<int> dimension) {
  const std::string path = flags.geometry.value_or("");
  if (is_png(path)) require_pictures();
#ifndef MENISCUS_NO_PNG
  if (is_png(path) && is_plain(flags)) return read_drawing(program, flags, dimension);
#endif
  Scan scan{.voxels = read_scan_labels(program.flags(), flags, dimension)};
  const auto& labels = scan.voxels.labels;
  meniscus::LabelRoles roles = flags.roles;
  if (is_plain(flags) && labels.size() == 3 && labels[0].value == 0 && labels[1].value == 1 &&
      labels[2].value == 255) {
    roles = {.solid = roles.invert ? std::vector{0.0} : std::vector{1.0, 255.0}};
    scan.voxels.notes.emplace_back(
        "the labels 1 and 255 are taken to mean the same; if they do not, name the solid labels");
  }
  try {
    scan.sample = meniscus::make_sample(scan.voxels, roles);
  } catch (const InvalidInput& error) {
    throw InvalidInput(with_sample_flags(program.flags(), error.what()));
  }
  return scan;
}

void describe(Program& program, const Scan& scan, meniscus::SampleOptions options) {
  const meniscus::PreparedSample prepared = meniscus::prepare_sample(scan.sample, options);
  program.announce(meniscus::sample_summary(scan.voxels, scan.sample, prepared));
  for (const std::string& text : prepared.notes) {
    const bool about_faces = text.find("do not join") != std::string::npos;
    program.note(about_faces ? text + ", as the tool permeability does"
                             : with_sample_flags(program.flags(), text));
  }
  program.report().add_json("labels", label_table(scan));
  program.report().add_json("connected_porosity", prepared.connected_porosity);
}

Medium medium_from_file(Program& program, const MediumFlags& flags, const meniscus::Vector& gravity,
                        std::string& lattice) {
  const SampleFlags& file = flags.sample;
  const std::string path = file.geometry.value_or("");
  const bool chosen = program.flags().given("--lattice") || program.flags().given("--dim");
  const int dimension = dimension_of(lattice);
  if (dimension == 3 && is_png(path))
    refuse({in_quotes(path), " is a 2D image: use --lattice D2Q9, or a file of voxels"});
  if (is_enormous(file, dimension, program.communicator().size())) {
    const Geometry mask = meniscus::read_voxels(path, parse_size(file.size.value_or(""), dimension),
                                                {file.roles.invert});
    program.note(
        "the file is too large for its labels to be checked: only 0 and not 0 are told apart");
    return {.size = mask.size(), .walls = {.solid = mask, .angle = flags.angle}};
  }
  const Scan scan = read_medium(program, file, chosen ? std::optional(dimension) : std::nullopt);
  const auto& material = scan.sample.material;
  if (material.dimension() > dimension) {
    if (chosen) refuse({in_quotes(path), " is 3D: use --lattice D3Q19, or --crop one slice"});
    lattice = "D3Q19";
  }
  describe(program, scan, periodic_options(gravity, material.size(), lattice));
  return {.size = material.size(), .walls = {.solid = material, .angle = flags.angle}};
}

}  // namespace

void add_medium_flags(Flags& flags, MediumFlags& medium) {
  add_reading_flags(flags, medium.sample);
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

meniscus::SampleOptions periodic_options(const meniscus::Vector& gravity, Position size,
                                         const std::string& lattice) {
  const auto* const largest =
      std::ranges::max_element(gravity.data(), gravity.data() + (size[2] == 1 ? 2 : 3), {},
                               [](double g) { return std::abs(g); });
  return {.axis = static_cast<int>(largest - gravity.data()),
          .links = lattice == "D3Q27" ? meniscus::PoreLinks::corners : meniscus::PoreLinks::edges};
}

Medium make_medium(Program& program, const MediumFlags& flags, const meniscus::Vector& gravity,
                   const std::string& resume, std::string& lattice) {
  SampleFlags file = flags.sample;
  if (file.geometry) {
    // A checkpoint's size is that of its grid, which after a crop is not that of the file.
    if (file.crop && !program.flags().given("--size")) file.size.reset();
    Medium medium;
    on_every_rank(program.communicator(), [&] {
      medium = medium_from_file(program, {file, flags.angle}, gravity, lattice);
    });
    return medium;
  }
  if (file.roles.invert) throw InvalidInput("--invert needs a --geometry to invert");
  if (!is_plain(file)) throw InvalidInput("labels, a threshold or a crop need a --geometry");
  const int dimension = dimension_of(lattice);
  Medium medium{
      .size = parse_size(file.size.value_or(dimension == 2 ? "256x128" : "64x32x32"), dimension),
      .walls = {.angle = flags.angle}};
  if (resume.empty()) {
    medium.walls.solid = Grains{medium.size, static_cast<std::size_t>(dimension)};
    medium.walls.allow_thin = true;  // the two sides of a convex grain are the same pore
    return medium;
  }
  const std::optional<Geometry> geometry = saved_geometry(resume, program.communicator());
  if (!geometry) return medium;
  if (file.size && geometry->size() != medium.size) {
    const auto [nx, ny, nz] = geometry->size();
    const std::string found =
        std::to_string(nx) + "x" + std::to_string(ny) + (nz == 1 ? "" : "x" + std::to_string(nz));
    throw InvalidInput("'" + resume + "' has size = " + found +
                       ", but this run has size = " + *file.size + "; they must agree");
  }
  medium.size = geometry->size();
  medium.walls.solid = *geometry;
  return medium;
}

}  // namespace support
