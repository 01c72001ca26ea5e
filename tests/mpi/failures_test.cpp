// What MPI refuses or fails to do becomes an exception. The two functions in front stand in for
// MPI's own, by its profiling interface.
#include <meniscus/engine.hpp>
#include <meniscus/engine/mpi.hpp>
#include <meniscus/stencil/catalogue.hpp>

#include <doctest/doctest.h>

#include <stdexcept>

namespace {

bool waiting_fails = false;
bool single_threaded = false;

/// Sets a switch for as long as it lives.
class Pretence {
 public:
  Pretence(bool& pretended, bool value) : pretended_(&pretended) { pretended = value; }
  Pretence(const Pretence&) = delete;
  Pretence& operator=(const Pretence&) = delete;
  ~Pretence() { *pretended_ = false; }

 private:
  bool* pretended_;
};

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own names
extern "C" int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  const int code = PMPI_Waitall(count, requests, statuses);
  return waiting_fails ? MPI_ERR_TRUNCATE : code;
}

extern "C" int MPI_Query_thread(int* provided) {
  const int code = PMPI_Query_thread(provided);
  if (single_threaded) *provided = MPI_THREAD_SINGLE;
  return code;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

namespace {

using namespace meniscus;
using doctest::Contains;

Simulation shared_run(int threads) {
  return make_simulation<D2Q9>(
      Fluid<d2::E8_P4F6>{.g = -2.2},
      {.size = {256, 256}, .threads = threads, .communicator = mpi_communicator(MPI_COMM_WORLD)});
}

TEST_CASE("a communicator without ranks is refused") {
  CHECK_THROWS_WITH_AS((void)mpi_communicator(MPI_COMM_NULL), Contains("MPI_COMM_NULL"),
                       InvalidInput);
}

TEST_CASE("a call that returns an error throws") {
  detail::OwnedMpiComm lenient;
  MPI_Comm_dup(MPI_COMM_WORLD, &lenient.handle);
  MPI_Comm_set_errhandler(lenient.handle, MPI_ERRORS_RETURN);
  const Communicator ranks = mpi_communicator(lenient.handle);
  CHECK_THROWS_WITH_AS(ranks.transport()->send(ranks.size(), {}), Contains("MPI_Send failed"),
                       std::runtime_error);
}

TEST_CASE("a halo exchange that fails on one rank throws on all") {
  Simulation sim = shared_run(2);
  if (sim.communicator().size() == 1) return;
  sim.initialise([](Position) { return 1.0; });
  const Pretence failure(waiting_fails, sim.communicator().rank() == 1);
  CHECK_THROWS_WITH_AS(sim.step(3), Contains("halo exchange of rank 1 failed"), std::runtime_error);
}

#ifdef _OPENMP
TEST_CASE("no rank has threads if one is under MPI_THREAD_SINGLE") {
  const Pretence single(single_threaded, mpi_communicator(MPI_COMM_WORLD).rank() == 0);
  CHECK_THROWS_WITH_AS((void)shared_run(2), Contains("MPI_THREAD_FUNNELED"), InvalidInput);
  CHECK(shared_run(0).threads() == 1);
}
#endif

}  // namespace
