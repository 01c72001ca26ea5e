// Shares a simulation among MPI ranks. The program initialises MPI itself, with at least
// MPI_THREAD_FUNNELED if it wants threads, and calls the simulation from the thread that did so.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/errors.hpp>

#include <mpi.h>

#if __has_include(<sched.h>)
#include <sched.h>
#endif

#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace meniscus {

namespace detail {

/// Throws unless `code` is MPI_SUCCESS. Other codes come back only under MPI_ERRORS_RETURN.
inline void check_mpi(int code, const std::string& action) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING + 1> words{};
  int length = 0;
  MPI_Error_string(code, words.data(), &length);
  throw std::runtime_error(concatenate({action, " failed: ", words.data()}));
}

/// A communicator that the library made, and so must free.
struct OwnedMpiComm {
  OwnedMpiComm() = default;
  OwnedMpiComm(const OwnedMpiComm&) = delete;
  OwnedMpiComm& operator=(const OwnedMpiComm&) = delete;
  ~OwnedMpiComm() {
    int finalised = 0;
    MPI_Finalized(&finalised);
    if (finalised == 0 && handle != MPI_COMM_NULL) MPI_Comm_free(&handle);
  }

  MPI_Comm handle = MPI_COMM_NULL;
};

/// How many of the `ranks` of one `machine` have a core in common with this one. Collective.
inline int ranks_on_own_cores([[maybe_unused]] MPI_Comm machine, int ranks) {
#ifdef CPU_AND
  cpu_set_t mine;
  CPU_ZERO(&mine);
  const bool known = sched_getaffinity(0, sizeof mine, &mine) == 0;
  std::vector<cpu_set_t> masks(static_cast<std::size_t>(ranks));
  check_mpi(
      MPI_Allgather(&mine, sizeof mine, MPI_BYTE, masks.data(), sizeof mine, MPI_BYTE, machine),
      "MPI_Allgather");
  if (!known) return ranks;
  for (cpu_set_t& mask : masks) {
    CPU_AND(&mask, &mask, &mine);
    if (CPU_COUNT(&mask) == 0) --ranks;
  }
#endif
  return ranks;
}

