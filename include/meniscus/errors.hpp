// The exceptions that the library throws. It never prints, aborts or exits.
#pragma once

#include <meniscus/parameters.hpp>

#include <initializer_list>
#include <stdexcept>

namespace meniscus {

/// A value that cannot be used. The message names the value and the remedy.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// A run that left the physical range. The message has the step, the place and the likely cause.
class Diverged : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file that cannot be read or written. The message names the file and the reason.
class FileError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

[[noreturn, gnu::cold, gnu::noinline]] inline void refuse_input(
    std::initializer_list<TextPiece> message) {
  throw InvalidInput(concatenate(message));
}

}  // namespace detail
}  // namespace meniscus
