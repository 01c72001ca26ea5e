// Turns an error on one rank into the same error on all, so that none is left waiting.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/errors.hpp>

#include <exception>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace meniscus::detail {

/// Runs `work`, which must not communicate. If it throws on any rank, every rank throws the error
/// of the lowest such rank. Collective.
[[gnu::noinline]] inline void collectively(const Communicator& communicator,
                                           const std::function<void()>& work) {
  if (communicator.size() == 1) {
    work();
    return;
  }
  std::vector<char> report;  // a letter for the kind, the message, and a zero
  const auto record = [&](char kind, std::string_view message) {
    report.push_back(kind);
    report.insert(report.end(), message.begin(), message.end());
    report.push_back('\0');
  };
  try {
    work();
  } catch (const InvalidInput& error) {
    record('i', error.what());
  } catch (const Diverged& error) {
    record('d', error.what());
  } catch (const FileError& error) {
    record('f', error.what());
  } catch (const std::exception& error) {
    record('e', error.what());
  }
  const std::vector<char> reports = communicator.all_gather(report);
  if (reports.empty()) return;
  const std::string message(&reports[1]);
  if (reports[0] == 'i') throw InvalidInput(message);
  if (reports[0] == 'd') throw Diverged(message);
  if (reports[0] == 'f') throw FileError(message);
  throw std::runtime_error(message);
}

}  // namespace meniscus::detail
