add_compile_definitions(_GNU_SOURCE)

function(vpanel_test_program name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LINKS" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  vpanel_configure(${name})
  target_link_libraries(${name} PRIVATE vpanel-static ${ARG_LINKS})
endfunction()

vpanel_test_program(bench_samples SOURCES bench/samples.c)
vpanel_test_program(bench_library SOURCES bench/library.c)
if(TARGET vpanel-simavr)
  vpanel_test_program(bench_simavr SOURCES bench/simavr.c LINKS vpanel-simavr-static)
endif()
