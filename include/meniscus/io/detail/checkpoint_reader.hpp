// Reads a checkpoint a layer at a time, checking all that it reads.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/io/detail/checkpoint_format.hpp>
#include <meniscus/io/detail/hdf5.hpp>

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// The file stays open, so a newer checkpoint that takes its name does not disturb the reading.
class CheckpointReader {
 public:
  explicit CheckpointReader(std::filesystem::path path) : path_(std::move(path)) {
    const InputFile file(path_);
    if (file.length() == 0) refuse("it is empty; use an earlier checkpoint");
    if (!file.starts_with("\x89HDF\r\n\x1a\n")) {
      refuse("it is not a meniscus checkpoint: it does not start as an HDF5 file does");
    }
    guarded([&] {
      root_ = hdf5::Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, hdf5::access_settings()));
      check_format();
      read_header();
      // Even after h5repack has compressed it, a file has more than a byte for 2000 nodes.
      if (static_cast<double>(header_.layers.nodes_in_one()) * header_.layers.count() >
          2000 * static_cast<double>(file.length())) {
        throw hdf5::Failure("its size of " + header_.layers.size_text() + " cannot fit in " +
                            std::to_string(file.length()) + " bytes");
      }
      for (int component = 0; component < header_.components; ++component) {
        open_component(component);
      }
      if (header_.has_walls) solid_ = open_array("geometry", "solid", 0);
    });
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] const CheckpointHeader& header() const { return header_; }
  [[nodiscard]] int channels(std::size_t component) const { return state_[component].channels; }

  /// One layer of a component as [channel][node].
  void read_state(std::size_t component, int layer, std::span<double> values) const {
    const Array& array = state_[component];
    if (array.single_precision) {
      std::vector<float> stored(values.size());
      read_layer(array, layer, H5T_NATIVE_FLOAT, std::as_writable_bytes(std::span(stored)));
      std::copy(stored.begin(), stored.end(), values.begin());
    } else {
      read_layer(array, layer, H5T_NATIVE_DOUBLE, std::as_writable_bytes(values));
    }
    if (!std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); })) {
      refuse_as_damaged("layer " + std::to_string(layer) + " of " + array.name + " is not finite");
    }
  }

  [[nodiscard]] std::vector<bool> read_solid(int layer) const {
    std::vector<std::uint8_t> mask(header_.layers.nodes_in_one());
    if (header_.has_walls) {
      read_layer(solid_, layer, H5T_NATIVE_UINT8, std::as_writable_bytes(std::span(mask)));
    }
    return {mask.begin(), mask.end()};
  }

 private:
  struct Array {
    std::string name{};
    hdf5::Handle values{}, table{};
    int channels = 0;
    bool single_precision = false;
  };

  [[noreturn]] void refuse(const std::string& why) const { fail_to_read(path_, why); }
  [[noreturn]] void refuse_as_damaged(const std::string& how) const {
    refuse("it is corrupted (" + how + "); copy it again, or use an earlier checkpoint");
  }

  template <std::invocable Work>
  void guarded(const Work& work) const {
    const hdf5::Silence silence;
    try {
      work();
    } catch (const hdf5::Failure& failure) {
      hdf5::silence_at_exit();
      const std::string report = failure.what();
      if (!report.starts_with("truncated file")) refuse_as_damaged(report);
      refuse("it is truncated; copy it again, or use an earlier checkpoint");
    }
  }

  void check_format() const {
    if (hdf5::checked(H5Aexists(root_, "format")) == 0 ||
        hdf5::read_text(root_, "format") != checkpoint_format) {
      refuse("it is an HDF5 file, but not a meniscus checkpoint");
    }
    const std::int64_t version = hdf5::read_integers(root_, "version").front();
    if (version < 1) throw hdf5::Failure("its version is " + std::to_string(version));
    if (version > checkpoint_version) {
      refuse("it has format version " + std::to_string(version) +
             ", and this release reads up to " + std::to_string(checkpoint_version) +
             "; use a newer meniscus");
    }
  }

  void read_header() {
    const std::vector<std::int64_t> size = hdf5::read_integers(root_, "size");
    const auto is_side = [](std::int64_t side) {
      return side >= 1 && side <= std::numeric_limits<int>::max();
    };
    if (size.size() < 2 || size.size() > 3 || !std::all_of(size.begin(), size.end(), is_side)) {
      throw hdf5::Failure("its size is impossible");
    }
    const auto side = [&](std::size_t axis) {
      return axis < size.size() ? static_cast<int>(size[axis]) : 1;
    };
    header_ = {.steps = hdf5::read_integers(root_, "steps").front(),
               .layers = {{side(0), side(1), side(2)}, static_cast<int>(size.size())},
               .components = hdf5::has_child(root_, component_group(1)) ? 2 : 1,
               .has_walls = hdf5::has_child(root_, "geometry"),
               .parameters = hdf5::read_texts(hdf5::open(root_, "parameters")),
               .notes = hdf5::read_texts(hdf5::open(root_, "notes"))};
    if (header_.steps < 0 || hdf5::read_integers(root_, "crc32").front() != header_.checksum()) {
      throw hdf5::Failure("its step, size and parameters fail their checksum");
    }
  }

  void open_component(int component) {
    const std::string group = component_group(component);
    const int dimension = header_.layers.dimension;
    if (hdf5::has_child(hdf5::open(root_, group), "moments")) {
      state_.push_back(open_array(group, "moments", dimension + 1));
      return;
    }
    const hdf5::Shape shape = hdf5::shape_of(hdf5::open(root_, group + "/populations"));
    const int in_3d = !shape.empty() && shape.front() == 19 ? 19 : 27;
    state_.push_back(open_array(group, "populations", dimension == 2 ? 9 : in_3d));
  }

  [[nodiscard]] Array open_array(const std::string& group, const std::string& name,
                                 int channels) const {
    Array array{.name = group + "/" + name,
                .values = hdf5::open(root_, group + "/" + name),
                .table = hdf5::open(root_, group + "/crc32"),
                .channels = channels};
    if (hdf5::shape_of(array.values) != array_shape(header_.layers, channels) ||
        hdf5::shape_of(array.table) != hdf5::Shape{array_shape(header_.layers).front()}) {
      throw hdf5::Failure(array.name + " has the wrong shape");
    }
    array.single_precision = H5Tget_size(hdf5::Handle(H5Dget_type(array.values))) == sizeof(float);
    return array;
  }

  void read_layer(const Array& array, int layer, hid_t type, std::span<std::byte> bytes) const {
    guarded([&] {
      const auto read = [&](hid_t dataset, std::size_t axis, hid_t as, void* into) {
        const hdf5::Slice slice(dataset, axis, layer);
        hdf5::checked(H5Dread(dataset, as, slice.memory, slice.file, H5P_DEFAULT, into));
      };
      std::uint32_t expected = 0;
      read(array.table, 0, H5T_NATIVE_UINT32, &expected);
      read(array.values, array.channels == 0 ? 0 : 1, type, bytes.data());
      if (crc32_of(bytes) == expected) return;
      throw hdf5::Failure("layer " + std::to_string(layer) + " of " + array.name +
                          " fails its checksum");
    });
  }

  std::filesystem::path path_;
  hdf5::Handle root_;
  CheckpointHeader header_;
  std::vector<Array> state_;
  Array solid_;
};

}  // namespace meniscus::detail
