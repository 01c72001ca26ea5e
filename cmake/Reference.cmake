# The target `docs` writes the reference of the public interface to reference/html/ in the build
# folder. `check_docs` then fails if a public name has no comment.
# The programs are looked up when the targets are built, so they may be installed after configuring.
set(reference ${PROJECT_BINARY_DIR}/reference)

add_custom_target(docs
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${reference}
    COMMAND ${CMAKE_COMMAND} -E env MENISCUS_VERSION=${PROJECT_VERSION}
            MENISCUS_REFERENCE=${reference} doxygen docs/reference/Doxyfile
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
    COMMENT "Writing ${reference}/html/index.html with Doxygen"
    VERBATIM)

add_custom_target(check_docs
    COMMAND python3 ${PROJECT_SOURCE_DIR}/docs/reference/check_comments.py ${reference}/xml
    COMMENT "Looking for public names without a comment"
    VERBATIM)
add_dependencies(check_docs docs)