class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(MPI_Comm communicator) {
    // A copy, so that no message meets one of the program's. It keeps the program's error handler.
    check_mpi(MPI_Comm_dup(communicator, &all_.handle), "MPI_Comm_dup");
    check_mpi(MPI_Comm_rank(all_.handle, &rank_), "MPI_Comm_rank");
    check_mpi(MPI_Comm_size(all_.handle, &size_), "MPI_Comm_size");
    OwnedMpiComm machine;
    check_mpi(
        MPI_Comm_split_type(all_.handle, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine.handle),
        "MPI_Comm_split_type");
    check_mpi(MPI_Comm_size(machine.handle, &on_machine_), "MPI_Comm_size");
    on_cores_ = ranks_on_own_cores(machine.handle, on_machine_);
    check_mpi(MPI_Query_thread(&thread_level_), "MPI_Query_thread");
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, &thread_level_, 1, MPI_INT, MPI_MIN, all_.handle),
              "MPI_Allreduce");
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int neighbours_on_machine() const override { return on_machine_; }
  [[nodiscard]] int neighbours_on_cores() const override { return on_cores_; }
  [[nodiscard]] bool allows_threads() const override {
    return thread_level_ >= MPI_THREAD_FUNNELED;
  }

  std::vector<std::byte> all_gather(std::span<const std::byte> mine) override {
    // A negative count tells every rank of a failed exchange.
    const int count = failure_ == MPI_SUCCESS ? count_of(mine.size()) : -failure_;
    std::vector<int> counts(static_cast<std::size_t>(size_));
    check_mpi(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, all_.handle),
              "MPI_Allgather");
    std::vector<int> starts;
    std::size_t total = 0;
    for (const int part : counts) {
      if (part < 0) check_mpi(-part, concatenate({"the halo exchange of rank ", starts.size()}));
      starts.push_back(count_of(total));
      total += static_cast<std::size_t>(part);
    }
    std::vector<std::byte> all(total);
    if (total > 0) {
      check_mpi(MPI_Allgatherv(mine.data(), count, MPI_BYTE, all.data(), counts.data(),
                               starts.data(), MPI_BYTE, all_.handle),
                "MPI_Allgatherv");
    }
    return all;
  }

  void send(int to, std::span<const std::byte> bytes) override {
    check_mpi(MPI_Send(bytes.data(), count_of(bytes.size()), MPI_BYTE, to, direct, all_.handle),
              "MPI_Send");
  }
  void receive(int from, std::span<std::byte> bytes) override {
    check_mpi(MPI_Recv(bytes.data(), count_of(bytes.size()), MPI_BYTE, from, direct, all_.handle,
                       MPI_STATUS_IGNORE),
              "MPI_Recv");
  }

  void begin_send(int to, std::span<const std::byte> bytes) override {
    record(MPI_Isend(bytes.data(), count_of(bytes.size()), MPI_BYTE, to, halo, all_.handle,
                     &requests_.emplace_back(MPI_REQUEST_NULL)));
  }
  void begin_receive(int from, std::span<std::byte> bytes) override {
    record(MPI_Irecv(bytes.data(), count_of(bytes.size()), MPI_BYTE, from, halo, all_.handle,
                     &requests_.emplace_back(MPI_REQUEST_NULL)));
  }
  void advance_exchange() override {
    if (requests_.empty()) return;
    int arrived = 0;
    record(MPI_Testall(static_cast<int>(requests_.size()), requests_.data(), &arrived,
                       MPI_STATUSES_IGNORE));
    if (arrived != 0) requests_.clear();
  }
  void end_exchange() override {
    record(MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE));
    requests_.clear();
  }

 private:
  static constexpr int direct = 0;
  static constexpr int halo = 1;

  static int count_of(std::size_t bytes) {
    if (bytes <= std::size_t{std::numeric_limits<int>::max()}) return static_cast<int>(bytes);
    refuse_input({"a message of ", bytes,
                  " bytes is beyond MPI's limit of 2 GiB: make the last axis the grid's longest"});
  }

  /// Keeps the first failure for good, since the fields are wrong from then on. An error's class,
  /// unlike its code, means the same on every rank.
  void record(int code) {
    if (code == MPI_SUCCESS || failure_ != MPI_SUCCESS) return;
    if (MPI_Error_class(code, &failure_) != MPI_SUCCESS) failure_ = MPI_ERR_UNKNOWN;
  }

  OwnedMpiComm all_;
  int rank_ = 0;
  int size_ = 1;
  int on_machine_ = 1;
  int on_cores_ = 1;
  int thread_level_ = MPI_THREAD_SINGLE;
  int failure_ = MPI_SUCCESS;
  std::vector<MPI_Request> requests_;
};

}  // namespace detail

/// The value for `SimulationOptions::communicator`, made of the ranks of `communicator`. Throws
/// `InvalidInput` if MPI is not running, or for MPI_COMM_NULL or an intercommunicator. If the
/// communicator's error handler returns, a failed call throws `std::runtime_error`. Collective.
[[nodiscard]] inline Communicator mpi_communicator(MPI_Comm communicator) {
  int flag = 0;
  detail::check_mpi(MPI_Initialized(&flag), "MPI_Initialized");
  if (flag == 0) detail::refuse_input({"MPI is not initialised: call MPI_Init_thread first"});
  detail::check_mpi(MPI_Finalized(&flag), "MPI_Finalized");
  if (flag != 0) detail::refuse_input({"MPI has been finalised: call MPI_Finalize last"});
  if (communicator == MPI_COMM_NULL) {
    detail::refuse_input(
        {"MPI_COMM_NULL has no ranks: make the simulation only on those that have a communicator"});
  }
  detail::check_mpi(MPI_Comm_test_inter(communicator, &flag), "MPI_Comm_test_inter");
  if (flag != 0) {
    detail::refuse_input(
        {"an intercommunicator cannot share a grid: join its groups with MPI_Intercomm_merge"});
  }
  return Communicator(std::make_shared<detail::MpiTransport>(communicator));
}

}  // namespace meniscus
