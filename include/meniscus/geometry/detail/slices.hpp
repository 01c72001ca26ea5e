// A folder with a file for each slice.
#pragma once

#include <meniscus/detail/file.hpp>
#include <meniscus/geometry/detail/names.hpp>
#include <meniscus/geometry/detail/source.hpp>

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace meniscus::detail {

/// How surely a file is a slice, by its extension. Scanners leave logs beside their images.
inline int slice_rank(const std::filesystem::path& file) {
  const std::string extension = in_lower_case(file.extension().string());
  if (extension == ".png" || extension == ".tif" || extension == ".tiff") return 3;
  if (extension == ".npy" || extension == ".raw") return 2;
  return extension == ".dat" || extension == ".csv" ? 1 : 0;
}

/// The slices' names in natural order, in which 2 comes before 10.
inline std::vector<std::string> slice_names(const std::filesystem::path& folder,
                                            std::vector<std::string>& notes) {
  std::vector<std::string> names;
  std::error_code error;
  int rank = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    std::string name = entry.path().filename().string();
    std::error_code unreadable;  // reported when the slice is opened
    if (name.starts_with('.') || name == "Thumbs.db" || name == "desktop.ini" ||
        entry.is_directory(unreadable)) {
      continue;
    }
    rank = std::max(rank, slice_rank(name));
    names.push_back(std::move(name));
  }
  if (error) fail_to_read(folder, explain(error.value()));
  if (names.empty())
    fail_to_read(folder, "the folder has no files; name a file, or its slices' folder");
  const auto others = std::erase_if(names, [&](const auto& n) { return slice_rank(n) < rank; });
  if (others > 0) {
    notes.push_back(concatenate({"left out ", others, " of the folder's files, as not slices"}));
  }
  const auto parts = [](const std::string& name) { return NumberedText(in_lower_case(name)); };
  std::vector<std::pair<std::vector<double>, std::string>> ordered;
  const NumberedText model = parts(names[0]);
  for (const std::string& name : names) {
    NumberedText text = parts(name);
    if (text.words != model.words) {
      fail_to_read(folder, concatenate({"'", names[0], "' and '", name, "' are not of one series; ",
                                        "keep only slices whose names differ in their numbers"}));
    }
    ordered.emplace_back(std::move(text.numbers), name);
  }
  std::sort(ordered.begin(), ordered.end());
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = ordered[i].second;

  const auto step = [&](std::size_t i) {
    std::vector<double> difference = ordered[i].first;
    for (std::size_t n = 0; n < difference.size(); ++n) difference[n] -= ordered[i - 1].first[n];
    return difference;
  };
  for (std::size_t i = 2; i < names.size(); ++i) {
    if (step(i) == step(i - 1)) continue;
    notes.push_back(concatenate({"the slices '", names[i - 2], "', '", names[i - 1], "' and '",
                                 names[i], "' are not evenly numbered; one may be missing"}));
    break;
  }
  return names;
}

/// `open` is called for every slice now, and again for those that are read, since a process may
/// hold only so many files open.
inline VoxelSource open_slices(
    const std::filesystem::path& folder,
    const std::function<VoxelSource(const std::filesystem::path&)>& open) {
  VoxelSource stack;
  const std::vector<std::string> names = slice_names(folder, stack.notes);
  const VoxelSource first = open(folder / names[0]);
  for (const std::string& name : names) {
    const VoxelSource slice = open(folder / name);
    if (slice.size[2] != 1) {
      fail_to_read(folder, "'" + name + "' is a whole stack and not a slice; name that file");
    }
    if (slice.size != first.size) {
      fail_to_read(folder, concatenate({"'", names[0], "' is ", extent_text(first.size), " and '",
                                        name, "' is ", extent_text(slice.size),
                                        "; every slice must have the same size"}));
    }
    if (slice.shades != first.shades || slice.format != first.format) {
      fail_to_read(folder, concatenate({"'", names[0], "' and '", name, "' differ in their type, ",
                                        "depth or palette; save every slice in the same way, ",
                                        "or give the type of raw ones"}));
    }
  }
  stack.notes.insert(stack.notes.end(), first.notes.begin(), first.notes.end());
  stack.format = concatenate({names.size(), " slices, each ", first.format});
  stack.size = {first.size[0], first.size[1], static_cast<int>(names.size())};
  stack.shades = first.shades;
  stack.read = [=](const Region& box, const RunSink& sink) {
    const Region flat{{box.origin[0], box.origin[1], 0}, {box.size[0], box.size[1], 1}};
    for (int z = box.origin[2]; z < box.origin[2] + box.size[2]; ++z) {
      open(folder / names[static_cast<std::size_t>(z)])
          .read(flat, [&](Position start, std::size_t axis, std::span<const double> values) {
            sink({start[0], start[1], z}, axis, values);
          });
    }
  };
  return stack;
}

}  // namespace meniscus::detail
