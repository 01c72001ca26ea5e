// Brings the rows of every rank together in the grid's order: on rank 0, which alone writes files,
// or on all ranks.
#pragma once

#include <meniscus/coordinates.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/simulation.hpp>

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <vector>

namespace meniscus::detail {

/// Runs `work` on rank 0; if it throws, every rank does. Collective.
template <std::invocable Work>
void on_first_rank(const Communicator& communicator, const Work& work) {
  collectively(communicator, [&] {
    if (communicator.rank() == 0) work();
  });
}

/// The nodes of `region` in order, on every rank. Collective.
inline std::vector<Node> gather_nodes(const Simulation& simulation, const Region& region,
                                      NodeFields fields = {}) {
  std::vector<Node> nodes;
  simulation.for_each_node(region, [&](const Node& node) { nodes.push_back(node); }, fields);
  nodes = simulation.communicator().all_gather(nodes);
  std::ranges::sort(nodes, precedes, &Node::position);
  return nodes;
}

template <class T>
using RowSink = std::function<void(std::span<const T>)>;

/// Rank 0 asks for one row at a time, so that it never holds more.
template <class T>
  requires std::is_trivially_copyable_v<T>
class RowFunnel {
 public:
  RowFunnel(const Simulation& simulation, const Region& region)
      : ranks_(simulation.communicator()),
        region_(region),
        holders_(ranks_.all_gather(std::vector{simulation.own_region()})),
        next_(region.origin) {}

  /// Every rank calls `produce(emit)`, and emits the values of each row that it holds of the
  /// region, in order. Rank 0 calls `consume` on all rows, in order. `produce` may communicate only
  /// before it first emits. An error on any rank is thrown on all. Collective.
  void run(const std::function<void(const RowSink<T>&)>& produce, const RowSink<T>& consume) {
    if (ranks_.rank() == 0) {
      attempt([&] {
        produce([&](std::span<const T> row) {
          fetch_until(0, consume);
          if (!stopped_) consume(row);
          advance();
        });
        fetch_until(-1, consume);
      });
      for (int rank = 1; rank < ranks_.size(); ++rank) {
        while (fetch(rank)) continue;  // rows are left only after an error
      }
    } else {
      attempt([&] { produce([&](std::span<const T> row) { offer(row); }); });
      offer({});
    }
    collectively(ranks_, [&] {
      if (failure_) std::rethrow_exception(failure_);
    });
  }

 private:
  template <std::invocable Work>
  void attempt(const Work& work) {
    try {
      work();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }

  void advance() {
    if (++next_[1] < region_.origin[1] + region_.size[1]) return;
    next_[1] = region_.origin[1];
    ++next_[2];
  }

  /// Consumes other ranks' rows, up to the next that `rank` holds.
  void fetch_until(int rank, const RowSink<T>& consume) {
    for (; !stopped_ && contains(region_, next_); advance()) {
      if (!contains(holders_[holder_], next_)) {
        holder_ = 0;
        while (!contains(holders_[holder_], next_)) ++holder_;
      }
      if (static_cast<int>(holder_) == rank) return;
      stopped_ = !fetch(static_cast<int>(holder_));
      if (!stopped_) consume(row_);
    }
  }

  /// False once the rank has no more to send.
  bool fetch(int rank) {
    if (std::ranges::count(ended_, rank) > 0) return false;
    const std::byte request{};
    std::uint64_t count = 0;
    ranks_.transport()->send(rank, {&request, 1});
    ranks_.transport()->receive(rank, std::as_writable_bytes(std::span(&count, 1)));
    if (count == 0) {
      ended_.push_back(rank);
      return false;
    }
    row_.resize(count);
    ranks_.transport()->receive(rank, std::as_writable_bytes(std::span(row_)));
    return true;
  }

  /// An empty row ends a rank's stream.
  void offer(std::span<const T> row) const {
    std::byte request{};
    const std::uint64_t count = row.size();
    ranks_.transport()->receive(0, {&request, 1});
    ranks_.transport()->send(0, std::as_bytes(std::span(&count, 1)));
    if (count > 0) ranks_.transport()->send(0, std::as_bytes(row));
  }

  Communicator ranks_;
  Region region_;
  std::vector<Region> holders_;
  Position next_;
  std::size_t holder_ = 0;
  std::vector<T> row_;
  std::vector<int> ended_;
  bool stopped_ = false;  ///< a rank has failed, and ended its stream early
  std::exception_ptr failure_;
};

/// Rank 0 calls `consume` on each row of `region`, in order. Collective.
inline void funnel_nodes(const Simulation& simulation, const Region& region, NodeFields fields,
                         const RowSink<Node>& consume) {
  RowFunnel<Node>(simulation, region)
      .run([&](const RowSink<Node>& emit) { engine_of(simulation).observe(region, fields, emit); },
           consume);
}

/// Rank 0 calls `consume` on the stored state of each row, in order. After the channels come nx
/// more values, which are 1 at the solid nodes. Collective.
inline void funnel_state(const Simulation& simulation, const RowSink<double>& consume) {
  Engine& engine = engine_of(simulation);
  std::vector<double> row;
  const auto produce = [&](const RowSink<double>& emit) {
    engine.read_state([&](Position node, std::span<const double> state) {
      row.assign(state.begin(), state.end());
      for (; node[0] < simulation.size()[0]; ++node[0])
        row.push_back(engine.is_solid(node) ? 1 : 0);
      emit(row);
    });
  };
  RowFunnel<double>(simulation, {.size = simulation.size()}).run(produce, consume);
}

}  // namespace meniscus::detail
