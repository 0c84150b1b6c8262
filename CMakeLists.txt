cmake_minimum_required(VERSION 3.16)
project(vpanel VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Cycle-accurate emulator of serial LCD modules")

string(COMPARE EQUAL "${PROJECT_SOURCE_DIR}" "${CMAKE_SOURCE_DIR}" VPANEL_IS_TOP_LEVEL)

# Inside another project, only the core is built unless that project asks for more.
option(VPANEL_PROGRAM "Build the vpanel program" ${VPANEL_IS_TOP_LEVEL})
option(VPANEL_SIMAVR "Build the simavr part, if simavr is found" ${VPANEL_IS_TOP_LEVEL})
option(VPANEL_WINDOW "Build the window, if SDL2 is found" ${VPANEL_IS_TOP_LEVEL})
option(VPANEL_TESTS "Build the tests, if cmocka is found" ${VPANEL_IS_TOP_LEVEL})
option(VPANEL_INSTALL "Make install and package targets" ${VPANEL_IS_TOP_LEVEL})
option(VPANEL_SESSION "Build reading, detecting and checking even without the program" OFF)
string(COMPARE NOTEQUAL "${CMAKE_SYSTEM_NAME}" Linux VPANEL_IS_NOT_LINUX)
option(VPANEL_POSIX_ONLY "Use nothing that only Linux has" ${VPANEL_IS_NOT_LINUX})
option(VPANEL_WERROR "Treat compiler warnings as errors" OFF)
option(VPANEL_FUZZ "Build the fuzz targets; needs clang" OFF)

if(VPANEL_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(frontend/package/targets.cmake)
include(frontend/package/vpanel-add-test.cmake)

add_subdirectory(emu)
add_subdirectory(controllers)
vpanel_public_library(vpanel EXPORT_NAME vpanel HEADER emu/include/vpanel.h
  SOURCES $<TARGET_OBJECTS:vpanel_emu> $<TARGET_OBJECTS:vpanel_controllers>)

if(VPANEL_PROGRAM OR VPANEL_SESSION OR VPANEL_SIMAVR OR VPANEL_WINDOW)
  add_subdirectory(frontend)
endif()
if(VPANEL_IS_TOP_LEVEL)
  add_subdirectory(traces)
endif()
if(VPANEL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(VPANEL_INSTALL)
  add_subdirectory(frontend/package)
endif()
