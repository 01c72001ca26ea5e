// The flags that read a porous sample from a file of any format, and prepare it for a flow.
#pragma once

#include "support/flags.hpp"
#include "support/program.hpp"

#include <meniscus/geometry/labels.hpp>
#include <meniscus/geometry/prepare.hpp>
#include <meniscus/geometry/sample.hpp>

#include <optional>
#include <string>
#include <vector>

namespace support {

/// The values of the flags of the same names. A tool may set its own defaults beforehand.
struct SampleFlags {
  std::optional<std::string> geometry{}, size{}, crop{};
  std::optional<double> threshold{};
  std::string raw_type{};
  meniscus::LabelRoles roles{};  ///< --solid, --pore and --invert; a tool may fill in the rest
  std::string axis = "x";
  std::string ends = "auto";   ///< periodic if the sample's ends join, and otherwise mirror
  std::string sides = "auto";  ///< periodic if its sides join, and otherwise sealed
  std::optional<double> voxel_size{};
};

/// --geometry, --size, --crop, --threshold, --raw-type, --solid, --pore and --invert.
void add_reading_flags(Flags& flags, SampleFlags& sample);
/// Those, and --axis, --ends, --sides and --voxel-size.
void add_sample_flags(Flags& flags, SampleFlags& sample);

/// A file's voxels, and what they stand for.
struct Scan {
  meniscus::LabelledVoxels voxels{};
  meniscus::PorousSample sample{};
  std::optional<double> voxel_size{};  ///< in metres, from the flag or else from the file
};

/// The first half of `read_scan`, on this rank alone.
meniscus::LabelledVoxels read_scan_labels(const Flags& known, const SampleFlags& flags,
                                          std::optional<int> dimension);

/// Reads --geometry on every rank. A single PNG or TIFF image stands upright, with its last row at
/// y = 0. A --size or --crop of one number is a cube, or else a square, unless `dimension` says
/// which. Collective.
Scan read_scan(Program& program, const SampleFlags& flags,
               std::optional<int> dimension = std::nullopt);

/// Prepares the scan with `options`, whose axis, ends and sides are replaced by the flags'. Prints
/// what was read and gives the notes. Reports size, labels, axis, ends, sides, porosity,
/// connected_porosity and voxel_size. Collective.
meniscus::PreparedSample prepare_scan(Program& program, const SampleFlags& flags, const Scan& scan,
                                      meniscus::SampleOptions options = {});

/// The labels and their shares as a list for the report.
Value label_table(const Scan& scan);

/// A message of the library's readers, followed by the flags that its advice means.
std::string with_sample_flags(const Flags& flags, const std::string& message);

}  // namespace support
