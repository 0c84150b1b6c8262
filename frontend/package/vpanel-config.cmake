include(${CMAKE_CURRENT_LIST_DIR}/vpanel-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/vpanel-add-test.cmake)

# The components are the parts that a build may lack: program, simavr and window.
foreach(component IN LISTS vpanel_FIND_COMPONENTS)
  if(TARGET vpanel::${component})
    set(vpanel_${component}_FOUND TRUE)
  elseif(vpanel_FIND_REQUIRED_${component})
    set(vpanel_FOUND FALSE)
    set(vpanel_NOT_FOUND_MESSAGE "this vpanel was built without its ${component} part")
  endif()
endforeach()
