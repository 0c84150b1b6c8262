# vpanel_add_test(<name> INPUT <file or target>... [EXPECT <png>] [ASSERT <file>] [OPTIONS <arg>...])
#
# Adds a CTest test that runs `vpanel check`. Files are relative to the current source folder; a
# target stands for the firmware that it builds.
#
# vpanel_add_test(<name> SOURCES <file>... [LIBRARIES <library>...])
#
# Adds a CTest test from a program that links libvpanel.
function(vpanel_add_test name)
  cmake_parse_arguments(ARG "" "EXPECT;ASSERT" "INPUT;OPTIONS;SOURCES;LIBRARIES" ${ARGN})
  if(ARG_UNPARSED_ARGUMENTS OR (ARG_INPUT AND ARG_SOURCES) OR NOT (ARG_INPUT OR ARG_SOURCES))
    message(FATAL_ERROR "vpanel_add_test(${name}) needs either INPUT or SOURCES")
  endif()

  if(ARG_SOURCES)
    add_executable(${name} ${ARG_SOURCES})
    target_link_libraries(${name} PRIVATE vpanel::vpanel-static ${ARG_LIBRARIES})
    add_test(NAME ${name} COMMAND ${name})
    return()
  endif()

  if(TARGET vpanel::program)
    set(command $<TARGET_FILE:vpanel::program> check)
  else()
    find_program(VPANEL_EXECUTABLE vpanel)
    if(NOT VPANEL_EXECUTABLE)
      message(FATAL_ERROR "vpanel_add_test(${name}) needs the vpanel program: "
                          "install it, or set VPANEL_PROGRAM to ON before adding vpanel")
    endif()
    set(command ${VPANEL_EXECUTABLE} check)
  endif()
  foreach(input IN LISTS ARG_INPUT)
    if(TARGET ${input})
      list(APPEND command $<TARGET_FILE:${input}>)
    else()
      list(APPEND command ${input})
    endif()
  endforeach()
  if(ARG_EXPECT)
    list(APPEND command --expect ${ARG_EXPECT})
  endif()
  if(ARG_ASSERT)
    list(APPEND command --assert ${ARG_ASSERT})
  endif()
  add_test(NAME ${name} COMMAND ${command} ${ARG_OPTIONS} WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
endfunction()
