cmake_minimum_required(VERSION 3.16)
project(host_test C)
if(NOT TARGET vpanel::vpanel)
  find_package(vpanel REQUIRED)
endif()

enable_testing()
vpanel_add_test(test_driver SOURCES test_driver.c driver.c LIBRARIES cmocka)
