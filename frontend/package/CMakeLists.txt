# Installing and packaging. Programs and libraries install themselves where they are defined.
include(CMakePackageConfigHelpers)

function(vpanel_install_pc name description requires private_libraries)
  file(RELATIVE_PATH prefix_from_pkgconfig ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_PREFIX})
  string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
  if(TARGET ${name})
    configure_file(library.pc.in ${name}.pc @ONLY)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/${name}.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
  endif()
endfunction()

vpanel_install_pc(vpanel "${PROJECT_DESCRIPTION}" "" "")
vpanel_install_pc(vpanel-simavr "An LCD module as a part for simavr" "vpanel simavr" "-ldw -lelf -lpthread")
vpanel_install_pc(vpanel-window "A window on an emulated LCD module" vpanel
                  "-lSDL2_ttf -lSDL2 -lfontconfig -lpng -lm")

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/vpanel)
write_basic_package_version_file(vpanel-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT vpanel FILE vpanel-targets.cmake NAMESPACE vpanel:: DESTINATION ${cmake_folder})
install(FILES vpanel-config.cmake vpanel-add-test.cmake
        ${CMAKE_CURRENT_BINARY_DIR}/vpanel-config-version.cmake DESTINATION ${cmake_folder})

install(FILES ../logger/vpanel-trace.h TYPE INCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/traces DESTINATION ${CMAKE_INSTALL_DATADIR}/vpanel
        PATTERN __pycache__ EXCLUDE PATTERN *.actual.png EXCLUDE PATTERN *.diff.png EXCLUDE)

if(VPANEL_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The vpanel maintainers")
  set(CPACK_PACKAGE_DESCRIPTION
      "Plays SPI and I2C traces, captures and AVR firmware into models of the Siemens\nS65 and Hantronix 128x64 modules, colour TFTs, OLEDs and monochrome LCDs,\nand says why the screen is white.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS fonts-dejavu-core)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libsimavr-dev, libelf-dev, gcc-avr, avr-libc, sigrok-cli")
  include(CPack)
endif()
