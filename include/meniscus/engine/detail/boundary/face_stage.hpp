// The boundary stage's rules for the faces of the grid. Link i leaves node x through a face with
// the outward normal ν, and has bounced back as f_ī(x) = f*_i. With ĩ for its mirror image, each
// rule then changes f_ī(x), and gives something to f_ĩ(x + ξ_t):
//
//   rule        change                   given
//   wall        −3 w n ξ·u_w             +3 w n ξ·u_w
//   free slip   −f*_i                    f*_i
//   pressure    −f*_i                    −f*_i + 2 w n_w (1 + 3 (u·ν)²)
//   velocity    −6 w n ξ·u_w
//   flux        +6 w Q s/A
//   outlet      −f*_i                    f*_ĩ + 6 w (J*·ν − n u_out)
//
// A moving wall's two halves put the density at the link's midpoint, and conserve mass link by
// link. The pressure rule makes p odd and the shear stress even about the face, as in Poiseuille's
// flow; plain anti-bounce-back would not converge to it. An outlet takes exactly n u_out from each
// node.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/bound_model.hpp>
#include <meniscus/engine/detail/boundary/face_links.hpp>
#include <meniscus/engine/detail/grid/buffer.hpp>

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace meniscus::detail {

template <Precision Real>
class FaceStage final : public BlockFaces<Real> {
 public:
  /// Keeps references to `model`, `grid` and `rules`.
  MENISCUS_COLD FaceStage(const BoundModel<Real>& model, const Grid<Real>& grid,
                          const MaterialMap& materials, const Tile& tile,
                          const std::vector<FaceRule>& rules)
      : model_(model),
        grid_(grid),
        tile_(tile),
        rules_(rules),
        faces_(grid, materials, tile, model.velocities, rules),
        entered_(faces_.vectors.size()),
        profiles_(static_cast<Index>(entered_.size()), 9, 0),
        scratch_(std::ssize(model.velocities) * (model.dimension + 1), grid.vectors, 2),
        arriving_(2, faces_.slots, 0) {}

  /// Evaluates a rule's profile at the middle of each of its links, which makes the links Simpson's
  /// rule. Calls `count(6 w, profile)` for those of the block's own nodes.
  template <std::invocable<double, double> Count>
  void lay_profile(std::size_t rule, const Count& count) {
    for (std::size_t v = 0; v < faces_.vectors.size(); ++v) {
      const FaceVector& vector = faces_.vectors[v];
      for (std::size_t l = 0; vector.rule == rule && l < faces_.links[rule].size(); ++l) {
        const std::size_t i = faces_.links[rule][l].out;
        for (int lane = 0; lane < grid_.lane_count; ++lane) {
          if ((vector.lanes[l] & lane_bit(lane)) == 0) continue;
          const double factor = profile_at(rules_[rule], vector, lane, model_.velocities[i]);
          profiles_[static_cast<Index>(v)][static_cast<Index>(l) * lanes<Real> + lane] =
              static_cast<Real>(factor);
          if ((vector.counted & lane_bit(lane)) != 0) count(6 * model_.weights[i], factor);
        }
      }
    }
  }

  /// Calls `add(mass of each component)` with what has entered through each vector of a rule.
  template <std::invocable<std::array<double, 2>> Add>
  void for_entered(std::size_t rule, const Add& add) const {
    for (std::size_t v = 0; v < entered_.size(); ++v) {
      if (faces_.vectors[v].rule == rule) add(entered_[v]);
    }
  }
  void forget_entered() { entered_.assign(entered_.size(), {}); }

  void send(RowId id, std::size_t component, const Storage<Real>& state,
            const StateRows<Real>& rows, const PsiRing<Real>& psi) override {
    if (tile_.fold(id.row) != id.row) return;  // a periodic image of a row that has its own turn
    const FaceLinks::Row& row = faces_.row(id);
    if (row.vectors == 0) return;
    const std::span vectors(&faces_.vectors[row.first_vector], row.vectors);
    for (std::size_t v = 0; v < vectors.size(); ++v)
      apply_rule(row.first_vector + v, describe(vectors[v], component, state, rows, psi));
    for (const Transfer& transfer : row.transfers) {
      Real* const line = scratch_[transfer.line];
      if (transfer.k < 0 || transfer.k == grid_.vectors) grid_.fill_ghosts(line, 1);
      store(arriving_[static_cast<Index>(component)], transfer.slot, load(line, transfer.k));
    }
    for (const FaceVector& vector : vectors) {
      for (const FaceLink& link : faces_.links[vector.rule]) {
        for (const std::size_t line : {link.returning_line, link.given_line})
          store(scratch_[static_cast<Index>(line)], vector.k, B(Real{0}));
      }
    }
  }

  void deliver(int layer, std::size_t component, Storage<Real>& state) override {
    for (RowId id{layer, 0}; id.row < tile_.rows.count; ++id.row) {
      const FaceLinks::Row& row = faces_.row(id);
      if (row.arrivals == 0) continue;
      state.add_arrivals(id, {&faces_.arrivals[row.first_arrival], row.arrivals},
                         arriving_[static_cast<Index>(component)] + row.first_slot * lanes<Real>);
    }
  }

 private:
  using B = Batch<Real>;

  /// One component at the nodes of a vector, just after their collision.
  struct Collided {
    std::size_t component;
    std::array<B, 27> f;
    B density, total_density;
    B flux;        ///< J*·ν
    B speed;       ///< u·ν
    B pressure;    ///< for an outlet: of the bulk
    B bulk_share;  ///< for an outlet: 1 in a bulk phase, and 0 in an interface
  };

  [[nodiscard]] double profile_at(const FaceRule& rule, const FaceVector& vector, int lane,
                                  const Offset& xi) const {
    if (!rule.profile) return 1;
    const RowId id = tile_.to_grid(vector.row);
    const Position node = grid_.position(grid_.x_at(vector.k, lane),
                                         {wrap(id.layer, grid_.layers), wrap(id.row, grid_.rows)});
    const double factor =
        rule.profile({node[0] + xi[0] / 2.0, node[1] + xi[1] / 2.0, node[2] + xi[2] / 2.0});
    if (std::isfinite(factor)) return factor;
    refuse_input({"the profile at ", name_of(rule.face), " is ", factor, " beside node ",
                  position_text(node, grid_.dimension), ": make it finite on the whole face"});
  }

  [[nodiscard]] Collided describe(const FaceVector& vector, std::size_t component,
                                  const Storage<Real>& state, const StateRows<Real>& rows,
                                  const PsiRing<Real>& psi) const {
    const FaceRule& rule = rules_[vector.rule];
    const std::size_t axis = axis_of(rule.face);
    const B sign = constant<B>(outward(rule.face));
    const Index k = vector.k;
    Collided node;
    node.component = component;
    state.leaving(vector.row, rows.forcing[component], k, node.f.data());
    node.density = node.flux = node.pressure = node.bulk_share = B(Real{0});
    for (std::size_t i = 0; i < model_.velocities.size(); ++i) {
      node.density += node.f[i];
      node.flux = xsimd::fma(constant<B>(model_.velocities[i][axis]) * sign, node.f[i], node.flux);
    }
    const bool alone = rows.components == 1;
    node.total_density = alone ? node.density : rows.density(k);
    node.speed =
        alone ? (node.flux - sign * load(rows.forcing[0].force[axis], k) * Real{0.5}) / node.density
              : sign * load(rows.forcing[component].velocity[axis], k);
    if (rule.kind != FaceKind::outlet) return node;

    node.pressure = node.total_density / Real{3};
    for (const Interaction<Real>& pair : model_.interactions) {
      node.pressure += constant<B>(pair.g * pair.e_2 / 2) * load(psi(pair.own, vector.row), k) *
                       load(psi(pair.other, vector.row), k);
    }
    if (model_.link_pressure) node.pressure = scaled_pressure(vector, rows, node.total_density);
    B push(Real{0});
    for (std::size_t c = 0; c < rows.components; ++c) {
      for (std::size_t a = 0; a < rows.axes; ++a)
        push += load(rows.forcing[c].force[a], k) * load(rows.forcing[c].force[a], k);
    }
    const B weak = constant<B>(1e-4) * node.total_density * node.total_density;
    node.bulk_share = weak / (weak + push);
    return node;
  }

  /// The balanced force's bulk pressure, at the nodes of the face.
  [[nodiscard]] B scaled_pressure(const FaceVector& vector, const StateRows<Real>& rows,
                                  B total) const {
    const B second = rows.components == 2 ? load(rows.moments[1][0], vector.k) : B(Real{0});
    std::array<Real, B::size> pressures{};
    for (std::size_t lane = 0; lane < B::size; ++lane) {
      if ((vector.lanes[faces_.links[vector.rule].size() / 2] & lane_bit(static_cast<int>(lane))) ==
          0)
        continue;
      const auto other = static_cast<double>(second.get(lane));
      pressures[lane] = static_cast<Real>(
          model_.link_pressure({static_cast<double>(total.get(lane)) - other, other}));
    }
    return B::load_unaligned(pressures.data());
  }

  /// An interface leaves at the outlet's speed U. A bulk phase leaves at its own, corrected towards
  /// the outlet's pressure. If U is the true profile, p − p_w = n c (u − U), which lets sound out.
  static B outflow(const FaceRule& rule, const Collided& node, B profile) {
    const B drawn = rule.follows_flow ? node.speed : constant<B>(rule.speed) * profile;
    const B own_share = constant<B>(rule.profile ? 1 - rule.sound_speed : 1);
    const B excess = (node.pressure - constant<B>(rule.pressure)) / node.total_density;
    return drawn + node.bulk_share * (own_share * (node.speed - drawn) + excess);
  }

  /// The change and the gift of the table above. `middle` is the profile on the node's normal link.
  [[nodiscard]] std::array<B, 2> corrections(const FaceRule& rule, const FaceLink& link,
                                             const Collided& node, B profile, B middle) const {
    const Offset& xi = model_.velocities[link.out];
    const double w = model_.weights[link.out];
    const double along =
        xi[0] * rule.velocity[0] + xi[1] * rule.velocity[1] + xi[2] * rule.velocity[2];
    const B zero(Real{0});
    const B f = node.f[link.out];
    // What enters has the face's composition, and what is drawn out has the node's.
    const auto moved = [&](B inward) {
      return xsimd::select(inward < zero, node.density,
                           constant<B>(rule.share(node.component)) * node.total_density);
    };
    switch (rule.kind) {
      case FaceKind::wall: {
        const B dragged = constant<B>(3 * w * along) * node.density;
        return {-dragged, dragged};
      }
      case FaceKind::free_slip:
        return {-f, f};
      case FaceKind::pressure:
        return {-f, constant<B>(2 * w * rule.densities[node.component]) *
                            (Real{1} + Real{3} * node.speed * node.speed) -
                        f};
      case FaceKind::velocity: {
        const B inward =
            constant<B>(-outward(rule.face) * rule.velocity[axis_of(rule.face)]) * profile;
        return {constant<B>(-6 * w * along) * profile * moved(inward), zero};
      }
      case FaceKind::flux: {
        const B mass = constant<B>(6 * w * rule.mass_rate / rule.area) * profile;
        return {mass * (moved(mass) / node.total_density), zero};
      }
      case FaceKind::outlet:
        break;
    }
    return {-f, node.f[link.mirror] +
                    constant<B>(6 * w) * (node.flux - node.density * outflow(rule, node, middle))};
  }

  void apply_rule(std::size_t v, const Collided& node) {
    const FaceVector& vector = faces_.vectors[v];
    const FaceRule& rule = rules_[vector.rule];
    const std::vector<FaceLink>& links = faces_.links[vector.rule];
    const auto profile = [&](std::size_t l) {
      return rule.profile ? load(profiles_[static_cast<Index>(v)], static_cast<Index>(l))
                          : B(Real{1});
    };
    const B middle = profile(links.size() / 2);
    const B zero(Real{0});
    B entering = zero;
    for (std::size_t l = 0; l < links.size(); ++l) {
      const auto [change, gift] = corrections(rule, links[l], node, profile(l), middle);
      const auto add = [&](std::size_t line, B value) {
        Real* const to = scratch_[static_cast<Index>(line)];
        store(to, vector.k, load(to, vector.k) + blend<Real>(vector.lanes[l], value, zero));
      };
      add(links[l].returning_line, change);
      add(links[l].given_line, gift);
      entering += blend<Real>(vector.lanes[l] & vector.counted, change + gift, zero);
    }
    std::array<Real, B::size> masses{};
    entering.store_unaligned(masses.data());
    entered_[v][node.component] += std::accumulate(masses.begin(), masses.end(), 0.0);
  }

  const BoundModel<Real>& model_;
  const Grid<Real>& grid_;
  Tile tile_;
  const std::vector<FaceRule>& rules_;
  FaceLinks faces_;
  std::vector<std::array<double, 2>> entered_;  ///< by vector and component
  Rows<Real> profiles_;                         ///< by vector and link
  Rows<Real> scratch_;                          ///< zero, except while a row is being sent
  Rows<Real> arriving_;                         ///< by component and slot
};

}  // namespace meniscus::detail
