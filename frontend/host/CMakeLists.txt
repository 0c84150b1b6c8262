vpanel_internal_library(vpanel_host
  SOURCES file.c firmware.c gzip.c native.c zip.c
  LINKS vpanel_check vpanel_init $<TARGET_NAME_IF_EXISTS:vpanel_firmware>)
target_compile_definitions(vpanel_host PRIVATE VP_HAVE_SIMAVR=$<TARGET_EXISTS:vpanel_firmware>)
