#include "support/sample_flags.hpp"

#include "support/files.hpp"
#include "support/messages.hpp"

#include <meniscus/errors.hpp>
#include <meniscus/geometry/read.hpp>

#ifndef MENISCUS_NO_PNG
#include <meniscus/geometry/png.hpp>
#endif
#ifndef MENISCUS_NO_TIFF
#include <meniscus/geometry/tiff.hpp>
#endif

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <string_view>
#include <utility>

namespace support {
namespace {

using meniscus::FileError;
using meniscus::InvalidInput;
using meniscus::LabelledVoxels;
using meniscus::Position;
using meniscus::Region;

/// One side stands for every axis of `dimension`.
Position parse_extent(const std::string& name, const std::string& text, int dimension) {
  std::vector<int> sides = parse_sides(name, text);
  if (sides.size() == 1) sides.resize(static_cast<std::size_t>(dimension), int{sides.front()});
  if (sides.size() > 3) refuse({name, " ", text, " has too many sides: give at most 3"});
  return {sides[0], sides[1], sides.size() == 3 ? sides[2] : 1};
}

/// "128", "64x64x32", "64x64x32+10+0+5" or "10:74,0:64,5:37".
Region parse_crop(const std::string& text, int dimension) {
  const auto place = [](std::string_view digits) {
    return static_cast<int>(
        parse_integer("--crop", std::string(digits), 0, std::numeric_limits<int>::max()));
  };
  const auto require = [&](bool understood) {
    if (understood) return;
    refuse({"--crop ", text, " cannot be used: give its sides and its origin, as in ",
            "64x64x32+10+0+5, or a range for each axis, as in 10:74,0:64,5:37"});
  };
  Region box{.size = {1, 1, 1}};
  if (text.find(':') != std::string::npos) {
    const auto ranges = split(text, ',');
    require(ranges.size() == 2 || ranges.size() == 3);
    for (std::size_t axis = 0; axis < ranges.size(); ++axis) {
      const auto ends = split(ranges[axis], ':');
      require(ends.size() == 2 && !ends[1].empty());
      box.origin[axis] = ends[0].empty() ? 0 : place(ends[0]);
      box.size[axis] = place(ends[1]) - box.origin[axis];
    }
    return box;
  }
  const auto parts = split(text, '+');
  require(parts.size() != 2 && parts.size() <= 4 && split(parts[0], ',').size() <= 3);
  box.size = parse_extent("--crop", std::string(parts[0]), dimension);
  for (std::size_t part = 1; part < parts.size(); ++part) box.origin[part - 1] = place(parts[part]);
  return box;
}

LabelledVoxels read_in(int dimension, const SampleFlags& flags) {
  meniscus::ReadOptions options{.threshold = flags.threshold, .raw_type = flags.raw_type};
  if (flags.size) options.size = parse_extent("--size", *flags.size, dimension);
  if (flags.crop) options.crop = parse_crop(*flags.crop, dimension);
  const std::vector<meniscus::ImageFormat> images{
#ifndef MENISCUS_NO_PNG
      meniscus::png_images,
#endif
#ifndef MENISCUS_NO_TIFF
      meniscus::tiff_images,
#endif
  };
  return meniscus::read_labels(flags.geometry.value_or(""), options, images);
}

/// If a cube does not fit, a square may. If neither does, the complaint is about the cube.
LabelledVoxels read_cube_or_square(const SampleFlags& flags) {
  try {
    return read_in(3, flags);
  } catch (const std::exception&) {
    const auto one_side = [](const std::optional<std::string>& text) {
      return text && text->find_first_not_of("0123456789") >= text->find('+');
    };
    if (!one_side(flags.size) && !one_side(flags.crop)) throw;
    const std::exception_ptr first = std::current_exception();
    try {
      LabelledVoxels voxels = read_in(2, flags);
      if (voxels.file_size[2] == 1) return voxels;
    } catch (const std::exception&) {
      std::rethrow_exception(first);
    }
    throw;
  }
}

void stand_upright(LabelledVoxels& voxels) {
  const bool image = voxels.format.starts_with("a PNG") || voxels.format.starts_with("a TIFF");
  if (!image || voxels.file_size[2] != 1) return;
  const auto width = static_cast<std::size_t>(voxels.size()[0]);
  std::vector<std::uint16_t> indices;
  for (auto rows = voxels.indices.values(); !rows.empty(); rows = rows.first(rows.size() - width)) {
    indices.insert(indices.end(), rows.last(width).begin(), rows.last(width).end());
  }
  voxels.indices = {voxels.size(), std::move(indices)};
}

}  // namespace

void add_reading_flags(Flags& flags, SampleFlags& sample) {
  flags.heading("Sample");
  flags.add("--geometry", sample.geometry, Takes::input_file,
            "A TIFF, PNG, .npy, raw or text file, or a folder of slices");
  flags.add("--size", sample.size, Takes::size,
            "NXxNY[xNZ] of the sample, if neither its file nor that file's name says it");
  flags.add("--crop", sample.crop,
            "The part to keep: 128, 64x64x32, 64x64x32+10+0+5 (its origin) or 10:74,0:64,5:37");
  flags.add("--threshold", sample.threshold,
            "Gives grey values below this the label 0, and the rest the label 1");
  flags.add("--raw-type", sample.raw_type, "The type of raw voxels, such as u1, >i2 or <f4");
  flags.add("--solid", sample.roles.solid,
            "The labels of the solid (by default black in a picture, and otherwise all but 0)");
  flags.add("--pore", sample.roles.pore, "The labels of the pores, if those are easier to name");
  flags.add("--invert", sample.roles.invert, "Swap the default's solid and pore");
}

void add_sample_flags(Flags& flags, SampleFlags& sample) {
  add_reading_flags(flags, sample);
  flags.add_choice("--axis", sample.axis, {"x", "y", "z"}, "The direction of the flow");
  flags.add_choice("--ends", sample.ends, {"auto", "periodic", "mirror", "open"},
                   "What lies beyond the ends; auto mirrors those that do not join");
  flags.add_choice("--sides", sample.sides, {"auto", "periodic", "sealed"},
                   "What lies beside the sample; auto seals sides that do not join");
  flags.add("--voxel-size", sample.voxel_size, "The edge of a voxel in metres, such as 5.3e-6");
}

std::string with_sample_flags(const Flags& flags, const std::string& message) {
  constexpr std::array<std::pair<std::string_view, const char*>, 8> advice{
      {{"give a threshold", "--threshold"},
       {"name the solid labels", "--solid"},
       {"give its size", "--size"},
       {"give their type", "--raw-type"},
       {"the raw type", "--raw-type"},
       {"crop ", "--crop"},
       {"mirrored or open ends", "--ends"},
       {"seal the sides", "--sides"}}};
  std::vector<std::string> names;
  for (const auto& [words, name] : advice) {
    if (message.find(words) != std::string::npos && message.find(name) == std::string::npos &&
        flags.has(name)) {
      names.emplace_back(name);
    }
  }
  return names.empty() ? message : message + " (see " + joined(names, ", ") + ")";
}

LabelledVoxels read_scan_labels(const Flags& known, const SampleFlags& flags,
                                std::optional<int> dimension) {
  try {
    LabelledVoxels voxels = dimension ? read_in(*dimension, flags) : read_cube_or_square(flags);
    stand_upright(voxels);
    return voxels;
  } catch (const InvalidInput& error) {
    throw InvalidInput(with_sample_flags(known, error.what()));
  } catch (const FileError& error) {
    throw FileError(with_sample_flags(known, error.what()));
  }
}

Scan read_scan(Program& program, const SampleFlags& flags, std::optional<int> dimension) {
  if (!flags.geometry) refuse({"there is no sample: give its file or folder with --geometry"});
  if (flags.voxel_size) require_positive("voxel_size", *flags.voxel_size);
  Scan scan;
  on_every_rank(program.communicator(), [&] {
    scan.voxels = read_scan_labels(program.flags(), flags, dimension);
    try {
      scan.sample = meniscus::make_sample(scan.voxels, flags.roles);
    } catch (const InvalidInput& error) {
      throw InvalidInput(with_sample_flags(program.flags(), error.what()));
    }
  });
  scan.voxel_size = flags.voxel_size ? flags.voxel_size : scan.voxels.voxel_size;
  if (const auto own = scan.voxels.voxel_size;
      own && flags.voxel_size && rounded(*own) != rounded(*flags.voxel_size)) {
    program.note("--voxel-size is used, but the file says " + rounded(*own) + " m");
  }
  if (flags.voxel_size > 0.01) {
    program.note("--voxel-size is in metres, so a voxel is " + rounded(*flags.voxel_size) +
                 " m wide; 5 micrometres are 5e-6");
  }
  return scan;
}

Value label_table(const Scan& scan) {
  std::vector<Value::Object> rows;
  for (const meniscus::VoxelLabel& label : scan.voxels.labels) {
    const bool solid =
        std::ranges::count(scan.sample.solid_labels, label.value, &meniscus::VoxelLabel::value) > 0;
    rows.push_back({{"label", label.value}, {"share", label.share}, {"solid", solid}});
  }
  return rows;
}

meniscus::PreparedSample prepare_scan(Program& program, const SampleFlags& flags, const Scan& scan,
                                      meniscus::SampleOptions options) {
  using meniscus::SampleEnds;
  using meniscus::SampleSides;
  const int dimension = scan.sample.material.dimension();
  options.axis = flags.axis.at(0) - 'x';
  if (options.axis >= dimension) refuse({"--axis z cannot be used on a 2D sample: give x or y"});
  std::string ends = flags.ends;
  std::string sides = flags.sides == "auto" ? "periodic" : flags.sides;
  if (ends == "auto") ends = faces_join(scan.sample, options.axis) ? "periodic" : "mirror";
  for (int side = 0; flags.sides == "auto" && side < dimension; ++side) {
    if (side != options.axis && !faces_join(scan.sample, side)) sides = "sealed";
  }
  options.ends = ends == "open" ? SampleEnds::open : SampleEnds::periodic;
  if (ends == "mirror") options.ends = SampleEnds::mirror;
  options.sides = sides == "sealed" ? SampleSides::sealed : SampleSides::periodic;
  meniscus::PreparedSample prepared = meniscus::prepare_sample(scan.sample, options);

  program.announce(meniscus::sample_summary(scan.voxels, scan.sample, prepared));
  for (const std::string& text : prepared.notes) {
    program.note(with_sample_flags(program.flags(), text));
  }
  if (flags.ends == "auto" && ends == "mirror") {
    program.note("the sample's two ends along " + flags.axis +
                 " do not join, so it is mirrored (see --ends)");
  }
  if (flags.sides == "auto" && sides == "sealed") {
    program.note("the sample's opposite sides do not join, so they are sealed (see --sides)");
  }
  const Position size = scan.voxels.size();
  Report& report = program.report();
  report.add("size", std::vector(size.begin(), size.begin() + dimension),
             "of the sample, in voxels");
  report.add_json("labels", label_table(scan));
  report.add("axis", flags.axis);
  report.add("ends", ends);
  report.add("sides", sides);
  report.add("porosity", prepared.porosity, "share of the voxels that are pore");
  report.add("connected_porosity", prepared.connected_porosity, "joined to a path along the axis");
  report.add("voxel_size", scan.voxel_size, "in metres");
  return prepared;
}

}  // namespace support
