function(vpanel_program target file_name)
  add_executable(${target} ${ARGN})
  vpanel_configure(${target})
  target_link_libraries(${target} PRIVATE vpanel_options)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME ${file_name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

vpanel_internal_library(vpanel_options SOURCES config.c config_merge.c option_table.c options.c program.c
  LINKS vpanel_player)

set(libexec ${CMAKE_INSTALL_LIBEXECDIR}/vpanel)
file(RELATIVE_PATH libexec_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBEXECDIR}/vpanel)
vpanel_program(vpanel_program vpanel check.c convert.c decode.c diff.c list.c main.c show.c)
add_executable(vpanel::program ALIAS vpanel_program)
set_target_properties(vpanel_program PROPERTIES EXPORT_NAME program)
set_property(SOURCE show.c PROPERTY COMPILE_DEFINITIONS
  VP_LIBEXEC_FROM_BIN="${libexec_from_bin}" VP_HAVE_WINDOW=$<TARGET_EXISTS:vpanel_show>)

if(TARGET vpanel_show)
  vpanel_program(vpanel_window_program vpanel-window check.c window_main.c)
  target_link_libraries(vpanel_window_program PRIVATE vpanel_show)
  add_dependencies(vpanel_program vpanel_window_program)
endif()

if(NOT VPANEL_INSTALL)
  return()
endif()
install(TARGETS vpanel_program EXPORT vpanel)
install(FILES vpanel.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME vpanel)
if(TARGET vpanel_window_program)
  install(TARGETS vpanel_window_program DESTINATION ${libexec})
endif()
if(NOT CMAKE_CROSSCOMPILING)
  vpanel_program(vpanel_manpage vpanel-manpage manpage.c)
  add_custom_command(OUTPUT vpanel.1 COMMAND vpanel_manpage vpanel.1 DEPENDS vpanel_manpage)
  add_custom_target(vpanel_man ALL DEPENDS vpanel.1)
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/vpanel.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
