// How a sample is set into a periodic grid for a flow along one axis.
#pragma once

namespace meniscus {

/// What lies beyond the two faces through which the flow passes.
enum class SampleEnds {
  periodic,  ///< The other end.
  mirror,    ///< The sample's mirror image, so that every pore meets itself.
  open,      ///< A reservoir with no solid in it.
};

/// What lies beyond the other faces.
enum class SampleSides {
  periodic,  ///< The opposite side.
  sealed,    ///< A wall, which runs along the reservoirs too.
};

/// What two pore voxels must share for fluid to pass between them.
enum class PoreLinks {
  faces,    ///< A face. This is stricter than any lattice.
  edges,    ///< A face or an edge, as on D3Q19. In 2D this is all 8 neighbours, as on D2Q9.
  corners,  ///< A face, an edge or a corner, as on D3Q27.
};

/// The options of `prepare_sample`.
struct SampleOptions {
  int axis = 0;                            ///< The direction of the flow: 0, 1 or 2 for x, y or z.
  SampleEnds ends = SampleEnds::periodic;  ///< What lies before and after the sample.
  SampleSides sides = SampleSides::periodic;  ///< What lies beside it.
  int reservoir_depth = 8;                    ///< The layers at each open end.
  int wall_thickness = 1;                     ///< The layers at each sealed side.
  int wall_material = 1;                      ///< The material of those, and of filled pores.
  PoreLinks links = PoreLinks::edges;         ///< What connects, which should suit the lattice.
  bool keep_isolated = false;                 ///< Leaves unconnected pores open.
};

}  // namespace meniscus
