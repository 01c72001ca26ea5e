// The flags for fields, pictures and checkpoints.
#pragma once

#include "support/output.hpp"
#include "support/program.hpp"

namespace support {

/// With --resume, `program.parse()` takes each flag that was not given from the checkpoint.
void add_output_flags(Program& program, OutputFlags& output);

}  // namespace support
