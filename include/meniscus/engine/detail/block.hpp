// A run of layers that one thread steps alone: its state, its walls, and its two faces.
//
// A face is what a neighbour needs for one step: for each component, the whole state of the edge
// layer, then the density of the `lookahead` layers behind it. Threads and ranks exchange the same.
#pragma once

#include <meniscus/detail/list.hpp>
#include <meniscus/engine/detail/buffer.hpp>
#include <meniscus/engine/detail/grid.hpp>
#include <meniscus/engine/detail/model.hpp>
#include <meniscus/engine/detail/psi_ring.hpp>
#include <meniscus/engine/detail/solid_mask.hpp>
#include <meniscus/engine/detail/wall_links.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <memory>

namespace meniscus::detail {

enum Side : std::size_t { below, above };  // NOLINT(performance-enum-size): it indexes arrays

template <Precision Real>
class Block {
 public:
  [[gnu::noinline]] Block(const Model<Real>& model, const Grid<Real>& grid, const SolidMask& solid,
                          LayerRange range)
      : grid_(grid),
        range_(range),
        channels_(model.channels()),
        lookahead_(model.lookahead()),
        walls_(model.has_walls() ? model.make_walls(grid, solid, range) : BlockWalls<Real>{}),
        scratch_(1, grid.vectors, 1) {
    for (const auto& component : model.components) {
      states_.push_back(component.make_storage({&grid, &walls_.links, range.count, lookahead_}));
    }
    for (auto& faces : faces_) {
      for (auto& face : faces) face = Buffer<Real>(face_size());
    }
  }
  Block(const Block&) = delete;
  Block& operator=(const Block&) = delete;
  ~Block() = default;

  [[nodiscard]] LayerRange range() const { return range_; }
  [[nodiscard]] const WallLinks& links() const { return walls_.links; }
  void fill_psi_in_solids(int layer, const PsiRing<Real>& psi) const {
    walls_.fill_psi(layer, psi);
  }
  [[nodiscard]] Storage<Real>& state(std::size_t component) const { return *states_[component]; }

  /// There are two sets of faces, so that one can be written while the other is still being read.
  [[nodiscard]] const Buffer<Real>& face(std::size_t set, Side side) const {
    return faces_[set][side];
  }
  [[nodiscard]] Index face_size() const { return face_offset(states_.size(), 0, 0); }

  /// Writes a face from the present state. A block thinner than that is the whole periodic grid.
  [[gnu::noinline]] void publish(std::size_t set, Side side) {
    Real* const face = faces_[set][side].data();
    const auto layer = [&](int depth) {
      return wrap(side == below ? depth : -1 - depth, range_.count);
    };
    for (std::size_t c = 0; c < states_.size(); ++c) {
      for (int plane = 0; plane < channels_ + lookahead_; ++plane) {
        for (int row = 0; row < grid_.rows; ++row) {
          const Real* const values =
              plane < channels_
                  ? state(c).channel(plane, {layer(0), row})
                  : state(c).density({layer(plane - channels_ + 1), row}, scratch_[0]);
          copy_row(values, face + face_offset(c, plane, row));
        }
      }
    }
  }

  /// Takes the neighbours' faces, which must stay unchanged until the sweep is over.
  [[gnu::noinline]] void receive(const std::array<const Real*, 2>& faces) {
    received_ = faces;
    for (const Side side : {below, above}) {
      for (std::size_t c = 0; c < states_.size(); ++c) {
        for (RowId id{side == below ? -1 : range_.count, 0}; id.row < grid_.rows; ++id.row) {
          for (int plane = 0; plane < channels_; ++plane) {
            copy_row(faces[side] + face_offset(c, plane, id.row), state(c).channel(plane, id));
          }
          state(c).seal(id);
        }
      }
    }
  }

  /// A row of densities, up to `lookahead` + 1 layers outside the block. Valid until the next call.
  [[nodiscard]] const Real* density(std::size_t component, RowId id) const {
    const int outside = std::max(-1 - id.layer, id.layer - range_.count);
    if (outside <= 0) return state(component).density(id, scratch_[0]);
    return received_[id.layer < 0 ? below : above] +
           face_offset(component, channels_ + outside - 1, id.row);
  }

 private:
  void copy_row(const Real* from, Real* to) const {
    std::memcpy(to, from, static_cast<std::size_t>(grid_.row_size()) * sizeof(Real));
  }

  [[nodiscard]] Index face_offset(std::size_t component, int plane, int row) const {
    return ((static_cast<Index>(component) * (channels_ + lookahead_) + plane) * grid_.rows + row) *
           grid_.row_size();
  }

  const Grid<Real>& grid_;
  LayerRange range_;
  int channels_, lookahead_;
  BlockWalls<Real> walls_;
  Rows<Real> scratch_;
  List<std::unique_ptr<Storage<Real>>> states_;
  std::array<std::array<Buffer<Real>, 2>, 2> faces_;
  std::array<const Real*, 2> received_{};
};

}  // namespace meniscus::detail
