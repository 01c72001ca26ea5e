// Which launcher started this process, by the variables that each one sets.
#pragma once

#include <array>
#include <cstdlib>
#include <optional>

namespace support {

struct Launch {
  long rank = 0;
  bool several = false;  ///< whether this process is known to be one of several
  bool for_mpi = true;   ///< srun also starts tasks that are meant to be independent
};

/// Nothing if the process runs alone. MENISCUS_MPI=0 or 1 overrules the launchers' variables.
inline std::optional<Launch> find_launch() {
  const auto number = [](const char* name) -> std::optional<long> {
    const char* const text = name == nullptr ? nullptr : std::getenv(name);
    if (text == nullptr || *text == '\0') return std::nullopt;
    return std::strtol(text, nullptr, 10);
  };
  struct Variables {
    const char* rank;
    const char* count;  // of all ranks, or of those on this machine
  };
  // An mpiexec inside a Slurm job inherits Slurm's variables, so these come first.
  constexpr std::array<Variables, 7> launchers{{
      {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
      {"PMI_RANK", "PMI_SIZE"},       // MPICH, Intel MPI, srun --mpi=pmi2
      {"PMI_ID", "MPI_LOCALNRANKS"},  // MPICH's mpiexec -pmi-port
      {"PMIX_RANK", nullptr},
      {"MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"},  // MVAPICH
      {"PALS_RANKID", "PALS_LOCAL_SIZE"},              // Cray's mpiexec
      {"ALPS_APP_PE", nullptr},                        // Cray's aprun
  }};
  const auto forced = number("MENISCUS_MPI");
  if (forced == 0) return std::nullopt;
  for (const Variables& variables : launchers) {
    if (const auto rank = number(variables.rank))
      return Launch{.rank = *rank, .several = *rank > 0 || number(variables.count) > 1};
  }
  // A batch script has a SLURM_PROCID too, but is not a step.
  if (number("SLURM_STEP_NUM_TASKS") > 1)
    return Launch{.rank = number("SLURM_PROCID").value_or(0), .several = true, .for_mpi = false};
  return forced ? std::optional(Launch{}) : std::nullopt;
}

}  // namespace support
