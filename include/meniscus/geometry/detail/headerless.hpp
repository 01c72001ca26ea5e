// The size of a file that does not state it.
#pragma once

#include <meniscus/geometry/detail/names.hpp>
#include <meniscus/geometry/read_options.hpp>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace meniscus::detail {

/// The given size, or else the one in the name. Of several there, the first that `fits` is taken.
inline std::optional<Position> stated_size(const std::filesystem::path& path,
                                           const ReadOptions& options,
                                           const std::function<bool(Position)>& fits,
                                           std::vector<std::string>& notes) {
  const std::vector<NamedSize> sizes = sizes_in_name(path);
  std::optional<Position> named;
  for (const NamedSize& candidate : sizes) {
    if (candidate.size == options.size) return options.size;
    if (!named && fits(candidate.size)) named = candidate.size;
  }
  if (!named && !sizes.empty() && sizes.front().certain) named = sizes.front().size;
  if (named && options.size) {
    notes.push_back(concatenate({"the size is given as ", extent_text(*options.size),
                                 ", but the file's name says ", extent_text(*named),
                                 "; a size is NXxNYxNZ, the reverse of NumPy's shape"}));
  }
  return options.size ? options.size : named;
}

inline constexpr const char* size_remedy =
    "give its size, or put that in its name, as in rock_100x100x200";

}  // namespace meniscus::detail
