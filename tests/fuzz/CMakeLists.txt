function(vpanel_fuzz_target name source)
  vpanel_test_program(fuzz_${name} SOURCES ${source} LINKS vpanel_options -fsanitize=fuzzer)
endfunction()

foreach(format trace vcd sigrok dsview saleae csv spi_export i2c_export i2c_annotations raw elf hex)
  vpanel_fuzz_target(${format} reader.c)
  target_compile_definitions(fuzz_${format} PRIVATE FORMAT=&vp_${format}_format)
endforeach()

# This one has the format recognised, and so covers gzip, UTF-16 and the archives themselves.
vpanel_fuzz_target(any reader.c)

vpanel_fuzz_target(options options.c)
vpanel_fuzz_target(i2c i2c.c)
