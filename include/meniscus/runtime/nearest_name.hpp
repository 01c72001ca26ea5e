// The name that someone most probably meant, for the refusal of one that is unknown.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace meniscus {
namespace detail {

/// Levenshtein's: the fewest letters to insert, delete or replace.
inline std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = std::exchange(row[i], std::min({row[i] + 1, row[i - 1] + 1, replaced}));
    }
  }
  return row.back();
}

}  // namespace detail

/// Returns the first of `names` that the fewest changes of a letter make from `typed`, or an empty
/// text if there are none. Capitals in `typed` count as small letters.
inline std::string nearest_name(std::string_view typed, const std::vector<std::string>& names) {
  constexpr std::size_t longest = 100;
  std::string plain(typed.substr(0, longest));
  for (char& letter : plain) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  const auto nearest = std::ranges::min_element(
      names, {}, [&](const std::string& name) { return detail::edit_distance(plain, name); });
  return nearest == names.end() ? "" : *nearest;
}

}  // namespace meniscus
