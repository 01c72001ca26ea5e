// The limits of a job, read from copies of the trees that Slurm and containers make.
#include <meniscus/engine/detail/setup/cgroup.hpp>
#include <meniscus/engine/detail/setup/limits.hpp>

#include "tests/io/fixtures.hpp"

#include <cmath>

using namespace fixtures;

namespace {

detail::CgroupLimits limits_of(const std::map<std::string, std::string>& files) {
  const Folder folder;
  for (const auto& [name, text] : files) {
    fs::create_directories((folder / name).parent_path());
    put(folder / name, text + "\n");
  }
  return detail::cgroup_limits((folder / ".").string());
}

}  // namespace

TEST_CASE("the lowest limit above a job's group holds, in cgroup version 2") {
  const auto limits =
      limits_of({{"proc/self/cgroup", "0::/slurm/job_7/step_0/task_0"},
                 {"proc/self/mountinfo",
                  "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                  "30 22 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate"},
                 {"sys/fs/cgroup/slurm/memory.max", "9000"},
                 {"sys/fs/cgroup/slurm/cpu.max", "250000 100000"},
                 {"sys/fs/cgroup/slurm/job_7/memory.max", "4000"},
                 {"sys/fs/cgroup/slurm/job_7/cpu.max", "200000 50000"},
                 {"sys/fs/cgroup/slurm/job_7/step_0/task_0/memory.max", "max"},
                 {"sys/fs/cgroup/slurm/job_7/step_0/task_0/cpu.max", "max 100000"},
                 {"sys/fs/cgroup/slurm/job_8/memory.max", "10"}});
  CHECK(limits.bytes == 4000);
  CHECK(limits.cores == 2.5);
}

TEST_CASE("each controller has its own tree in cgroup version 1") {
  const auto limits = limits_of(
      {{"proc/self/cgroup", "5:cpuset:/other\n4:memory:/slurm/job_7\n2:cpu,cpuacct:/batch\n0::/"},
       {"proc/self/mountinfo",
        "31 22 0:28 / /cgroup/memory rw - cgroup cgroup rw,memory\n"
        "32 22 0:29 / /cgroup/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct"},
       {"cgroup/memory/memory.limit_in_bytes", "9223372036854771712"},
       {"cgroup/memory/slurm/job_7/memory.limit_in_bytes", "5000"},
       {"cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1"},
       {"cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000"},
       {"cgroup/cpu,cpuacct/batch/cpu.cfs_quota_us", "300000"},
       {"cgroup/cpu,cpuacct/batch/cpu.cfs_period_us", "100000"}});
  CHECK(limits.bytes == 5000);
  CHECK(limits.cores == 3);
}

TEST_CASE("a container's mount starts at its own group") {
  const auto bytes_of = [](const std::string& group) {
    return limits_of({{"proc/self/cgroup", "4:memory:" + group},
                      {"proc/self/mountinfo", "31 22 0:28 /box/a /m ro - cgroup cgroup rw,memory"},
                      {"m/memory.limit_in_bytes", "7000"},
                      {"m/inner/memory.limit_in_bytes", "6000"}})
        .bytes;
  };
  CHECK(bytes_of("/box/a") == 7000);
  CHECK(bytes_of("/box/a/inner") == 6000);
  CHECK(std::isinf(bytes_of("/box/ab")));
  CHECK(std::isinf(limits_of({}).cores));
}

TEST_CASE("ranks share the cores of their masks, and the job's quota") {
  const double none = detail::CgroupLimits{}.cores;
  CHECK(detail::cores_for_rank(8, 1, none, 4) == 8);  // each is bound to its own cores
  CHECK(detail::cores_for_rank(8, 4, none, 4) == 2);
  CHECK(detail::cores_for_rank(64, 1, 2.5, 1) == 2);
  CHECK(detail::cores_for_rank(16, 1, 8, 4) == 2);
  CHECK(detail::cores_for_rank(64, 1, 0.5, 1) == 1);
}
