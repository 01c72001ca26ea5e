// Shares a simulation among MPI ranks. The program initialises MPI itself, with at least
// MPI_THREAD_FUNNELED, and calls the simulation from the thread that did so.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/errors.hpp>

#include <mpi.h>

#include <array>
#include <cstddef>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace meniscus {

namespace detail {

class MpiTransport final : public Transport {
 public:
  explicit MpiTransport(MPI_Comm communicator) {
    MPI_Comm_dup(communicator, &communicator_);  // so that no message meets one of the program's
    MPI_Comm_rank(communicator_, &rank_);
    MPI_Comm_size(communicator_, &size_);
    MPI_Comm machine{};
    MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &on_machine_);
    MPI_Comm_free(&machine);
  }
  MpiTransport(const MpiTransport&) = delete;
  MpiTransport& operator=(const MpiTransport&) = delete;
  ~MpiTransport() override {
    int finalised = 0;
    MPI_Finalized(&finalised);
    if (finalised == 0) MPI_Comm_free(&communicator_);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int neighbours_on_machine() const override { return on_machine_; }

  std::vector<std::byte> all_gather(std::span<const std::byte> mine) override {
    const int count = count_of(mine.size());
    std::vector<int> counts(static_cast<std::size_t>(size_));
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, communicator_);
    std::vector<int> starts;
    std::size_t total = 0;
    for (const int part : counts) {
      starts.push_back(count_of(total));
      total += static_cast<std::size_t>(part);
    }
    std::vector<std::byte> all(total);
    if (total > 0) {
      MPI_Allgatherv(mine.data(), count, MPI_BYTE, all.data(), counts.data(), starts.data(),
                     MPI_BYTE, communicator_);
    }
    return all;
  }

  void send(int to, std::span<const std::byte> bytes) override {
    MPI_Send(bytes.data(), count_of(bytes.size()), MPI_BYTE, to, direct, communicator_);
  }
  void receive(int from, std::span<std::byte> bytes) override {
    MPI_Recv(bytes.data(), count_of(bytes.size()), MPI_BYTE, from, direct, communicator_,
             MPI_STATUS_IGNORE);
  }

  void begin_exchange(const HaloMessages& messages) override {
    const int lower = (rank_ + size_ - 1) % size_;
    const int upper = (rank_ + 1) % size_;
    const int count = count_of(messages.to_below.size());
    MPI_Irecv(messages.from_below.data(), count, MPI_BYTE, lower, upwards, communicator_,
              requests_.data());
    MPI_Irecv(messages.from_above.data(), count, MPI_BYTE, upper, downwards, communicator_,
              &requests_[1]);
    MPI_Isend(messages.to_below.data(), count, MPI_BYTE, lower, downwards, communicator_,
              &requests_[2]);
    MPI_Isend(messages.to_above.data(), count, MPI_BYTE, upper, upwards, communicator_,
              &requests_[3]);
    arrived_ = 0;
  }
  void advance_exchange() override {
    if (arrived_ == 0) MPI_Testall(4, requests_.data(), &arrived_, MPI_STATUSES_IGNORE);
  }
  void end_exchange() override { MPI_Waitall(4, requests_.data(), MPI_STATUSES_IGNORE); }

 private:
  static constexpr int direct = 0;
  static constexpr int upwards = 1;
  static constexpr int downwards = 2;

  static int count_of(std::size_t bytes) {
    if (bytes <= std::size_t{std::numeric_limits<int>::max()}) return static_cast<int>(bytes);
    refuse_input({"a message of ", bytes,
                  " bytes is beyond MPI's limit of 2 GiB: make the last axis the grid's longest"});
  }

  MPI_Comm communicator_{};
  int rank_ = 0;
  int size_ = 1;
  int on_machine_ = 1;
  int arrived_ = 0;
  std::array<MPI_Request, 4> requests_{};
};

}  // namespace detail

/// The value for `SimulationOptions::communicator`. Collective.
[[nodiscard]] inline Communicator mpi_communicator(MPI_Comm communicator) {
  int initialised = 0;
  MPI_Initialized(&initialised);
  if (initialised == 0)
    detail::refuse_input({"MPI is not initialised: call MPI_Init_thread first"});
  return Communicator(std::make_shared<detail::MpiTransport>(communicator));
}

}  // namespace meniscus
