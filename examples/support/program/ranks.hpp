// Starts and ends MPI, but only in a program that an MPI launcher started.
#pragma once

#include <meniscus/engine/communicator.hpp>

#include <string>

namespace support {

class Ranks {
 public:
  meniscus::Communicator start();

  /// Prints rank 0's `output` if no rank has an `error`, and otherwise the error of the lowest such
  /// rank. Returns the exit status. A rank that fails alone ends those that are waiting for it.
  [[nodiscard]] int finish(int status, const std::string& output, const std::string& error) const;

 private:
  bool uses_mpi_ = false;
};

}  // namespace support
