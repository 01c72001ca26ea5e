// Stencils from text: by their name in the catalogue, or as a list of groups and weights.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include <meniscus/errors.hpp>
#include <meniscus/exact/detail/text.hpp>
#include <meniscus/exact/parse_rational.hpp>
#include <meniscus/stencil/catalogue.hpp>
#include <meniscus/stencil/orbit.hpp>
#include <meniscus/stencil/runtime_stencil.hpp>

namespace meniscus {
namespace detail {

/// Reads a whole number, of which any beyond a million are all too large in the same way.
inline int read_count(std::string_view digits) {
  int value = 0;
  for (const char digit : digits) value = std::min((10 * value) + (digit - '0'), 1'000'000);
  return value;
}

/// Reads a squared length, "5", or components, "2:1".
inline Orbit parse_group(std::string_view text, int dimension) {
  check_dimension(dimension);
  const auto parts = split(text, ':');
  std::vector<int> numbers;
  for (std::string_view part : parts) {
    if (parts.size() > 1) take_minus(part);
    if (!is_digits(part)) {
      refuse_input({"cannot read ", excerpt(text),
                    " as a group; write its squared length, as in 5, or its components, "
                    "as in ",
                    (dimension == 2 ? "2:1" : "2:1:0")});
    }
    numbers.push_back(read_count(part));
  }
  const std::string in_dimension = " in " + std::to_string(dimension) + "D";
  if (*std::max_element(numbers.begin(), numbers.end()) > max_squared_length(dimension)) {
    refuse_input(
        {"the group ", excerpt(text), " reaches too far; the limit on a component is ", max_reach});
  }
  if (numbers.size() > 1) {
    if (static_cast<int>(numbers.size()) != dimension) {
      refuse_input({"the group ", excerpt(text), " has ", numbers.size(), " components, but needs ",
                    dimension, in_dimension});
    }
    numbers.resize(3);
    return checked_group({numbers[0], numbers[1], numbers[2]}, dimension);
  }
  if (numbers[0] == 0) return checked_group({}, dimension);
  const auto found = groups_of_length(numbers[0], dimension);
  if (found.size() == 0) {
    refuse_input({"no lattice vector has squared length ", text, in_dimension, "; the first are ",
                  (dimension == 2 ? "1, 2, 4, 5, 8, 9, 10 and 13" : "1, 2, 3, 4, 5, 6 and 8")});
  }
  if (found.size() > 1) {
    std::string choices;
    for (const Orbit& group : found) {
      choices += (choices.empty() ? "" : " or ") + to_string(group, dimension);
    }
    refuse_input({"squared length ", text, " is ambiguous", in_dimension,
                  "; name the group by its components, ", choices});
  }
  return checked_group(found[0], dimension);
}

/// The items of a comma-separated list, which may end in a comma.
inline std::vector<std::string_view> list_items(std::string_view text) {
  if (text.ends_with(',')) text.remove_suffix(1);
  return split(text, ',');
}

struct CatalogueEntry {
  std::string name;
  std::string alias;
  RuntimeStencil stencil;
};

/// Makes a type depend on a template parameter, so that only its users pay to solve it.
template <class T, class Trigger>
struct Deferred {
  using Type = T;
};

template <class Trigger>
std::vector<CatalogueEntry> catalogue(int dimension) {
  check_dimension(dimension);
  const auto entry = []<class S>(const char* name, const char* alias, Deferred<S, Trigger>) {
    return CatalogueEntry{name, alias, S{}};
  };
  if (dimension == 2) {
    return {entry("E4", "", Deferred<d2::E4, Trigger>{}),
            entry("E6_P2F6", "E6", Deferred<d2::E6_P2F6, Trigger>{}),
            entry("E6_P4F6", "", Deferred<d2::E6_P4F6, Trigger>{}),
            entry("E8_P2F8", "E8", Deferred<d2::E8_P2F8, Trigger>{}),
            entry("E8_P4F6", "", Deferred<d2::E8_P4F6, Trigger>{}),
            entry("E10_P2F10", "E10", Deferred<d2::E10_P2F10, Trigger>{}),
            entry("E10_P4F6", "", Deferred<d2::E10_P4F6, Trigger>{}),
            entry("E12_P2F12", "E12", Deferred<d2::E12_P2F12, Trigger>{}),
            entry("E12_P4F6", "", Deferred<d2::E12_P4F6, Trigger>{}),
            entry("E12_P4F6_balanced", "", Deferred<d2::E12_P4F6_balanced, Trigger>{}),
            entry("E14_P2F14", "E14", Deferred<d2::E14_P2F14, Trigger>{}),
            entry("E16_P2F16", "E16", Deferred<d2::E16_P2F16, Trigger>{})};
  }
  return {entry("E4", "", Deferred<d3::E4, Trigger>{}),
          entry("E6_P2F6", "E6", Deferred<d3::E6_P2F6, Trigger>{}),
          entry("E6_P4F6", "", Deferred<d3::E6_P4F6, Trigger>{}),
          entry("E8_P2F8", "E8", Deferred<d3::E8_P2F8, Trigger>{}),
          entry("E8_P4F6", "", Deferred<d3::E8_P4F6, Trigger>{}),
          entry("E10_P2F10", "E10", Deferred<d3::E10_P2F10, Trigger>{}),
          entry("E10_P4F6", "", Deferred<d3::E10_P4F6, Trigger>{})};
}

}  // namespace detail

/// The stencil of this `dimension` that `text` lists, as in "1=4/15, 2=0.1, 4:3=1/900": each group
/// by its squared length or its components, and each weight as a fraction or a decimal, which is
/// read exactly. Semicolons, tabs or new lines may separate the items, and a weight may then have a
/// decimal comma. Throws `InvalidInput` for text that it cannot read.
inline RuntimeStencil parse_stencil(std::string_view text, int dimension) {
  const std::string plain = detail::tidy_list(text);
  std::vector<Orbit> groups;
  std::vector<Rational> weights;
  for (const std::string_view item : detail::list_items(plain)) {
    const auto sides = detail::split(item, '=');
    if (sides.size() != 2) {
      detail::refuse_input({"cannot read ", detail::excerpt(item),
                            " as GROUP=WEIGHT; write a list such as 1=1/3,2=1/12"});
    }
    groups.push_back(detail::parse_group(sides[0], dimension));
    weights.push_back(parse_rational(sides[1]));
  }
  return {dimension, groups, weights};
}

// The next two are templates only so that a file that does not call them need not solve the whole
// catalogue.

/// The names in the catalogue for this `dimension`, without their short forms.
template <class Trigger = void>
std::vector<std::string> stencil_names(int dimension) {
  std::vector<std::string> names;
  for (const auto& entry : detail::catalogue<Trigger>(dimension)) names.push_back(entry.name);
  return names;
}

/// The catalogue's stencil of this `dimension` and `name`, in any letter case. E6, E8 and so on are
/// the classical stencils. Throws `InvalidInput`, with the choices, for an unknown name.
template <class Trigger = void>
RuntimeStencil named_stencil(std::string_view name, int dimension) {
  std::string names;
  for (const auto& entry : detail::catalogue<Trigger>(dimension)) {
    if (detail::equal_ignoring_case(name, entry.name) ||
        (!name.empty() && detail::equal_ignoring_case(name, entry.alias))) {
      return entry.stencil;
    }
    names += (names.empty() ? "" : ", ") + entry.name;
  }
  detail::refuse_input(
      {"unknown stencil ", detail::excerpt(name), "; in ", dimension, "D choose from ", names});
}

}  // namespace meniscus
