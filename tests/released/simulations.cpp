// The functions, classes and concepts of release 0.1.0 that predict, simulate, measure and save.
#include "headers.hpp"

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string_view>
#include <variant>
#include <vector>

namespace released {

using namespace meniscus;

static_assert(std::derived_from<InvalidInput, std::invalid_argument> &&
              std::derived_from<Diverged, std::runtime_error> &&
              std::derived_from<FileError, std::runtime_error> &&
              std::derived_from<Unreachable, InvalidInput>);
static_assert(std::string_view(version) >= "0.1.0");

template <VelocitySet Lattice>
constexpr bool has_shape(std::size_t dimension, std::size_t size) {
  return Lattice::dimension == dimension && Lattice::size == size &&
         Lattice::velocities[size / 2] == Offset{} && Lattice::weights[0] > 0;
}
static_assert(has_shape<D2Q9>(2, 9) && has_shape<D3Q19>(3, 19) && has_shape<D3Q27>(3, 27));

struct OwnPsi {
  double operator()(double n) const { return std::exp(-1 / n); }
};

struct OwnEquation {
  [[nodiscard]] double pressure(double n) const { return (0.03 * n / (3 - n)) - (0.01 * n * n); }
};

struct OwnForcing {
  template <class T>
  [[nodiscard]] T kappa(T n, T /*psi*/, double tau) const {
    return constant<T>(tau / 4) / n;
  }
  void validate() const {}
  [[nodiscard]] Parameters parameters() const { return {{"forcing", "own"}}; }
};

struct OwnCollision {
  template <class Lattice, class T>
  void collide(Populations<Lattice, T>& f, const Moments<Lattice, T>& equilibrium,
               const Moments<Lattice, T>& source, double tau) const {
    const auto kept =
        combine(constant<T>(1 - (1 / tau)), moments<Lattice>(f), constant<T>(1 / tau), equilibrium);
    f = populations(combine(constant<T>(1), kept, constant<T>(1 - (0.5 / tau)), source));
  }
};

using AnyPsi = std::variant<ExpPsi, OneMinusExpPsi, LinearPsi, VanDerWaals, CarnahanStarling,
                            PengRobinson, RedlichKwong, OwnPsi, OwnEquation>;
using AnyForcing = std::variant<Guo, VelocityShift, ExactDifference, LiLuo, OwnForcing>;
using AnyFluid = Fluid<RuntimeStencil, AnyPsi, AnyForcing, std::variant<Bgk, Trt, Mrt>>;
using OwnFluid = Fluid<d2::E4, OwnPsi, OwnForcing, OwnCollision>;
static_assert(Pseudopotential<AnyPsi> && EquationOfState<OwnEquation> && ScalablePsi<ExpPsi> &&
              Forcing<Guo> && Forcing<OwnForcing> && Collision<Mrt, D3Q19> &&
              Collision<OwnCollision, D2Q9> && FluidModel<AnyFluid> && FluidModel<Design<ExpPsi>>);

// A call that is not evaluated is still checked, and saves compiling the kernels again.
static_assert(requires(const AnyFluid& fluid, const SimulationOptions& options,
                       const Walls& walls) {
  { make_simulation<D3Q19>(fluid, options) } -> std::same_as<Simulation>;
  { make_simulation<D3Q27, float>(fluid, options, walls) } -> std::same_as<Simulation>;
  { design({.ratio = 10, .sigma = 0.1, .interface_width = 3}) } -> std::same_as<Design<ExpPsi>>;
  { design(DesignRequest{}, OneMinusExpPsi{}) } -> std::same_as<Design<OneMinusExpPsi>>;
});

inline void predict(const OwnFluid& fluid, const Unreachable& refusal, std::ostream& out) {
  const Coexistence phases = coexistence(fluid);
  const LatticeCoexistence on_lattice = lattice_coexistence(fluid);
  const CriticalPoint critical = critical_point(fluid);
  const Spinodals limits = spinodals(fluid);
  const FlatProfile profile = flat_profile(fluid);
  const ReachableRange& nearest = refusal.nearest();
  out << phases.sigma << on_lattice.sigma << critical.g << limits.n_gas << profile(1.0)
      << nearest.ratio << bulk_pressure(fluid, 1.0) << maxwell_coefficient(fluid);
  out << ExpPsi{}(1.0) << OneMinusExpPsi{}(1.0F) << LinearPsi{}(1.0) << VanDerWaals{}.pressure(1.0)
      << CarnahanStarling{}.pressure(0.1) << PengRobinson{}.pressure(1.0)
      << RedlichKwong{}.pressure(1.0);
}

inline Simulation simulate(const OwnFluid& fluid, std::ostream& out) {
  const Mixture mixture{fluid, fluid, CrossInteraction<d2::E4>{.g = 1}};
  Simulation sim = make_simulation<D2Q9>(mixture, {.size = {32, 32}},
                                         {.solid = [](Position p) { return p[1] < 4; }});
  sim.initialise([](Position) { return 1; });
  sim.initialise([](const Position&) { return InitialState{{1, 0.1}, Vector{0.01, 0, 0}}; });
  sim.initialise(droplet_profile(sim.size(), {.n_liquid = 3, .n_gas = 0.3}));
  sim.initialise(slab_profile(sim.size(), {.n_liquid = 3, .n_gas = 0.3}));
  sim.step();
  sim.step(std::int64_t{10});
  out << sim.steps();
  return sim;
}

inline void measure(const Simulation& sim, std::ostream& out) {
  const Parameters& parameters = sim.parameters();
  const Communicator& ranks = sim.communicator();
  const std::vector<double> gathered = ranks.all_gather(std::vector{1.0});
  out << sim.dimension() << sim.size()[2] << sim.components() << sim.threads() << sim.steps()
      << sim.bulk_pressure(1) << sim.bulk_pressure(1, 2) << parameters.at("g") << ranks.rank()
      << ranks.size() << gathered[0];
  sim.for_each_node([&](const Node& node) { out << node.density; });
  sim.for_each_node([&](const Node& node) { out << node.pressure[0][1]; }, {.pressure = true});
  out << sim.node({1, 2}).density << sim.node({1, 2, 0}, NodeFields{true}).solid;

  const std::vector<Droplet> droplets{measure_droplet(sim)};
  const LaplaceFit fit = fit_laplace(droplets, 2);
  const FlatInterface flat = measure_flat_interface(sim);
  const std::vector<RadialBin> radial = radial_currents(sim, droplets[0].centroid);
  const std::vector<HistogramBin> usual = current_histogram(sim);
  const std::vector<HistogramBin> coarse = current_histogram(sim, {.bins = 8});
  const std::optional<ContactAngle> on_plane = measure_contact_angle(sim, FlatWall{});
  const std::optional<ContactAngle> on_disc = measure_contact_angle(sim, RoundWall{});
  out << total_mass(sim) << total_mass(sim, 1) << fit.sigma << flat.sigma << radial.size()
      << usual.size() << coarse.size() << on_plane.has_value() << on_disc.has_value();
}

inline bool settle(Simulation& sim) {
  const SteadyState first = run_to_steady_state(sim);
  return first.converged &&
         run_to_steady_state(sim, {.method = SteadyStateMethod::accelerated}).converged;
}

inline Walls save_and_load(Simulation& sim, std::ostream& out) {
  write_vtk(sim, "a.vti");
  write_vtk(sim, "a.vti", {.pressure = false});
  write_csv(sim, "a.csv");
  write_csv(sim, "a.csv", {.axis = 1});
  VtkSeries series("a.pvd");
  series.resume(sim);
  VtkSeries("b.pvd", {.pressure = false}).write(sim);
  Geometry geometry = read_voxels("a.raw", {4, 4, 4});
  geometry = read_voxels("a.raw", {4, 4}, {.invert = true});
#ifndef MENISCUS_NO_PNG
  write_picture(sim, "a.png");
  for (const PictureField field : {PictureField::density, PictureField::mach,
                                   PictureField::first_density, PictureField::second_density}) {
    write_picture(sim, "a.png", {.field = field});
  }
  geometry = read_png("a.png");
  geometry = read_png("a.png", {.invert = true});
#endif
#ifndef MENISCUS_NO_HDF5
  write_checkpoint(sim, "a.h5");
  write_checkpoint(sim, "a.h5", {{"note", "text"}});
  const Checkpoint saved("a.h5");
  saved.restore(sim);
  Checkpoint("a.h5", sim.communicator()).restore(sim, {.may_differ = {"gravity"}});
  geometry = saved.geometry().value_or(geometry);
  out << saved.steps() << saved.size()[0] << saved.parameters().at("g") << saved.notes().at("note");
#endif
#ifndef MENISCUS_NO_MPI
  const Communicator world = mpi_communicator(MPI_COMM_WORLD);
  out << world.size();
#endif
  out << geometry.size()[0] << geometry({0, 0, 0});
  return {.solid = geometry};
}

}  // namespace released
