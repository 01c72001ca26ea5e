// Turns an error on one rank into the same error on all, so that none is left waiting.
#pragma once

#include <meniscus/detail/function.hpp>
#include <meniscus/detail/list.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/errors.hpp>

#include <exception>
#include <stdexcept>
#include <string>

namespace meniscus::detail {

inline const char* kind_of(const std::exception& error) {
  if (dynamic_cast<const InvalidInput*>(&error) != nullptr) return "i";
  if (dynamic_cast<const Diverged*>(&error) != nullptr) return "d";
  return dynamic_cast<const FileError*>(&error) != nullptr ? "f" : "e";
}

/// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error
/// of the lowest such rank. Collective.
[[gnu::noinline]] inline void collectively(const Communicator& communicator,
                                           const Function<void()>& work) {
  if (communicator.size() == 1) {
    work();
    return;
  }
  std::string report;  // a letter for the kind, and the message
  try {
    work();
  } catch (const std::exception& error) {
    report = concatenate({kind_of(error), error.what()});
  } catch (...) {
    report = concatenate({"e",
                          "a function of the program threw something that is not a "
                          "std::exception, on rank ",
                          communicator.rank()});
  }
  const List<char> reports =
      gather(communicator, report.c_str(), report.empty() ? 0 : report.size() + 1);
  if (reports.empty()) return;
  const char* const message = &reports[1];
  if (reports[0] == 'i') throw InvalidInput(message);
  if (reports[0] == 'd') throw Diverged(message);
  if (reports[0] == 'f') throw FileError(message);
  throw std::runtime_error(message);
}

}  // namespace meniscus::detail
