// Every struct of release 0.1.0, filled by the names of its fields and by their positions.
#include "headers.hpp"

#include <array>
#include <concepts>
#include <cstdint>
#include <cstdio>
#include <typeinfo>

namespace released {

using namespace meniscus;

/// Fills a second T from the fields of `named` by position, and checks that each lands in its own.
template <class T, class... Fields>
bool in_order(const T& named, Fields T::*... fields) {
  const T positional{named.*fields...};
  const auto same = []<class Field>(const Field& a, const Field& b) {
    if constexpr (std::equality_comparable<Field> &&
                  !std::same_as<Field, decltype(StencilFamily::free)>) {
      return a == b;
    } else {
      return true;
    }
  };
  if ((same(positional.*fields, named.*fields) && ...)) return true;
  std::printf("the fields of %s have moved\n", typeid(T).name());
  return false;
}

inline bool stencil_structs() {
  bool all = true;
  all &= in_order(Orbit{.x = 3, .y = 2, .z = 1}, &Orbit::x, &Orbit::y, &Orbit::z);
  all &= in_order(ExpansionTerm{.mu = 1, .nu = 2, .first = {1, 0, 0}, .second = {0, 1, 0}},
                  &ExpansionTerm::mu, &ExpansionTerm::nu, &ExpansionTerm::first,
                  &ExpansionTerm::second);
  using OneMomentRatio = MomentRatio<Fraction>;
  all &= in_order(OneMomentRatio{.numerator_powers = {4},
                                 .denominator_powers = {2, 2},
                                 .numerator = 1,
                                 .denominator = 2,
                                 .isotropic = 3},
                  &OneMomentRatio::numerator_powers, &OneMomentRatio::denominator_powers,
                  &OneMomentRatio::numerator, &OneMomentRatio::denominator,
                  &OneMomentRatio::isotropic);
  using Freedom = StencilFamily::Freedom;
  all &=
      in_order(Freedom{.group = {1}, .direction = d2::E4{}}, &Freedom::group, &Freedom::direction);
  all &= in_order(StencilFamily{.base = d2::E4{}, .free = {}}, &StencilFamily::base,
                  &StencilFamily::free);
  using Vector2 = NodeVector<double, 2>;
  all &= in_order(Vector2{.x = 1, .y = 2}, &Vector2::x, &Vector2::y);
  using Vector3 = NodeVector<double, 3>;
  all &= in_order(Vector3{.x = 1, .y = 2, .z = 3}, &Vector3::x, &Vector3::y, &Vector3::z);
  using Tensor2 = NodeTensor<double, 2>;
  all &= in_order(Tensor2{.xx = 1, .xy = 2, .yy = 3}, &Tensor2::xx, &Tensor2::xy, &Tensor2::yy);
  using Tensor3 = NodeTensor<double, 3>;
  all &= in_order(Tensor3{.xx = 1, .xy = 2, .xz = 3, .yy = 4, .yz = 5, .zz = 6}, &Tensor3::xx,
                  &Tensor3::xy, &Tensor3::xz, &Tensor3::yy, &Tensor3::yz, &Tensor3::zz);
  return all;
}

inline bool fluid_structs() {
  bool all = true;
  all &= in_order(ExpPsi{.scale = 2}, &ExpPsi::scale);
  all &= in_order(OneMinusExpPsi{.scale = 2}, &OneMinusExpPsi::scale);
  all &= in_order(VanDerWaals{.temperature = 1, .a = 2, .b = 3}, &VanDerWaals::temperature,
                  &VanDerWaals::a, &VanDerWaals::b);
  all &= in_order(CarnahanStarling{.temperature = 1, .a = 2, .b = 3},
                  &CarnahanStarling::temperature, &CarnahanStarling::a, &CarnahanStarling::b);
  all &= in_order(PengRobinson{.temperature = 1, .a = 2, .b = 3, .acentric_factor = 4},
                  &PengRobinson::temperature, &PengRobinson::a, &PengRobinson::b,
                  &PengRobinson::acentric_factor);
  all &= in_order(RedlichKwong{.temperature = 1, .a = 2, .b = 3}, &RedlichKwong::temperature,
                  &RedlichKwong::a, &RedlichKwong::b);
  all &= in_order(LiLuo{.coefficient = 1}, &LiLuo::coefficient);
  all &= in_order(Trt{.magic = 1}, &Trt::magic);
  all &= in_order(Mrt{.tau_bulk = 2, .tau_ghost = 3}, &Mrt::tau_bulk, &Mrt::tau_ghost);
  using OneFluid = Fluid<d2::E4, ExpPsi, Guo, Bgk>;
  all &=
      in_order(OneFluid{.stencil = {}, .psi = {}, .g = 3, .tau = 4, .forcing = {}, .collision = {}},
               &OneFluid::stencil, &OneFluid::psi, &OneFluid::g, &OneFluid::tau, &OneFluid::forcing,
               &OneFluid::collision);
  using OneCrossInteraction = CrossInteraction<d2::E4, LinearPsi>;
  all &=
      in_order(OneCrossInteraction{.stencil = {}, .psi = {}, .g = 3}, &OneCrossInteraction::stencil,
               &OneCrossInteraction::psi, &OneCrossInteraction::g);
  using OneMixture = Mixture<Fluid<d2::E4>, Fluid<d2::E6>, CrossInteraction<d2::E4>>;
  all &= in_order(OneMixture{.first = {}, .second = {}, .cross = {}}, &OneMixture::first,
                  &OneMixture::second, &OneMixture::cross);
  using OneMoments = Moments<D2Q9, double>;
  all &= in_order(OneMoments{.density = 1, .momentum = {2, 3}, .stress = {{{4, 5}, {5, 6}}}},
                  &OneMoments::density, &OneMoments::momentum, &OneMoments::stress);
  all &= in_order(CriticalPoint{.g = 1, .n = 2, .pressure = 3}, &CriticalPoint::g,
                  &CriticalPoint::n, &CriticalPoint::pressure);
  all &= in_order(Spinodals{.n_gas = 1, .n_liquid = 2}, &Spinodals::n_gas, &Spinodals::n_liquid);
  all &= in_order(
      Coexistence{.n_gas = 1, .n_liquid = 2, .pressure = 3, .sigma = 4, .interface_width = 5},
      &Coexistence::n_gas, &Coexistence::n_liquid, &Coexistence::pressure, &Coexistence::sigma,
      &Coexistence::interface_width);
  all &= in_order(DesignRequest{.ratio = 1, .sigma = 2, .interface_width = 3, .dimension = 3},
                  &DesignRequest::ratio, &DesignRequest::sigma, &DesignRequest::interface_width,
                  &DesignRequest::dimension);
  using OneDesign = Design<ExpPsi>;
  all &= in_order(OneDesign{.stencil = d2::E4{}, .psi = {}, .g = 3, .phases = {}},
                  &OneDesign::stencil, &OneDesign::psi, &OneDesign::g, &OneDesign::phases);
  all &= in_order(ReachableRange{.ratio = 1, .min_interface_width = 2, .max_interface_width = 3},
                  &ReachableRange::ratio, &ReachableRange::min_interface_width,
                  &ReachableRange::max_interface_width);
  const LatticeCoexistence on_lattice{{.n_gas = 1}, 2};
  all &= on_lattice.n_gas == 1 && on_lattice.pinning == 2;
  return all;
}

inline bool engine_structs() {
  bool all = true;
  all &= in_order(
      SimulationOptions{.size = {1, 2, 3}, .gravity = {4, 5, 6}, .threads = 7, .communicator = {}},
      &SimulationOptions::size, &SimulationOptions::gravity, &SimulationOptions::threads,
      &SimulationOptions::communicator);
  all &= in_order(Walls{.solid = [](Position) { return true; }, .angle = 2, .allow_thin = true},
                  &Walls::solid, &Walls::angle, &Walls::allow_thin);
  all &= in_order(Node{.position = {1, 2, 3},
                       .solid = true,
                       .density = 3,
                       .densities = {4, 5},
                       .velocity = {6},
                       .force = {7},
                       .pressure = {{{8}}}},
                  &Node::position, &Node::solid, &Node::density, &Node::densities, &Node::velocity,
                  &Node::force, &Node::pressure);
  all &= in_order(NodeFields{.pressure = true}, &NodeFields::pressure);
  all &= in_order(InitialState{.densities = {1, 2}, .velocity = {3}}, &InitialState::densities,
                  &InitialState::velocity);
  return all;
}

inline bool analysis_structs() {
  bool all = true;
  all &= in_order(
      DropletOptions{.radius = 1, .n_liquid = 2, .n_gas = 3, .offset = 4, .interface_width = 5},
      &DropletOptions::radius, &DropletOptions::n_liquid, &DropletOptions::n_gas,
      &DropletOptions::offset, &DropletOptions::interface_width);
  all &= in_order(SlabOptions{.thickness = 1, .n_liquid = 2, .n_gas = 3, .interface_width = 4},
                  &SlabOptions::thickness, &SlabOptions::n_liquid, &SlabOptions::n_gas,
                  &SlabOptions::interface_width);
  all &= in_order(Droplet{.peak_mach = 1,
                          .mean_mach = 2,
                          .n_centre = 3,
                          .n_corner = 4,
                          .radius = 5,
                          .centroid = {6},
                          .delta_p = 7},
                  &Droplet::peak_mach, &Droplet::mean_mach, &Droplet::n_centre, &Droplet::n_corner,
                  &Droplet::radius, &Droplet::centroid, &Droplet::delta_p);
  all &= in_order(LaplaceFit{.sigma = 1, .sigma_flat = 2, .largest_misfit = 3}, &LaplaceFit::sigma,
                  &LaplaceFit::sigma_flat, &LaplaceFit::largest_misfit);
  all &=
      in_order(RadialBin{.radius = 1, .mean_mach = 2}, &RadialBin::radius, &RadialBin::mean_mach);
  all &= in_order(HistogramOptions{.lowest = 1, .highest = 2, .bins = 3}, &HistogramOptions::lowest,
                  &HistogramOptions::highest, &HistogramOptions::bins);
  all &= in_order(HistogramBin{.lower = 1, .upper = 2, .probability_density = 3, .share_above = 4},
                  &HistogramBin::lower, &HistogramBin::upper, &HistogramBin::probability_density,
                  &HistogramBin::share_above);
  all &= in_order(FlatInterface{.n_liquid = 1,
                                .n_gas = 2,
                                .p_normal = 3,
                                .p_normal_spread = 4,
                                .sigma = 5,
                                .interface_width = 6,
                                .density = {7}},
                  &FlatInterface::n_liquid, &FlatInterface::n_gas, &FlatInterface::p_normal,
                  &FlatInterface::p_normal_spread, &FlatInterface::sigma,
                  &FlatInterface::interface_width, &FlatInterface::density);
  all &= in_order(FlatWall{.point = {1}, .normal = {2}}, &FlatWall::point, &FlatWall::normal);
  all &= in_order(RoundWall{.centre = {1}, .radius = 2}, &RoundWall::centre, &RoundWall::radius);
  all &= in_order(ContactAngle{.angle = 1, .radius = 2, .centre = {3}, .misfit = 4},
                  &ContactAngle::angle, &ContactAngle::radius, &ContactAngle::centre,
                  &ContactAngle::misfit);
  all &= in_order(Progress{.steps = 1, .residual = 2, .tolerance = 3}, &Progress::steps,
                  &Progress::residual, &Progress::tolerance);
  all &= in_order(SteadyState{.converged = true,
                              .interrupted = true,
                              .steps = 3,
                              .residual = 4,
                              .displacement = {5},
                              .slid = true},
                  &SteadyState::converged, &SteadyState::interrupted, &SteadyState::steps,
                  &SteadyState::residual, &SteadyState::displacement, &SteadyState::slid);
  all &= in_order(SteadyStateOptions{.method = SteadyStateMethod::plain,
                                     .tolerance = 2,
                                     .max_steps = 3,
                                     .progress = [](const Progress&) { return true; },
                                     .step = [](Simulation&, std::int64_t) {},
                                     .memory_limit = 6},
                  &SteadyStateOptions::method, &SteadyStateOptions::tolerance,
                  &SteadyStateOptions::max_steps, &SteadyStateOptions::progress,
                  &SteadyStateOptions::step, &SteadyStateOptions::memory_limit);
  return all;
}

inline bool file_structs() {
  bool all = true;
  all &= in_order(VtkOptions{.pressure = false}, &VtkOptions::pressure);
  all &= in_order(CsvOptions{.axis = 1, .through = Position{1, 2, 3}}, &CsvOptions::axis,
                  &CsvOptions::through);
  all &= in_order(GeometryOptions{.invert = true}, &GeometryOptions::invert);
#ifndef MENISCUS_NO_PNG
  all &=
      in_order(PictureOptions{.field = PictureField::mach, .range = std::array{1.0, 2.0}, .z = 3},
               &PictureOptions::field, &PictureOptions::range, &PictureOptions::z);
#endif
#ifndef MENISCUS_NO_HDF5
  all &= in_order(RestoreOptions{.may_differ = {"g"}}, &RestoreOptions::may_differ);
#endif
  return all;
}

}  // namespace released

int main() {
  using namespace released;
  return stencil_structs() && fluid_structs() && engine_structs() && analysis_structs() &&
                 file_structs()
             ? 0
             : 1;
}
