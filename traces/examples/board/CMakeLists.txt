cmake_minimum_required(VERSION 3.16)
project(board C)
if(NOT TARGET vpanel::simavr)
  find_package(vpanel REQUIRED COMPONENTS simavr window)
endif()

add_executable(board board.c)
target_link_libraries(board PRIVATE vpanel::simavr vpanel::window)
