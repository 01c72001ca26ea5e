#include "support/pictures.hpp"

#include <meniscus/errors.hpp>

#ifndef MENISCUS_NO_PNG
#include <meniscus/io/picture.hpp>
#endif

#include <algorithm>
#include <utility>

namespace support {

using meniscus::Simulation;

#ifndef MENISCUS_NO_PNG

namespace {

using meniscus::PictureField;

std::vector<std::pair<std::string, PictureField>> maps_of(const Simulation& simulation) {
  if (simulation.components() == 1) {
    return {{"density.png", PictureField::density}, {"mach.png", PictureField::mach}};
  }
  return {{"first_density.png", PictureField::first_density},
          {"second_density.png", PictureField::second_density},
          {"mach.png", PictureField::mach}};
}

}  // namespace

void require_pictures() {}

std::vector<std::string> write_pictures(const Simulation& simulation,
                                        const std::filesystem::path& folder) {
  std::vector<std::string> names;
  for (const auto& [name, field] : maps_of(simulation)) {
    names.push_back((folder / name).string());
    meniscus::write_picture(simulation, names.back(), {.field = field});
  }
  return names;
}

void write_picture_frames(const Simulation& simulation, const std::filesystem::path& folder) {
  std::string number = std::to_string(simulation.steps());
  number.insert(0, 8 - std::min<std::size_t>(8, number.size()), '0');
  for (const auto& [name, field] : maps_of(simulation)) {
    const auto path = folder / (name.substr(0, name.rfind('.')) + "_" + number + ".png");
    meniscus::write_picture(simulation, path, {.field = field});
  }
}

#else

void require_pictures() {
  throw meniscus::InvalidInput(
      "this program was built without libpng: install it (libpng-dev) and rebuild");
}

std::vector<std::string> write_pictures(const Simulation&, const std::filesystem::path&) {
  return {};
}

void write_picture_frames(const Simulation&, const std::filesystem::path&) { require_pictures(); }

#endif

}  // namespace support
