# How this project's own targets are made.

set(VPANEL_WARNINGS
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wstrict-prototypes
  -Wmissing-prototypes -Wvla -Wundef -Wformat=2 -Wno-format-nonliteral
  # Tables leave their last columns out, and text is cut to fit on purpose.
  -Wno-missing-field-initializers $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation>)

function(vpanel_configure target)
  set_target_properties(${target} PROPERTIES
    C_STANDARD 11 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF
    C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)
  target_include_directories(${target} PRIVATE ${vpanel_SOURCE_DIR} ${vpanel_SOURCE_DIR}/emu/include)
  if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE ${VPANEL_WARNINGS} $<$<BOOL:${VPANEL_WERROR}>:-Werror>)
    # Packing neighbouring fields into vectors makes the per-byte paths stall, and gains nothing.
    target_compile_options(${target} PRIVATE $<IF:$<C_COMPILER_ID:GNU>,-fno-tree-slp-vectorize,-fno-slp-vectorize>)
  endif()
endfunction()

# One folder of the frontend, as a static library that is not installed.
function(vpanel_internal_library target)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINKS" ${ARGN})
  add_library(${target} STATIC ${ARG_SOURCES})
  vpanel_configure(${target})
  target_link_libraries(${target} PUBLIC ${ARG_LINKS})
endfunction()

# A library for users, both shared (<name>) and static (<name>-static), with its one header.
# A shared library hides its internals from the others, so SHARED_SOURCES are compiled in again.
function(vpanel_public_library name)
  cmake_parse_arguments(ARG "" "EXPORT_NAME;HEADER" "SOURCES;SHARED_SOURCES;LINKS" ${ARGN})
  get_filename_component(header ${ARG_HEADER} ABSOLUTE)
  get_filename_component(header_folder ${header} DIRECTORY)
  add_library(${name}-static STATIC ${ARG_SOURCES})
  set(targets ${name}-static)
  get_property(has_shared_libraries GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS)
  if(has_shared_libraries)
    add_library(${name} SHARED ${ARG_SOURCES} ${ARG_SHARED_SOURCES})
    set_target_properties(${name} PROPERTIES VERSION ${vpanel_VERSION} SOVERSION ${vpanel_VERSION_MAJOR})
    list(APPEND targets ${name})
  endif()
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_link_options(${name} PRIVATE LINKER:--version-script=${vpanel_SOURCE_DIR}/frontend/package/exports.map)
  endif()
  foreach(target IN LISTS targets)
    string(REPLACE ${name} "" suffix ${target})
    vpanel_configure(${target})
    add_library(vpanel::${ARG_EXPORT_NAME}${suffix} ALIAS ${target})
    set_target_properties(${target} PROPERTIES
      OUTPUT_NAME ${name} EXPORT_NAME ${ARG_EXPORT_NAME}${suffix} LINKER_LANGUAGE C
      LIBRARY_OUTPUT_DIRECTORY ${vpanel_BINARY_DIR} ARCHIVE_OUTPUT_DIRECTORY ${vpanel_BINARY_DIR})
    target_include_directories(${target} PUBLIC
      $<BUILD_INTERFACE:${header_folder}> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    if(NOT name STREQUAL vpanel)
      target_link_libraries(${target} PUBLIC vpanel${suffix})
      set_target_properties(${target} PROPERTIES INSTALL_RPATH $ORIGIN)
    endif()
    target_link_libraries(${target} PRIVATE ${ARG_LINKS})
  endforeach()
  if(VPANEL_INSTALL)
    install(TARGETS ${targets} EXPORT vpanel)
    install(FILES ${header} TYPE INCLUDE)
  endif()
endfunction()
