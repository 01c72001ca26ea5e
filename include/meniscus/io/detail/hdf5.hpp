// The little of HDF5's C interface that checkpoints need, with handles that close themselves.
#pragma once

#include <meniscus/io/detail/hdf5_driver.hpp>
#include <meniscus/io/detail/unicode.hpp>
#include <meniscus/parameters.hpp>

#include <hdf5.h>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace meniscus::detail::hdf5 {

/// What HDF5 reported. Callers add the file's name and throw `FileError`.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Stops HDF5 from printing its errors, for as long as this lives.
class Silence {
 public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &stream_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, printer_, stream_); }

 private:
  H5E_auto2_t printer_ = nullptr;
  void* stream_ = nullptr;
};

/// HDF5 1.10 leaks a header that fails its checksum, or a file that fails to close, and at exit
/// prints an "infinite loop" for it.
inline void silence_at_exit() {
  [[maybe_unused]] static const int once =
      std::atexit([] { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); });
}

/// Throws the innermost error if a call returned a negative value.
template <std::signed_integral Result>
Result checked(Result result) {
  if (result >= 0) return result;
  std::string message = "an HDF5 call failed";
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* text) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(text) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &message);
  std::erase(message, '\n');
  throw Failure(message);
}

class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ < 0) return;
    const Silence silence;
    H5Idec_ref(id_);
  }

  /// Closes it now, so that an error is seen.
  void close() { checked(H5Idec_ref(std::exchange(id_, -1))); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_ = -1;
};

using Shape = std::vector<hsize_t>;

/// The layout of HDF5 1.8, in which every piece of metadata has a checksum.
inline Handle access_settings() {
  Handle settings(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_sieve_buf_size(settings, 0));
  checked(H5Pset_driver(settings, checked(Driver::id()), nullptr));
  checked(H5Pset_libver_bounds(settings, H5F_LIBVER_V18, H5F_LIBVER_LATEST));
  return settings;
}

/// Without time stamps, equal states give equal files.
inline Handle creation_settings(hid_t kind) {
  Handle settings(H5Pcreate(kind));
  checked(H5Pset_obj_track_times(settings, false));
  return settings;
}

inline Handle create_file(const std::string& name) {
  Handle file(H5Fcreate(name.c_str(), H5F_ACC_TRUNC, creation_settings(H5P_FILE_CREATE),
                        access_settings()));
  checked(H5Fflush(file, H5F_SCOPE_LOCAL));
  return file;
}

inline Handle create_group(hid_t parent, const std::string& name) {
  return Handle(H5Gcreate2(parent, name.c_str(), H5P_DEFAULT, creation_settings(H5P_GROUP_CREATE),
                           H5P_DEFAULT));
}

inline Handle open(hid_t parent, const std::string& name) {
  return Handle(H5Oopen(parent, name.c_str(), H5P_DEFAULT));
}

inline bool has_child(hid_t parent, const std::string& name) {
  return checked(H5Lexists(parent, name.c_str(), H5P_DEFAULT)) > 0;
}

/// An empty shape is a scalar.
inline Handle space_of(const Shape& shape) {
  if (shape.empty()) return Handle(H5Screate(H5S_SCALAR));
  return Handle(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
}

/// Contiguous, with its place in the file fixed at once.
inline Handle create_dataset(hid_t parent, const std::string& name, hid_t type,
                             const Shape& shape) {
  const Handle settings = creation_settings(H5P_DATASET_CREATE);
  checked(H5Pset_alloc_time(settings, H5D_ALLOC_TIME_EARLY));
  checked(H5Pset_fill_time(settings, H5D_FILL_TIME_NEVER));
  return Handle(
      H5Dcreate2(parent, name.c_str(), type, space_of(shape), H5P_DEFAULT, settings, H5P_DEFAULT));
}

inline Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  Shape shape(static_cast<std::size_t>(checked(H5Sget_simple_extent_ndims(space))));
  checked(H5Sget_simple_extent_dims(space, shape.data(), nullptr));
  return shape;
}

/// The part of a dataset with one index along one axis, in memory and in the file.
struct Slice {
  Slice(hid_t dataset, std::size_t axis, int index) : file(H5Dget_space(dataset)) {
    Shape count = shape_of(dataset);
    Shape start(count.size());
    start.at(axis) = static_cast<hsize_t>(index);
    count.at(axis) = 1;
    checked(
        H5Sselect_hyperslab(file, H5S_SELECT_SET, start.data(), nullptr, count.data(), nullptr));
    memory = space_of(count);
  }

  Handle file, memory{};
};

inline void write_integers(hid_t object, const std::string& name,
                           const std::vector<std::int64_t>& values, const Shape& shape = {}) {
  const Handle attribute(
      H5Acreate2(object, name.c_str(), H5T_STD_I64LE, space_of(shape), H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, H5T_NATIVE_INT64, values.data()));
}

inline std::vector<std::int64_t> read_integers(hid_t object, const std::string& name) {
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const Handle space(H5Aget_space(attribute));
  const auto count = checked(H5Sget_simple_extent_npoints(space));
  if (count < 1 || count > 1024) throw Failure("'" + name + "' has the wrong length");
  std::vector<std::int64_t> values(static_cast<std::size_t>(count));
  checked(H5Aread(attribute, H5T_NATIVE_INT64, values.data()));
  return values;
}

/// Of fixed length: HDF5 keeps strings of variable length in a heap that has no checksum. Any
/// bytes are kept as they are, and marked as UTF-8 only if that is true.
inline void write_text(hid_t object, const std::string& name, const std::string& text) {
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  checked(H5Tset_cset(type, as_utf8(text) == text ? H5T_CSET_UTF8 : H5T_CSET_ASCII));
  const Handle settings(H5Pcreate(H5P_ATTRIBUTE_CREATE));
  if (as_utf8(name) == name) checked(H5Pset_char_encoding(settings, H5T_CSET_UTF8));
  const Handle attribute(
      H5Acreate2(object, name.c_str(), type, space_of({}), settings, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, text.c_str()));
}

/// Empty if the attribute is not one string.
inline std::string read_text(hid_t object, const std::string& name) {
  const Handle attribute(H5Aopen(object, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Aget_type(attribute));
  const Handle space(H5Aget_space(attribute));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(space) != 1) return {};
  if (checked(H5Tis_variable_str(type)) > 0) {  // as h5py writes them
    char* letters = nullptr;
    checked(H5Aread(attribute, type, static_cast<void*>(&letters)));
    std::string text = letters == nullptr ? "" : letters;
    H5free_memory(letters);
    return text;
  }
  std::string text(H5Tget_size(type) + 1, '\0');
  checked(H5Aread(attribute, type, text.data()));
  return text.substr(0, text.find('\0'));
}

inline Parameters read_texts(hid_t object) {
  Parameters texts;
  const auto add_name = [](hid_t, const char* name, const H5A_info_t*, void* map) -> herr_t {
    try {
      static_cast<Parameters*>(map)->try_emplace(name);
      return 0;
    } catch (const std::bad_alloc&) {
      return -1;
    }
  };
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, nullptr, add_name, &texts));
  for (auto& [name, text] : texts) text = read_text(object, name);
  return texts;
}

}  // namespace meniscus::detail::hdf5
