// Calls the library behind one component, which shows that its target supplies all that it needs.
#if defined(USE_HDF5)

#include <meniscus/io/checkpoint.hpp>

int main() { return H5open() >= 0 ? 0 : 1; }

#elif defined(USE_PNG)

#include <meniscus/io/png.hpp>

int main() { return png_access_version_number() > 0 ? 0 : 1; }

#elif defined(USE_TIFF)

#include <meniscus/geometry/tiff.hpp>

int main() { return TIFFIsCODECConfigured(COMPRESSION_NONE) != 0 ? 0 : 1; }

#elif defined(USE_MPI)

#include <meniscus/engine/mpi.hpp>

int main() {
  int started = 1;
  MPI_Initialized(&started);
  return started;
}

#else

#include <meniscus/interaction.hpp>
#include <meniscus/stencil.hpp>

int main() { return meniscus::d2::E4::reach() == 1 ? 0 : 1; }

#endif
