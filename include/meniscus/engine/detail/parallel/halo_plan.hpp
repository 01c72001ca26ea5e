// Who needs whose rows. This is the one place that knows which tiles are neighbours, and that the
// grid's opposite faces meet along y and z.
//
// After each step, a block posts the rows that others need in the rank's mailbox, and reads its own
// halo from there before the next. The halo's first ring of rows comes with its whole state and is
// collided a second time, so that one exchange completes a step; the deeper rings need only their
// densities. The part of the mailbox for each other rank is one message.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/engine/detail/grid/grid.hpp>
#include <meniscus/engine/detail/grid/tile.hpp>
#include <meniscus/engine/detail/parallel/partition.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <vector>

namespace meniscus::detail {

/// A row of a block or of its halo, and where it lies in the mailbox: a line with the density of
/// each component and then, if it is `whole`, a line for each of their other channels.
struct PostedRow {
  RowId id{};
  bool whole = false;
  Index line = 0;
};

struct BlockHalo {
  std::vector<PostedRow> sent{}, received{};
  std::vector<std::size_t> neighbours{};  ///< this rank's blocks that it sends to or receives from
  bool sends_to_ranks = false;
};

/// A run of the mailbox's lines that goes from one rank to another.
struct PostedRun {
  int from = 0, to = 0;
  Index first = 0, count = 0;
};

class HaloPlan {
 public:
  MENISCUS_COLD HaloPlan(const Shape& shape, const Partition& partition, int rank, int depth,
                         int components, int other_channels)
      : blocks(partition.blocks.count()), shape_(shape), partition_(partition), depth_(depth) {
    // Two ranks agree on a message without knowing each other's blocks.
    for (std::size_t r = 0; r < partition.ranks.count(); ++r) {
      request(partition.ranks[r], static_cast<int>(r), [&](const Address& address) {
        return address[from] != address[to] && (address[from] == rank || address[to] == rank);
      });
    }
    for (std::size_t b = 0; b < blocks.size(); ++b) {
      request(partition.blocks[b], rank,
              [&](const Address& address) { return address[from] == rank; });
    }
    for (auto& [address, slot] : slots_) {
      const Index count = Index{components} * (slot.whole ? 1 + other_channels : 1);
      slot.line = lines;
      lines += count;
      if (address[from] == rank) add_sender(address, slot);
      if (address[from] == address[to]) continue;
      if (messages.empty() || messages.back().from != address[from] ||
          messages.back().to != address[to])
        messages.push_back({address[from], address[to], slot.line});
      messages.back().count += count;
    }
    for (std::size_t b = 0; b < blocks.size(); ++b) add_receiver(b, rank);
    slots_.clear();
  }

  std::vector<BlockHalo> blocks;
  std::vector<PostedRun> messages;
  Index lines = 0;  ///< in the mailbox

 private:
  /// The two ranks, and the row in the grid. In this order, each message is one run.
  using Address = std::array<int, 4>;
  enum Part : std::size_t { from, to, layer, row };  // NOLINT(performance-enum-size)

  [[nodiscard]] Address address_of(const Tile& tile, RowId id, int receiver) const {
    const RowId unwrapped = tile.to_grid(id);
    const RowId source{wrap(unwrapped.layer, shape_.layers), wrap(unwrapped.row, shape_.rows)};
    return {static_cast<int>(partition_.ranks.holder(source)), receiver, source.layer, source.row};
  }

  /// Calls `visit(id)` for the rows of a tile's halo, without walking through those inside.
  template <std::invocable<RowId> Visit>
  void for_halo(const Tile& tile, const Visit& visit) const {
    const Interval rows = tile.rows_within(depth_);
    for (RowId id{-depth_, 0}; id.layer < tile.layers.count + depth_; ++id.layer) {
      for (id.row = rows.first; id.row < rows.end(); ++id.row) {
        if (tile.holds(id)) {
          id.row = tile.rows.count - 1;
        } else {
          visit(id);
        }
      }
    }
  }

  template <std::predicate<const Address&> Wanted>
  void request(const Tile& tile, int receiver, const Wanted& wanted) {
    for_halo(tile, [&](RowId id) {
      const Address address = address_of(tile, id, receiver);
      if (wanted(address)) slots_[address].whole |= tile.depth_of(id) == 1;
    });
  }

  void add_sender(const Address& address, PostedRow slot) {
    const RowId source{address[layer], address[row]};
    const std::size_t b = partition_.blocks.holder(source);
    slot.id = partition_.blocks[b].from_grid(source);
    blocks[b].sent.push_back(slot);
    blocks[b].sends_to_ranks |= address[to] != address[from];
  }

  void add_receiver(std::size_t b, int rank) {
    const Tile tile = partition_.blocks[b];
    for_halo(tile, [&](RowId id) {
      const Address address = address_of(tile, id, rank);
      blocks[b].received.push_back({id, tile.depth_of(id) == 1, slots_[address].line});
      if (address[from] != rank) return;
      const std::size_t sender = partition_.blocks.holder({address[layer], address[row]});
      std::vector<std::size_t>& known = blocks[b].neighbours;
      if (sender == b || std::find(known.begin(), known.end(), sender) != known.end()) return;
      known.push_back(sender);
      blocks[sender].neighbours.push_back(b);
    });
  }

  const Shape& shape_;
  const Partition& partition_;
  int depth_;
  std::map<Address, PostedRow> slots_;
};

}  // namespace meniscus::detail
