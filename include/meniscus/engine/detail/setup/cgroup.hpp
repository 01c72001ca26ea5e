// The memory and processor time that Linux's control groups, of version 1 or 2, allow this process.
// Containers set them on the group that they show as the root, and batch systems on the job's own
// group or on one above it.
#pragma once

#include <meniscus/detail/compiler.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <limits>
#include <string>
#include <string_view>

namespace meniscus::detail {

/// Infinite where there is no limit.
struct CgroupLimits {
  double bytes = std::numeric_limits<double>::infinity();
  double cores = std::numeric_limits<double>::infinity();  ///< processor time per second
};

namespace cgroup {

/// Empty if the file cannot be read.
MENISCUS_COLD inline std::string contents(const std::string& path) {
  std::string text;
  std::FILE* const file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return text;
  std::array<char, 1024> piece{};
  while (std::fgets(piece.data(), piece.size(), file) != nullptr) text += piece.data();
  std::fclose(file);
  return text;
}

/// Removes the text up to the first `separator`, and returns it.
MENISCUS_COLD inline std::string_view take(std::string_view& text, char separator) {
  const std::string_view first = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), first.size() + 1));
  return first;
}

MENISCUS_COLD inline bool lists(std::string_view names, std::string_view name) {
  while (!names.empty()) {
    if (take(names, ',') == name) return true;
  }
  return false;
}

/// From the lines "number:controllers:path". Version 2 has no controllers' names.
MENISCUS_COLD inline std::string_view own_group(std::string_view groups,
                                                std::string_view controller) {
  while (!groups.empty()) {
    std::string_view line = take(groups, '\n');
    take(line, ':');
    const std::string_view names = take(line, ':');
    if (names == controller || lists(names, controller)) return line;
  }
  return "/";
}

/// Lowers `limits` to those of one group. "max" and -1 mean none, and so does a missing file.
MENISCUS_COLD inline void read_group(const std::string& folder, CgroupLimits& limits) {
  for (const char* name : {"/memory.max", "/memory.limit_in_bytes"}) {
    const double bytes = std::strtod(contents(folder + name).c_str(), nullptr);
    if (bytes > 0) limits.bytes = std::min(limits.bytes, bytes);
  }
  // Version 2 has the quota and its period in one file, and version 1 in two.
  const std::string share = contents(folder + "/cpu.max") + contents(folder + "/cpu.cfs_quota_us") +
                            contents(folder + "/cpu.cfs_period_us");
  char* rest = nullptr;
  const double quota = std::strtod(share.c_str(), &rest);
  const double period = std::strtod(rest, nullptr);
  if (quota > 0 && period > 0) limits.cores = std::min(limits.cores, quota / period);
}

/// The same for `group` and all above it. The folder `mount` shows the group `top`.
MENISCUS_COLD inline void read_upwards(const std::string& mount, std::string_view top,
                                       std::string_view group, CgroupLimits& limits) {
  if (top == "/") top = "";
  if (!group.starts_with(top)) return;
  group.remove_prefix(top.size());
  if (!group.empty() && group.front() != '/') return;
  for (; group.size() > 1; group = group.substr(0, group.rfind('/')))
    read_group(mount + std::string(group), limits);
  read_group(mount, limits);
}

}  // namespace cgroup

/// The lowest limits on this process's group and those above it. `root` is put before every path.
MENISCUS_COLD inline CgroupLimits cgroup_limits(const std::string& root = {}) {
  CgroupLimits limits;
  const std::string groups = cgroup::contents(root + "/proc/self/cgroup");
  const std::string mounts = cgroup::contents(root + "/proc/self/mountinfo");
  // A line is "id parent device top folder options ... - type source controllers".
  for (std::string_view rest = mounts; !rest.empty();) {
    std::string_view line = cgroup::take(rest, '\n');
    for (int skipped = 0; skipped < 3; ++skipped) cgroup::take(line, ' ');
    const std::string_view top = cgroup::take(line, ' ');
    const std::string mount = root + std::string(cgroup::take(line, ' '));
    while (!line.empty() && cgroup::take(line, ' ') != "-") {
    }
    const std::string_view type = cgroup::take(line, ' ');
    cgroup::take(line, ' ');
    if (type == "cgroup2") cgroup::read_upwards(mount, top, cgroup::own_group(groups, ""), limits);
    for (const char* controller : {"memory", "cpu"}) {
      if (type == "cgroup" && cgroup::lists(line, controller))
        cgroup::read_upwards(mount, top, cgroup::own_group(groups, controller), limits);
    }
  }
  return limits;
}

}  // namespace meniscus::detail
