// TIFF images and stacks. Needs libtiff.
#pragma once

#include <meniscus/geometry/detail/tiff_source.hpp>
#include <meniscus/geometry/read_options.hpp>

namespace meniscus {

/// Lets `read_labels` read TIFF files, each page of which is a slice.
inline constexpr ImageFormat tiff_images{"TIFF", detail::open_tiff};

}  // namespace meniscus
