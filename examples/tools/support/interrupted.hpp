// The exception that ends an example after a signal.
#pragma once

#include <stdexcept>
#include <string>

namespace support {

/// A run that SIGINT or SIGTERM stopped. The message says how to continue it.
class Interrupted : public std::runtime_error {
 public:
  Interrupted(const std::string& message, int signal)
      : std::runtime_error(message), signal_(signal) {}

  /// The exit status that shells report for this signal.
  [[nodiscard]] int status() const { return 128 + signal_; }

 private:
  int signal_;
};

}  // namespace support
