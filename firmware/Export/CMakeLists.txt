# Builds the export in this folder:
#   cmake -S . -B build
#   cmake --build build --config Release
cmake_minimum_required(VERSION 3.15)
project(dcvoc C)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_MSVC_RUNTIME_LIBRARY MultiThreaded)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

# The same bits as the firmware need floats that are rounded after each operation.
include(CheckSymbolExists)
check_symbol_exists(__i386__ "" DCVOC_X86)
if(DCVOC_X86 AND NOT MSVC)
  add_compile_options(-msse2 -mfpmath=sse)
endif()

set(here ${CMAKE_CURRENT_SOURCE_DIR})
if(EXISTS ${here}/example.c)
  add_library(dcvoc STATIC dcvoc.c)
  target_include_directories(dcvoc PUBLIC ${here})
  add_executable(example example.c)
  target_link_libraries(example dcvoc $<$<NOT:$<BOOL:${MSVC}>>:m>)
  return()
endif()

math(EXPR bits "8 * ${CMAKE_SIZEOF_VOID_P}")
if(WIN32)
  set(platform win${bits})
  set(suffix .dll)
elseif(APPLE)
  set(platform darwin${bits})
  set(suffix .dylib)
else()
  set(platform linux${bits})
  set(suffix .so)
endif()

add_library(dcvoc MODULE dcvoc.c)
set_target_properties(dcvoc PROPERTIES PREFIX "" SUFFIX ${suffix})
if(MINGW)
  target_link_options(dcvoc PRIVATE -static-libgcc)
endif()

if(EXISTS ${here}/dcvoc_fmu.c)
  # The binary joins those that dcvoc.fmu already holds.
  set(unpacked ${CMAKE_CURRENT_BINARY_DIR}/fmu)
  target_sources(dcvoc PRIVATE dcvoc_fmu.c)
  file(MAKE_DIRECTORY ${unpacked})
  add_custom_command(TARGET dcvoc POST_BUILD WORKING_DIRECTORY ${unpacked} VERBATIM
    COMMAND ${CMAKE_COMMAND} -E remove_directory binaries
    COMMAND ${CMAKE_COMMAND} -E tar xf ${here}/dcvoc.fmu
    COMMAND ${CMAKE_COMMAND} -E make_directory binaries/${platform}
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:dcvoc> binaries/${platform}
    COMMAND ${CMAKE_COMMAND} -E tar cf ${here}/dcvoc.fmu --format=zip modelDescription.xml binaries resources sources)
else()
  target_sources(dcvoc PRIVATE dcvoc_cigre.c)
  add_custom_command(TARGET dcvoc POST_BUILD VERBATIM
    COMMAND ${CMAKE_COMMAND} -E copy $<TARGET_FILE:dcvoc> ${here}/dcvoc$<$<EQUAL:${bits},32>:_32>${suffix})
endif()
