// Writes a checkpoint a layer at a time, on one rank.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/engine/detail/engine.hpp>
#include <meniscus/io/detail/checkpoint_format.hpp>
#include <meniscus/io/detail/hdf5.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <numeric>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail {

class CheckpointWriter {
 public:
  CheckpointWriter(const std::filesystem::path& path, CheckpointHeader header,
                   const Description& description)
      : path_(path), header_(std::move(header)), file_(path) {
    guarded([&] {
      // HDF5 cannot close a file whose metadata it failed to write. So space is claimed before
      // each of its steps, and the metadata are flushed before the arrays are written.
      file_.reserve(4096);
      root_ = hdf5::create_file(file_.partial_path().string());
      file_.reserve(most_bytes(description));
      write_header();
      for (const int channels : description.channels) {
        add_component(channels, description.single_precision ? H5T_IEEE_F32LE : H5T_IEEE_F64LE);
      }
      if (header_.has_walls) add_array("geometry", "solid", H5T_STD_U8LE, 0);
      hdf5::checked(H5Fflush(root_, H5F_SCOPE_LOCAL));
    });
  }

  /// Takes the next layer of the next array: each component in turn, then the solid mask if any.
  void append(std::span<const std::byte> bytes) {
    const auto layer = static_cast<int>(blocks_ / arrays_.size());
    Array& array = arrays_[blocks_++ % arrays_.size()];
    array.checksums.push_back(crc32_of(bytes));
    guarded([&] {
      const hdf5::Slice slice(array.values, array.layer_axis, layer);
      hdf5::checked(
          H5Dwrite(array.values, array.type, slice.memory, slice.file, H5P_DEFAULT, bytes.data()));
    });
  }

  void commit() {
    guarded([&] {
      for (const Array& array : arrays_) {
        hdf5::checked(H5Dwrite(array.table, H5T_NATIVE_UINT32, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                               array.checksums.data()));
      }
      arrays_.clear();
      hdf5::checked(H5Fflush(root_, H5F_SCOPE_LOCAL));
      hsize_t length = 0;
      hdf5::checked(H5Fget_filesize(root_, &length));
      file_.truncate(length);  // gives back the rest of the claimed space
      root_.close();
    });
    if (const int error = hdf5::Driver::close_error(); error != 0) {
      hdf5::silence_at_exit();
      fail_to_write(path_, explain(error));
    }
    file_.commit_durably();
  }

 private:
  struct Array {
    hdf5::Handle values{}, table{};
    hid_t type = -1;
    std::size_t layer_axis = 0;
    std::vector<std::uint32_t> checksums{};
  };

  template <std::invocable Work>
  void guarded(const Work& work) {
    const hdf5::Silence silence;
    try {
      work();
    } catch (const hdf5::Failure& failure) {
      fail_to_write(path_, failure.what());
    }
  }

  [[nodiscard]] std::uint64_t most_bytes(const Description& description) const {
    const std::vector<int>& channels = description.channels;
    const std::uint64_t node_bytes =
        std::accumulate(channels.begin(), channels.end(), std::uint64_t{0}) *
            (description.single_precision ? sizeof(float) : sizeof(double)) +
        (header_.has_walls ? 1 : 0);
    const std::uint64_t table_bytes =
        (channels.size() + 1) * sizeof(std::uint32_t) * array_shape(header_.layers).front();
    std::uint64_t metadata_bytes = 32768;
    for (const Parameters* texts : {&header_.parameters, &header_.notes}) {
      for (const auto& [name, text] : *texts)
        metadata_bytes += 4 * (64 + name.size() + text.size());
    }
    return header_.layers.nodes() * node_bytes + table_bytes + metadata_bytes;
  }

  void write_header() {
    const Layers& layers = header_.layers;
    hdf5::write_text(root_, "format", checkpoint_format);
    hdf5::write_integers(root_, "version", {checkpoint_version});
    hdf5::write_integers(root_, "steps", {header_.steps});
    hdf5::write_integers(root_, "size",
                         {layers.size.begin(), layers.size.begin() + layers.dimension},
                         {static_cast<hsize_t>(layers.dimension)});
    hdf5::write_integers(root_, "crc32", {header_.checksum()});
    const auto write_group = [&](const std::string& name, const Parameters& texts) {
      const hdf5::Handle group = hdf5::create_group(root_, name);
      for (const auto& [key, text] : texts) hdf5::write_text(group, key, text);
    };
    write_group("parameters", header_.parameters);
    write_group("notes", header_.notes);
  }

  void add_component(int channels, hid_t type) {
    const int dimension = header_.layers.dimension;
    const bool moments = are_moments(channels, dimension);
    add_array(component_group(static_cast<int>(arrays_.size())),
              moments ? "moments" : "populations", type, channels);
    if (moments) return;
    std::vector<std::int64_t> velocities;
    for (const auto& [xi, weight] : discrete_velocities(channels)) {
      velocities.insert(velocities.end(), xi.begin(), xi.begin() + dimension);
    }
    hdf5::write_integers(arrays_.back().values, "velocities", velocities,
                         {static_cast<hsize_t>(channels), static_cast<hsize_t>(dimension)});
  }

  void add_array(const std::string& group_name, const std::string& name, hid_t type, int channels) {
    const hdf5::Handle group = hdf5::create_group(root_, group_name);
    arrays_.push_back(
        {.values = hdf5::create_dataset(group, name, type, array_shape(header_.layers, channels)),
         .table = hdf5::create_dataset(group, "crc32", H5T_STD_U32LE,
                                       {array_shape(header_.layers).front()}),
         .type = type,
         .layer_axis = channels == 0 ? 0U : 1U});
  }

  std::filesystem::path path_;
  CheckpointHeader header_;
  AtomicFile file_;
  hdf5::Handle root_;
  std::vector<Array> arrays_;
  std::size_t blocks_ = 0;
};

}  // namespace meniscus::detail
