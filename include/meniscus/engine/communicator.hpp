// The processes that share one simulation. This header needs no MPI; <meniscus/engine/mpi.hpp>
// supplies the implementation that does.
#pragma once

#include <meniscus/detail/list.hpp>

#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

namespace meniscus {

namespace detail {

/// The messages of one halo exchange with the ranks below and above, which form a ring.
struct HaloMessages {
  std::span<const std::byte> to_below, to_above;
  std::span<std::byte> from_below, from_above;
};

/// What the library needs from a message-passing layer.
class Transport {
 public:
  Transport() = default;
  Transport(const Transport&) = delete;
  Transport& operator=(const Transport&) = delete;
  virtual ~Transport() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;
  /// How many of the ranks share this machine.
  [[nodiscard]] virtual int neighbours_on_machine() const = 0;
  /// How many of those, this one included, may run on one of this rank's cores.
  [[nodiscard]] virtual int neighbours_on_cores() const { return neighbours_on_machine(); }
  /// Whether every rank may have threads beside the one that communicates.
  [[nodiscard]] virtual bool allows_threads() const { return true; }

  /// Every rank's bytes, joined in rank order, on every rank.
  virtual std::vector<std::byte> all_gather(std::span<const std::byte> mine) = 0;
  /// Blocking messages; those between two ranks arrive in order.
  virtual void send(int to, std::span<const std::byte> bytes) = 0;
  virtual void receive(int from, std::span<std::byte> bytes) = 0;

  /// These run among threads, so they leave a failure for the next `all_gather` to throw.
  virtual void begin_exchange(const HaloMessages& messages) = 0;
  virtual void advance_exchange() = 0;
  virtual void end_exchange() = 0;
};

}  // namespace detail

class Communicator;

namespace detail {
template <class T>
List<T> gather(const Communicator& communicator, const T* mine, std::size_t count);
}

/// By default, this process alone.
class Communicator {
 public:
  Communicator() = default;
  explicit Communicator(std::shared_ptr<detail::Transport> transport)
      : transport_(std::move(transport)) {}

  [[nodiscard]] int rank() const { return transport_ ? transport_->rank() : 0; }
  [[nodiscard]] int size() const { return transport_ ? transport_->size() : 1; }

  /// Every rank's values, joined in rank order, on every rank. Collective. Gathering one partial
  /// sum for each layer gives totals that do not depend on the number of ranks.
  template <class T>
    requires std::is_trivially_copyable_v<T>
  [[nodiscard]] std::vector<T> all_gather(const std::vector<T>& mine) const {
    if (!transport_) return mine;
    const detail::List<T> all = detail::gather(*this, mine.data(), mine.size());
    return std::vector<T>(all.begin(), all.end());
  }

  /// For the library's own use; null for a single process.
  [[nodiscard]] detail::Transport* transport() const { return transport_.get(); }

 private:
  std::shared_ptr<detail::Transport> transport_;
};

namespace detail {

/// `Communicator::all_gather`, without the cost of compiling a std::vector of T.
template <class T>
[[gnu::noinline]] List<T> gather(const Communicator& communicator, const T* mine,
                                 std::size_t count) {
  static_assert(std::is_trivially_copyable_v<T>, "ranks exchange only plain values");
  std::span<const std::byte> bytes(reinterpret_cast<const std::byte*>(mine), count * sizeof(T));
  std::vector<std::byte> received;
  if (communicator.size() > 1) bytes = received = communicator.transport()->all_gather(bytes);
  List<T> all(bytes.size() / sizeof(T));
  if (!all.empty()) std::memcpy(static_cast<void*>(all.begin()), bytes.data(), bytes.size());
  return all;
}

}  // namespace detail
}  // namespace meniscus
