// Turns the rows that a sweep has computed into the nodes that a user sees.
#pragma once

#include <meniscus/detail/list.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/model.hpp>
#include <meniscus/engine/detail/solid_mask.hpp>
#include <meniscus/engine/detail/sweep.hpp>
#include <meniscus/engine/node.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

namespace meniscus::detail {

template <Precision Real>
class Observer {
 public:
  Observer(const Model<Real>& model, const Grid<Real>& grid, const SolidMask& solid,
           NodeFields fields)
      : model_(model),
        grid_(grid),
        solid_(solid),
        fields_(fields),
        nodes_(static_cast<std::size_t>(grid.nx)),
        elements_(nodes_.size()),
        tensor_(fields.pressure ? static_cast<std::size_t>(9 * grid.row_size()) : 0) {
    for (int x = 0; x < grid.nx; ++x) elements_[static_cast<std::size_t>(x)] = grid.element(x);
  }

  /// The row that `sweep` is visiting, in a block whose first layer is `first`.
  std::span<const Node> row(const Sweep<Real>& sweep, RowId id, int first) {
    if (fields_.pressure) sum_pressure_terms(sweep, id);
    const RowId in_grid{first + id.layer, id.row};
    for (std::size_t x = 0; x < nodes_.size(); ++x) {
      Node& node = nodes_[x];
      node = {.position = grid_.position(static_cast<int>(x), in_grid),
              .solid = solid_(static_cast<int>(x), in_grid)};
      if (!node.solid) fill(node, sweep, elements_[x]);
    }
    return {nodes_.begin(), nodes_.size()};
  }

 private:
  [[nodiscard]] std::size_t axes() const { return static_cast<std::size_t>(grid_.dimension); }
  [[nodiscard]] double* tensor(std::size_t a, std::size_t b) {
    return tensor_.begin() +
           static_cast<Index>(3 * std::min(a, b) + std::max(a, b)) * grid_.row_size();
  }

  void fill(Node& node, const Sweep<Real>& sweep, Index element) {
    const auto at = [element](const Real* row) { return static_cast<double>(row[element]); };
    for (std::size_t c = 0; c < model_.components.size(); ++c) {
      const auto& [drive, moments, scratch] = sweep.rows(c);
      node.densities[c] = at(moments[0]);
      node.density += node.densities[c];
      for (std::size_t a = 0; a < axes(); ++a) {
        node.force[a] += at(drive.force[a]);
        node.velocity[a] += at(moments[a + 1]) + at(drive.force[a]) / 2;
        if (!fields_.pressure || drive.kappa == nullptr) continue;
        for (std::size_t b = 0; b < axes(); ++b) {
          node.pressure[a][b] += at(drive.kappa) * (at(drive.force[a]) * at(drive.force[b]));
        }
      }
    }
    for (std::size_t a = 0; a < axes(); ++a) {
      node.velocity[a] /= node.density;
      if (!fields_.pressure) continue;
      for (std::size_t b = 0; b < axes(); ++b) node.pressure[a][b] += tensor(a, b)[element];
      node.pressure[a][a] += node.density / 3;
    }
  }

  void sum_pressure_terms(const Sweep<Real>& sweep, RowId id) {
    for (double& sum : tensor_) sum = 0;
    const auto shifted = [&](std::size_t field, const Offset& by) {
      return sweep.psi(field, grid_.offset(id, by[1], by[2])) + by[0] * lanes<Real>;
    };
    for (const Interaction<Real>& interaction : model_.interactions) {
      for (const PressureTerm& term : interaction.pressure) {
        const Real* const from = shifted(interaction.own, term.from);
        const Real* const to = shifted(interaction.other, term.to);
        for (std::size_t a = 0; a < axes(); ++a) {
          for (std::size_t b = a; b < axes(); ++b) {
            const double weight = interaction.g * term.weight * term.bond[a] * term.bond[b];
            if (weight == 0) continue;
            double* const sum = tensor(a, b);
            for (Index i = 0, end = grid_.row_size(); i < end; ++i) {
              sum[i] += weight * static_cast<double>(from[i]) * static_cast<double>(to[i]);
            }
          }
        }
      }
    }
  }

  const Model<Real>& model_;
  const Grid<Real>& grid_;
  const SolidMask& solid_;
  NodeFields fields_;
  List<Node> nodes_;
  List<Index> elements_;
  List<double> tensor_;
};

}  // namespace meniscus::detail
