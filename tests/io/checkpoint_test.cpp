#include <meniscus/io/checkpoint.hpp>

#include "tests/io/fixtures.hpp"

#include <sys/resource.h>

#include <cmath>
#include <csignal>

using namespace fixtures;

namespace {

bool some_walls(Position node) { return (node[0] + 2 * node[1] + 3 * node[2]) % 5 == 0; }

Sample fresh(Sample sample) {
  sample.seed = 99;
  sample.steps = 0;
  return sample;
}

}  // namespace

// This comes before the damaged files, after which HDF5 1.10 complains as it closes.
TEST_CASE("checkpoints work after the program has closed HDF5") {
  const Folder folder;
  write_checkpoint(simulation_of({.steps = 4}), folder / "run.h5");
  REQUIRE(H5close() >= 0);
  CHECK(Checkpoint(folder / "run.h5").steps() == 4);
}

TEST_CASE("a checkpoint restores every bit, for each kind of storage") {
  const Folder folder;
  const Parameters notes{
      {"empty", ""}, {"σ/ü <&>", "line\nbreak"}, {"long", std::string(70000, 'x')}};
  for (Sample sample : std::vector<Sample>{
           {},
           {.channels = {9}, .solid = some_walls},
           {.channels = {3, 9}, .single_precision = true},
           {.size = {4, 3, 5}, .channels = {4}, .solid = some_walls},
           {.size = {3, 4, 2}, .channels = {19, 4}},
           {.size = {1, 2, 3}, .channels = {27}, .single_precision = true, .solid = some_walls}}) {
    sample.steps = 5'000'000'000;
    const Simulation saved = simulation_of(sample);
    write_checkpoint(saved, folder / "run.h5", notes);
    CHECK(folder.file_count() == 1);

    const Checkpoint checkpoint(folder / "run.h5");
    CHECK(checkpoint.size() == sample.size);
    CHECK(checkpoint.parameters() == sample.parameters);
    CHECK(checkpoint.notes() == notes);
    REQUIRE(checkpoint.geometry().has_value() == static_cast<bool>(sample.solid));
    if (sample.solid) sample.solid = *checkpoint.geometry();
    Simulation resumed = simulation_of(fresh(sample));
    REQUIRE(state_of(resumed) != state_of(saved));
    checkpoint.restore(resumed);
    CHECK(state_of(resumed) == state_of(saved));
    CHECK(resumed.steps() == 5'000'000'000);
  }
}

TEST_CASE("a checkpoint is the same file from any number of ranks") {
  const Folder folder;
  const Sample sample{.size = {4, 3, 7}, .channels = {19, 4}, .solid = some_walls};
  write_checkpoint(simulation_of(sample), folder / "one.h5");
  for (int ranks = 2; ranks <= 4; ++ranks) {
    on_ranks(ranks, [&](const Communicator& communicator) {
      Sample mine = sample;
      mine.communicator = communicator;
      write_checkpoint(simulation_of(mine), folder / "many.h5");
    });
    CHECK(contents(folder / "many.h5") == contents(folder / "one.h5"));
  }
}

TEST_CASE("any damage is refused or harmless, and a refusal leaves the simulation as it was") {
  const Folder folder;
  const Sample sample{.size = {5, 3, 1}, .channels = {9}, .solid = some_walls, .steps = 12};
  write_checkpoint(simulation_of(sample), folder / "good.h5", {{"mass", "1.5"}});
  const std::string good = contents(folder / "good.h5");
  const auto saved_state = state_of(simulation_of(sample));
  const auto fresh_state = state_of(simulation_of(fresh(sample)));

  const auto is_refused = [&](const std::string& bytes) {
    put(folder / "bad.h5", bytes);
    Simulation simulation = simulation_of(fresh(sample));
    const std::string message = refusal([&] {
      const Checkpoint checkpoint(folder / "bad.h5");
      checkpoint.restore(simulation);
      CHECK(checkpoint.notes() == Parameters{{"mass", "1.5"}});
    });
    CHECK(state_of(simulation) == (message.empty() ? saved_state : fresh_state));
    CHECK(simulation.steps() == (message.empty() ? 12 : 0));
    return has(message, "bad.h5");
  };
  std::size_t refused = 0;
  for (std::size_t at = 0; at < good.size(); at += 7) {
    std::string bytes = good;
    bytes[at] = static_cast<char>(bytes[at] ^ (1 << (at % 8)));
    refused += is_refused(bytes) ? 1U : 0U;
  }
  CHECK(refused > saved_state.size() * sizeof(double) / 7);  // the rest is padding
  for (std::size_t length = 0; length < good.size(); length += 97) {
    CHECK(is_refused(good.substr(0, length)));
    // What a power cut can leave: the right length, and zeros at the end.
    CHECK(is_refused(good.substr(0, length) + std::string(good.size() - length, '\0')));
  }
  CHECK(H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE) == 0);
}

