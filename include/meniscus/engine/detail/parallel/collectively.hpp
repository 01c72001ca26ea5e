// Turns an error on one rank into the same error on all, so that none is left waiting.
#pragma once

#include <meniscus/detail/compiler.hpp>
#include <meniscus/detail/exact_sum.hpp>
#include <meniscus/engine/communicator.hpp>
#include <meniscus/errors.hpp>

#include <algorithm>
#include <exception>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace meniscus::detail {

inline const char* kind_of(const std::exception& error) {
  if (dynamic_cast<const InvalidInput*>(&error) != nullptr) return "i";
  if (dynamic_cast<const Diverged*>(&error) != nullptr) return "d";
  return dynamic_cast<const FileError*>(&error) != nullptr ? "f" : "e";
}

/// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error
/// of the lowest such rank. Collective.
MENISCUS_NOINLINE inline void collectively(const Communicator& communicator,
                                           const std::function<void()>& work) {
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
  if (!report.empty()) report.push_back('\0');
  const std::vector<std::byte> reports =
      communicator.transport()->all_gather(std::as_bytes(std::span(report)));
  if (reports.empty()) return;
  const char* const message = reinterpret_cast<const char*>(&reports[1]);
  const auto kind = static_cast<char>(reports[0]);
  if (kind == 'i') throw InvalidInput(message);
  if (kind == 'd') throw Diverged(message);
  if (kind == 'f') throw FileError(message);
  throw std::runtime_error(message);
}

/// The total of each of `sums` over all ranks. Collective.
inline std::vector<double> sum_over_ranks(const Communicator& communicator,
                                          std::span<const ExactSum> sums) {
  constexpr std::size_t at_once = 64;  // so that many sums on many ranks need little memory
  std::vector<double> totals;
  for (std::size_t first = 0; first < sums.size(); first += at_once) {
    const auto part = sums.subspan(first, std::min(at_once, sums.size() - first));
    std::vector<ExactSum> all = communicator.all_gather(std::vector(part.begin(), part.end()));
    for (std::size_t i = part.size(); i < all.size(); ++i) all[i % part.size()].add(all[i]);
    for (std::size_t i = 0; i < part.size(); ++i) totals.push_back(all[i].value());
  }
  return totals;
}

}  // namespace meniscus::detail
