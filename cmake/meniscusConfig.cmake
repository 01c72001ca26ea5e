# find_package(meniscus [COMPONENTS stencil hdf5 png tiff mpi])
#
# Defines meniscus::meniscus, and meniscus::<component> for each component. Asking for `stencil`
# alone defines only meniscus::stencil, which needs no other library.
include("${CMAKE_CURRENT_LIST_DIR}/meniscusTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/meniscusComponents.cmake")

set(meniscus_stencil_FOUND TRUE)
if(meniscus_FIND_COMPONENTS STREQUAL "stencil")
  return()
endif()

foreach(meniscus_part IN ITEMS meniscus ${meniscus_FIND_COMPONENTS})
  if(TARGET meniscus::${meniscus_part})
    set(meniscus_${meniscus_part}_FOUND TRUE)
    continue()
  endif()
  meniscus_find_component(${meniscus_part})
  if(meniscus_${meniscus_part}_FOUND)
    add_library(meniscus::${meniscus_part} INTERFACE IMPORTED)
    target_link_libraries(meniscus::${meniscus_part} INTERFACE ${meniscus_${meniscus_part}_LINKS})
  elseif(meniscus_part STREQUAL "meniscus" OR meniscus_FIND_REQUIRED_${meniscus_part})
    set(meniscus_FOUND FALSE)
    set(meniscus_NOT_FOUND_MESSAGE "${meniscus_${meniscus_part}_NEEDS}")
    return()
  endif()
endforeach()
