# cmake -DSOURCE=... -DTARGET=... -DBUILD=... -DCONFIG=... -P ExpectFailure.cmake
# Passes if building TARGET fails with the message in SOURCE's first line, "// expect: REGEX".
file(READ ${SOURCE} text)
if(NOT text MATCHES "^// expect: ([^\n]+)")
  message(FATAL_ERROR "${SOURCE} must begin with '// expect: REGEX'")
endif()
set(expected "${CMAKE_MATCH_1}")

execute_process(COMMAND ${CMAKE_COMMAND} --build ${BUILD} --config "${CONFIG}" --target ${TARGET}
                RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
if(status EQUAL 0)
  message(FATAL_ERROR "${SOURCE} compiled, and should not have")
endif()
# The build tool's own lines hold the file's name, which could match by itself.
string(REGEX REPLACE "[^ \n]*compile_fail[^ \n]*" "" diagnostics "${output}")
if(NOT diagnostics MATCHES "${expected}")
  message(FATAL_ERROR "The errors do not match '${expected}':\n${output}")
endif()
