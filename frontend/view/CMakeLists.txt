if(VPANEL_PROGRAM)
  vpanel_internal_library(vpanel_player
  SOURCES
    player/block.c player/history.c player/look.c player/marker.c player/pace.c player/player.c
    player/recorder.c player/savestate.c
    waves/levels.c waves/names.c waves/scope.c waves/time_base.c waves/waveform.c waves/words.c
  LINKS vpanel_host)
endif()
if(NOT (VPANEL_WINDOW AND VPANEL_SDL_FOUND AND VPANEL_PNG_FOUND))
  return()
endif()
add_compile_definitions(SDL_DISABLE_IMMINTRIN_H) # which takes longer to compile than our own code

# The library stands alone, so it takes the little that it needs of the other folders with it.
add_library(vpanel_screen OBJECT
  window/bar.c window/canvas.c window/help.c window/inspector.c window/live.c window/scene.c
  window/screen.c window/viewport.c player/look.c player/pace.c
  ../base/alloc.c ../base/error.c ../base/escape.c ../base/path.c ../base/picture.c
  ../base/source/place.c ../host/libraries/png_file.c ../host/os/interrupt.c ../host/os/output.c
  ../host/os/terminal.c)
vpanel_configure(vpanel_screen)
target_include_directories(vpanel_screen PRIVATE window/include)
target_link_libraries(vpanel_screen PRIVATE PkgConfig::VPANEL_SDL PkgConfig::VPANEL_PNG)

set(core ${PROJECT_SOURCE_DIR}/emu)
vpanel_public_library(vpanel-window EXPORT_NAME window HEADER window/include/vpanel-window.h
  SOURCES $<TARGET_OBJECTS:vpanel_screen>
  SHARED_SOURCES ${core}/base/text.c ${core}/base/units.c ${core}/panel/inspect.c
  LINKS ${VPANEL_SDL_LDFLAGS} ${VPANEL_PNG_LDFLAGS} m)

if(VPANEL_PROGRAM)
  vpanel_internal_library(vpanel_show
    SOURCES window/keys.c window/show.c window/watch.c window/wave_notes.c window/waves.c
    LINKS vpanel-window-static vpanel_player PkgConfig::VPANEL_SDL)
endif()
