// A simulation whose state is a plain array, and ranks that are threads. With them the files are
// tested apart from the kernels and MPI, which tests/cli adds.
#pragma once

#include <meniscus/detail/layers.hpp>
#include <meniscus/engine/detail/parallel/collectively.hpp>
#include <meniscus/engine/simulation.hpp>

#include "tests/engine/stand_in.hpp"

#include <doctest/doctest.h>

#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <cstdlib>
#include <deque>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <random>
#include <sstream>
#include <string>
#include <thread>
#include <tuple>
#include <vector>

namespace fixtures {

using namespace meniscus;
namespace fs = std::filesystem;

/// A temporary folder.
class Folder {
 public:
  Folder() {
    std::string name = (fs::temp_directory_path() / "meniscus-XXXXXX").string();
    REQUIRE(::mkdtemp(name.data()) != nullptr);
    path_ = name;
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() { fs::remove_all(path_); }

  fs::path operator/(const std::string& name) const { return path_ / name; }
  [[nodiscard]] auto file_count() const {
    return std::distance(fs::directory_iterator(path_), fs::directory_iterator());
  }

 private:
  fs::path path_;
};

inline std::string contents(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline void put(const fs::path& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

inline bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

/// The message of the `Error` that `work` throws, or nothing if it does not.
template <class Error = FileError>
std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

struct Sample {
  Position size{7, 5, 1};
  std::vector<int> channels{3};
  bool single_precision = false;
  std::function<bool(Position)> solid{};
  Parameters parameters{{"g", "-3.6"}, {"weights", "1:0=1/3,1:1=1/12"}};
  std::int64_t steps = 0;
  unsigned seed = 1;  ///< of the state, which is the same for any number of ranks
  /// Replaces the density, which is otherwise the first channel. The next two are the velocity.
  std::function<double(Position)> density{};
  Communicator communicator{};
};

class ArrayEngine : public test::StandInEngine {
 public:
  explicit ArrayEngine(const Sample& sample)
      : StandInEngine(sample.size, sample.communicator), sample_(sample) {
    grid.channels = sample.channels;
    grid.single_precision = sample.single_precision;
    grid.has_walls = static_cast<bool>(sample.solid);
    grid.parameters = sample.parameters;
    // The kept checkpoints hold these numbers, drawn a layer at a time as [channel][y][x].
    std::mt19937 random(sample.seed);
    const detail::Layers layers{sample.size, grid.dimension};
    const auto channels = std::accumulate(sample.channels.begin(), sample.channels.end(), 0UL);
    for (int layer = 0; layer < layers.count(); ++layer) {
      for (std::size_t i = 0; i < channels * layers.nodes_in_one(); ++i) {
        double value = 0.5 + static_cast<double>(random()) / 0x1p32;
        if (sample.single_precision) value = static_cast<float>(value);
        const Position node = layers.node_at(layer, i % layers.nodes_in_one());
        rows_[{0, node[1], node[2]}].push_back(value);
      }
    }
  }

  [[nodiscard]] std::int64_t steps() const override { return sample_.steps; }
  [[nodiscard]] bool is_solid(Position node) const override {
    return sample_.solid && sample_.solid(node);
  }
  void initialise(const std::function<InitialState(Position)>&) override { sample_.steps = 0; }
  void step(std::int64_t count) override { sample_.steps += count; }

  void read_state(const StateReader& read) override {
    for_rows(grid.own, [&](Position first) { read(first, rows_.at(first)); });
  }

  void write_state(std::int64_t steps, const StateWriter& write) override {
    sample_.steps = steps;
    detail::collectively(grid.communicator, [&] {
      for_rows(grid.own, [&](Position first) { write(first, rows_.at(first)); });
    });
  }

 private:
  [[nodiscard]] Node node_at(Position position) const override {
    const auto channel = [&](int index) {
      const int at = index * grid.size[0] + position[0];
      return rows_.at({0, position[1], position[2]})[static_cast<std::size_t>(at)];
    };
    return {.position = position,
            .solid = is_solid(position),
            .density = sample_.density ? sample_.density(position) : channel(0),
            .velocity = {channel(1), channel(2), 0}};
  }

  Sample sample_;
  std::map<Position, std::vector<double>> rows_;
};

inline Simulation simulation_of(const Sample& sample) {
  return Simulation(std::make_unique<ArrayEngine>(sample));
}

/// This rank's rows, one after another.
inline std::vector<double> state_of(const Simulation& simulation) {
  std::vector<double> state;
  detail::engine_of(simulation).read_state([&](Position, std::span<const double> values) {
    state.insert(state.end(), values.begin(), values.end());
  });
  return state;
}

class ThreadTransport : public detail::Transport {
 public:
  struct Post {
    std::mutex mutex{};
    std::condition_variable arrived{};
    /// By sender, receiver, and whether the message is part of a gather.
    std::map<std::tuple<int, int, bool>, std::deque<std::vector<std::byte>>> boxes{};
  };

  ThreadTransport(Post& post, int rank, int size) : post_(&post), rank_(rank), size_(size) {}

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }
  [[nodiscard]] int neighbours_on_machine() const override { return size_; }

  std::vector<std::byte> all_gather(std::span<const std::byte> mine) override {
    for (int to = 0; to < size_; ++to) deliver(to, true, mine);
    std::vector<std::byte> all;
    for (int from = 0; from < size_; ++from) {
      std::ranges::copy(collect(from, true), std::back_inserter(all));
    }
    return all;
  }
  void send(int to, std::span<const std::byte> bytes) override { deliver(to, false, bytes); }
  void receive(int from, std::span<std::byte> bytes) override {
    const std::vector<std::byte> message = collect(from, false);
    REQUIRE(message.size() == bytes.size());
    std::ranges::copy(message, bytes.begin());
  }

  void begin_send(int, std::span<const std::byte>) override { FAIL("files need no halos"); }
  void begin_receive(int, std::span<std::byte>) override { FAIL("files need no halos"); }
  void advance_exchange() override {}
  void end_exchange() override {}

 private:
  void deliver(int to, bool gather, std::span<const std::byte> bytes) {
    const std::scoped_lock lock(post_->mutex);
    post_->boxes[{rank_, to, gather}].emplace_back(bytes.begin(), bytes.end());
    post_->arrived.notify_all();
  }

  std::vector<std::byte> collect(int from, bool gather) {
    std::unique_lock lock(post_->mutex);
    auto& box = post_->boxes[{from, rank_, gather}];
    post_->arrived.wait(lock, [&] { return !box.empty(); });
    std::vector<std::byte> message = std::move(box.front());
    box.pop_front();
    return message;
  }

  Post* post_;
  int rank_, size_;
};

inline void on_ranks(int count, const std::function<void(const Communicator&)>& work) {
  ThreadTransport::Post post;
  std::vector<std::thread> threads;
  threads.reserve(static_cast<std::size_t>(count));
  for (int rank = 0; rank < count; ++rank) {
    threads.emplace_back(
        [&, rank] { work(Communicator(std::make_shared<ThreadTransport>(post, rank, count))); });
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace fixtures
