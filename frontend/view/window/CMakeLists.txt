# The library stands alone, so it takes the little that it needs of the other folders with it.
add_library(vpanel_screen OBJECT
  bar.c canvas.c help.c inspector.c live.c scene.c screen.c viewport.c
  ../../base/alloc.c ../../base/error.c ../../base/escape.c ../../host/os/output.c ../../base/path.c
  ../../host/os/terminal.c ../../base/picture.c ../../formats/writers/png_file.c ../../base/source/place.c
  ../player/look.c ../player/pace.c)
vpanel_configure(vpanel_screen)
target_include_directories(vpanel_screen PRIVATE include)
target_link_libraries(vpanel_screen PRIVATE PkgConfig::VPANEL_SDL PkgConfig::VPANEL_PNG)

set(core ${PROJECT_SOURCE_DIR}/emu)
vpanel_public_library(vpanel-window EXPORT_NAME window HEADER include/vpanel-window.h
  SOURCES $<TARGET_OBJECTS:vpanel_screen>
  SHARED_SOURCES ${core}/base/text.c ${core}/base/units.c ${core}/panel/inspect.c
  LINKS ${VPANEL_SDL_LDFLAGS} ${VPANEL_PNG_LDFLAGS} m)

if(VPANEL_PROGRAM)
  vpanel_internal_library(vpanel_show SOURCES keys.c show.c watch.c wave_notes.c waves.c
    LINKS vpanel-window-static vpanel_waves PkgConfig::VPANEL_SDL)
endif()