TEST_CASE("a simulation at odds with the checkpoint is refused, naming both values") {
  const Folder folder;
  write_checkpoint(simulation_of({.solid = some_walls}), folder / "run.h5");
  const auto message = [&](const Sample& sample, const RestoreOptions& options = {}) {
    Simulation simulation = simulation_of(sample);
    return refusal<InvalidInput>(
        [&] { Checkpoint(folder / "run.h5").restore(simulation, options); });
  };
  Sample other{.solid = some_walls};
  other.parameters["g"] = "-3.7";
  other.parameters["gravity"] = "1e-06,0,0";
  CHECK(has(message(other),
            "g = -3.6 and no gravity, but this run has g = -3.7 and gravity = 1e-06,0,0"));
  CHECK(message(other, {.may_differ = {"g", "gravity"}}).empty());
  CHECK(has(message({.size = {5, 7, 1}, .solid = some_walls}), "7x5, but this run has 5x7"));
  CHECK(has(message({.channels = {3, 3}, .solid = some_walls}), "components"));
  CHECK(has(message({}), "node (0, 0) is solid"));
  const auto one_more = [](Position node) { return some_walls(node) || node == Position{6, 4, 0}; };
  CHECK(has(message({.solid = one_more}), "node (6, 4) is fluid"));
}

TEST_CASE("a policy's own g hides no change of the model's, and older files still open") {
  const Folder folder;
  const auto with = [](const Parameters& parameters) {
    return simulation_of({.parameters = parameters});
  };
  Simulation weak = with({{"g", "-2"}, {"psi.g", "-1"}});
  write_checkpoint(with({{"g", "-3"}, {"psi.g", "-1"}}), folder / "new.h5");
  CHECK(has(refusal<InvalidInput>([&] { Checkpoint(folder / "new.h5").restore(weak); }), "g = -3"));
  write_checkpoint(with({{"g", "-1"}}), folder / "old.h5");
  CHECK_NOTHROW(Checkpoint(folder / "old.h5").restore(weak));
}

TEST_CASE("populations and moments convert to each other, keeping mass and momentum") {
  const Folder folder;
  const Simulation saved = simulation_of({.size = {1, 1, 1}, .channels = {9}});
  write_checkpoint(saved, folder / "populations.h5");
  Simulation moments = simulation_of({.size = {1, 1, 1}});
  Checkpoint(folder / "populations.h5").restore(moments);
  const auto expect_moments_of = [&](const std::vector<double>& f) {
    const std::vector<double> m = state_of(moments);
    CHECK(std::abs(m[0] - std::accumulate(f.begin(), f.end(), 0.0)) < 1e-14);
    CHECK(std::abs(m[1] - (f[2] + f[5] + f[8] - f[0] - f[3] - f[6])) < 1e-14);
    CHECK(std::abs(m[2] - (f[6] + f[7] + f[8] - f[0] - f[1] - f[2])) < 1e-14);
  };
  expect_moments_of(state_of(saved));

  write_checkpoint(moments, folder / "moments.h5");
  Simulation populations = simulation_of({.size = {1, 1, 1}, .channels = {9}, .seed = 7});
  Checkpoint(folder / "moments.h5").restore(populations);
  expect_moments_of(state_of(populations));
}

TEST_CASE("wherever the disk fills, the previous checkpoint is whole and the next one works") {
  const Folder folder;
  const Sample sample{.size = {40, 30, 1}, .channels = {9}};
  write_checkpoint(simulation_of(sample), folder / "run.h5");
  const std::string before = contents(folder / "run.h5");

  rlimit usual{};
  REQUIRE(getrlimit(RLIMIT_FSIZE, &usual) == 0);
  const auto usual_handler = std::signal(SIGXFSZ, SIG_IGN);
  for (const rlim_t room : {0UL, 50UL, 1000UL, before.size() / 2, before.size() - 1}) {
    const rlimit limit{room, usual.rlim_max};
    setrlimit(RLIMIT_FSIZE, &limit);
    const std::string message =
        refusal([&] { write_checkpoint(simulation_of(fresh(sample)), folder / "run.h5"); });
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(has(message, "File too large"));
    CHECK(contents(folder / "run.h5") == before);
    CHECK(folder.file_count() == 1);
  }
  std::signal(SIGXFSZ, usual_handler);
  write_checkpoint(simulation_of(fresh(sample)), folder / "run.h5");
  CHECK(contents(folder / "run.h5") != before);
}

TEST_CASE("an open checkpoint can be replaced, and still gives what it held") {
  const Folder folder;
  write_checkpoint(simulation_of({.steps = 1}), folder / "run.h5");
  const Checkpoint first(folder / "run.h5");
  write_checkpoint(simulation_of({.steps = 2, .seed = 2}), folder / "run.h5");
  CHECK(Checkpoint(folder / "run.h5").steps() == 2);
  Simulation simulation = simulation_of({.seed = 3});
  first.restore(simulation);
  CHECK(state_of(simulation) == state_of(simulation_of({})));
}

TEST_CASE("a note that the format cannot hold is refused before the file is touched") {
  const Folder folder;
  for (const Parameters& notes : {Parameters{{"", "x"}}, Parameters{{"a", {'b', '\0', 'c'}}}}) {
    CHECK_THROWS_AS(write_checkpoint(simulation_of({}), folder / "run.h5", notes), InvalidInput);
  }
  CHECK(folder.file_count() == 0);
}

TEST_CASE("the program may have a checkpoint open in HDF5 too, before or after") {
  const Folder folder;
  const fs::path path = folder / "run.h5";
  write_checkpoint(simulation_of({.steps = 4}), path);
  for (const unsigned access : {H5F_ACC_RDONLY, H5F_ACC_RDWR}) {
    const Checkpoint earlier(path);
    const detail::hdf5::Handle own(H5Fopen(path.c_str(), access, H5P_DEFAULT));
    Simulation simulation = simulation_of({.seed = 3});
    Checkpoint(path).restore(simulation);
    CHECK(state_of(simulation) == state_of(simulation_of({})));
  }
}
