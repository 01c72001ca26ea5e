// Streams the data of every rank through rank 0, which alone writes files.
#pragma once

#include <meniscus/engine/communicator.hpp>
#include <meniscus/engine/detail/collectively.hpp>

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <vector>

namespace meniscus::detail {

/// Runs `work` on rank 0; if it throws, every rank does. Collective.
template <std::invocable Work>
void on_first_rank(const Communicator& communicator, const Work& work) {
  collectively(communicator, [&] {
    if (communicator.rank() == 0) work();
  });
}

template <class T>
using BlockSink = std::function<void(std::span<const T>)>;

/// Every rank calls `produce(emit)`, and rank 0 calls `consume` on each emitted block, in rank
/// order. Rank 0 asks for one block at a time, so that it never holds more. `produce` may
/// communicate only before it first emits. An error on any rank is thrown on all. Collective.
template <class T>
void funnel(const Communicator& communicator,
            const std::function<void(const BlockSink<T>&)>& produce, const BlockSink<T>& consume) {
  std::exception_ptr failure;
  const auto attempt = [&](const auto& work) {
    try {
      if (!failure) work();
    } catch (...) {
      failure = std::current_exception();
    }
  };
  Transport* const transport = communicator.transport();
  std::byte request{};
  std::uint64_t count = 0;  // of the next block; zero ends a rank's stream

  if (communicator.rank() == 0) {
    attempt([&] { produce(consume); });
    std::vector<T> block;
    for (int rank = 1; rank < communicator.size(); ++rank) {
      while (true) {
        transport->send(rank, {&request, 1});
        transport->receive(rank, std::as_writable_bytes(std::span(&count, 1)));
        if (count == 0) break;
        block.resize(count);
        transport->receive(rank, std::as_writable_bytes(std::span(block)));
        attempt([&] { consume(block); });
      }
    }
  } else {
    const auto announce = [&](std::size_t size) {
      transport->receive(0, {&request, 1});
      count = size;
      transport->send(0, std::as_bytes(std::span(&count, 1)));
    };
    attempt([&] {
      produce([&](std::span<const T> block) {
        if (block.empty()) return;
        announce(block.size());
        transport->send(0, std::as_bytes(block));
      });
    });
    announce(0);
  }
  collectively(communicator, [&] {
    if (failure) std::rethrow_exception(failure);
  });
}

}  // namespace meniscus::detail
