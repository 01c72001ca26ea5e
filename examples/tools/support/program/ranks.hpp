// Starts and ends MPI, but only in a program that an MPI launcher started.
#pragma once

#include <meniscus/engine/communicator.hpp>

#include <functional>
#include <string>

namespace support {

class Ranks {
 public:
  /// Refuses a launcher whose processes MPI does not join.
  meniscus::Communicator start();
  /// What the user should know of the launch, or nothing.
  [[nodiscard]] const std::string& note() const { return note_; }

  /// If no rank has an `error`, all call `output` and rank 0 prints its text. Otherwise prints the
  /// error of the lowest such rank. Returns the exit status. A rank that fails alone ends those
  /// that are waiting for it.
  [[nodiscard]] int finish(int status, const std::string& error,
                           const std::function<std::string()>& output) const;

 private:
  bool uses_mpi_ = false;
  std::string note_;
};

}  // namespace support
