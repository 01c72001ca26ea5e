#include "support/program/ranks.hpp"

#include "support/program/launcher.hpp"

#include <meniscus/errors.hpp>

#include <unistd.h>

#include <cstdlib>
#include <iostream>

#ifndef MENISCUS_NO_MPI
#include <meniscus/engine/mpi.hpp>

#include <mpi.h>

#include <chrono>
#include <limits>
#include <stdexcept>
#include <thread>
#endif

namespace support {
namespace {

/// A network disk may report a failed write only when the file is closed.
bool output_has_arrived() {
  const int duplicate = ::dup(STDOUT_FILENO);
  return duplicate < 0 || ::close(duplicate) == 0;
}

int print(int status, const std::string& output, const std::string& error) {
  std::cerr << error;
  if (std::cout << output << std::flush && output_has_arrived()) return status;
  std::cerr << "cannot write the results to standard output\n";
  return EXIT_FAILURE;
}

#ifndef MENISCUS_NO_MPI

/// For the last word only, so that it cannot be mistaken for a message of the simulation.
MPI_Comm& closing_channel() {
  static MPI_Comm channel = MPI_COMM_NULL;
  return channel;
}

int finish_together(int status, const std::string& error,
                    const std::function<std::string()>& output) {
  using namespace std::chrono_literals;
  constexpr int nobody = std::numeric_limits<int>::max();
  int rank = 0;
  MPI_Comm_rank(closing_channel(), &rank);
  int first_failed = error.empty() ? nobody : rank;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, &first_failed, 1, MPI_INT, MPI_MIN, closing_channel(), &request);
  // The others may be waiting for a failed rank elsewhere. Lower ranks give up first, so that the
  // message is printed once.
  const auto deadline = std::chrono::steady_clock::now() + 10s - 7000ms / (rank + 1);
  for (int arrived = 0; arrived == 0; std::this_thread::sleep_for(1ms)) {
    if (!error.empty() && std::chrono::steady_clock::now() > deadline) {
      MPI_Abort(MPI_COMM_WORLD, print(status, "", error));
    }
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
  }
  const int speaker = first_failed == nobody ? 0 : first_failed;
  const std::string text = first_failed == nobody ? output() : "";
  if (rank == speaker) status = print(status, text, error);
  MPI_Bcast(&status, 1, MPI_INT, speaker, closing_channel());
  MPI_Comm_free(&closing_channel());
  MPI_Finalize();
  return status;
}

#endif

}  // namespace

meniscus::Communicator Ranks::start() {
  const auto launch = find_launch();
  if (!launch) return {};
  meniscus::Communicator world;
#ifndef MENISCUS_NO_MPI
  int provided = 0;
  if (const int code = MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
      code != MPI_SUCCESS) {
    throw std::runtime_error("MPI_Init_thread failed with the code " + std::to_string(code));
  }
  // The calls that follow need no check, as this handler ends the job if one fails.
  MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_ARE_FATAL);
  MPI_Comm_dup(MPI_COMM_WORLD, &closing_channel());
  uses_mpi_ = true;
  world = meniscus::mpi_communicator(MPI_COMM_WORLD);
  if (world.size() > 1 || !launch->several) return world;
  const std::string problem =
      "several processes were started, but MPI has not joined them, so each runs alone: use "
      "the launcher of the MPI that this program was built with (for srun, see its --mpi), or set "
      "MENISCUS_MPI=0 if they are meant to be separate runs";
#else
  uses_mpi_ = launch->for_mpi;
  const std::string problem =
      "this program was built without MPI: start it without mpirun, or install MPI and rebuild";
#endif
  if (launch->for_mpi) throw meniscus::InvalidInput(problem);
  note_ = problem;
  return world;
}

int Ranks::finish(int status, const std::string& error,
                  const std::function<std::string()>& output) const {
  if (!uses_mpi_) return print(status, error.empty() ? output() : "", error);
#ifndef MENISCUS_NO_MPI
  return finish_together(status, error, output);
#else
  return find_launch().value().rank == 0 ? print(status, "", error) : status;
#endif
}

}  // namespace support
