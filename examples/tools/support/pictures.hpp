// The maps that the examples draw: the density (of each component, in a mixture) and |u|/c_s.
#pragma once

#include <meniscus/engine/simulation.hpp>

#include <filesystem>
#include <string>
#include <vector>

namespace support {

/// Throws InvalidInput if the program was built without libpng.
void require_pictures();

/// Writes density.png and mach.png, and returns their names; without libpng, nothing. Collective.
std::vector<std::string> write_pictures(const meniscus::Simulation& simulation,
                                        const std::filesystem::path& folder);

/// The same, as density_STEP.png and mach_STEP.png.
void write_picture_frames(const meniscus::Simulation& simulation,
                          const std::filesystem::path& folder);

}  // namespace support
