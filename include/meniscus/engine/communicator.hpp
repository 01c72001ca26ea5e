// The processes that share one simulation. This header needs no MPI; <meniscus/engine/mpi.hpp>
// supplies the implementation that does.
#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <span>
#include <type_traits>
#include <vector>

namespace meniscus {

namespace detail {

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

  /// An exchange of halos has at most one message each way between two ranks. These run among
  /// threads, so they leave a failure for the next `all_gather` to throw.
  virtual void begin_send(int to, std::span<const std::byte> bytes) = 0;
  virtual void begin_receive(int from, std::span<std::byte> bytes) = 0;
  virtual void advance_exchange() = 0;
  virtual void end_exchange() = 0;
};

}  // namespace detail

/// The processes that share a simulation. By default, this process alone.
class Communicator {
 public:
  /// This process alone.
  Communicator() = default;
  /// For the library's own use: `mpi_communicator` supplies the `transport`.
  explicit Communicator(std::shared_ptr<detail::Transport> transport)
      : transport_(std::move(transport)) {}

  /// The number of this process, from 0.
  [[nodiscard]] int rank() const { return transport_ ? transport_->rank() : 0; }
  /// How many processes there are.
  [[nodiscard]] int size() const { return transport_ ? transport_->size() : 1; }

  /// Returns `mine` of every rank, joined in rank order, on every rank. Collective.
  template <class T>
    requires std::is_trivially_copyable_v<T>
  [[nodiscard]] std::vector<T> all_gather(const std::vector<T>& mine) const {
    if (size() == 1) return mine;
    const std::vector<std::byte> bytes = transport_->all_gather(std::as_bytes(std::span(mine)));
    std::vector<T> all(bytes.size() / sizeof(T));
    if (!all.empty()) std::memcpy(static_cast<void*>(all.data()), bytes.data(), bytes.size());
    return all;
  }

  /// For the library's own use; null for a single process.
  [[nodiscard]] detail::Transport* transport() const { return transport_.get(); }

 private:
  std::shared_ptr<detail::Transport> transport_;
};

}  // namespace meniscus
