// The terms that walls add to the balanced force's chemical potential, row by row.
// wall_energy.hpp derives them.
#pragma once

#include <meniscus/engine/detail/grid/tile.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace meniscus::detail {

struct WallTerms {
  /// The Laplacian gains weight × χ at an element of a row within the stencil's reach. Those rows
  /// are numbered with dy varying fastest.
  struct Term {
    std::uint16_t row = 0;
    int element = 0;
    double weight = 0;
  };
  struct Node {
    int element = 0;
    double wetting = 0;  ///< Σ A cos θ
    std::size_t first_term = 0, terms = 0;
  };

  /// A node just beyond an open face, and the fluid node before it.
  struct Image {
    RowId id{}, source{};
    int element = 0, source_element = 0;
    const std::vector<double>* face_fields = nullptr;  ///< empty unless it has a given pressure
  };

  /// The depth of the halo in which the chemical potential is needed.
  static constexpr int depth = 2;

  Tile tile;
  std::vector<std::size_t> starts{};  ///< of each row's nodes, and one more
  std::vector<Node> all_nodes{};
  std::vector<Term> all_terms{};
  std::map<int, std::vector<Image>> images{};  ///< by the later layer of the two nodes

  [[nodiscard]] std::span<const Node> nodes(RowId id) const {
    const std::size_t row = tile.number(id, depth);
    return {all_nodes.data() + starts[row], all_nodes.data() + starts[row + 1]};
  }
  [[nodiscard]] std::span<const Term> terms(const Node& node) const {
    return {all_terms.data() + node.first_term, node.terms};
  }
};

}  // namespace meniscus::detail
