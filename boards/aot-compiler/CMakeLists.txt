# WAMR's ahead-of-time compiler, built from the sources in the wamrx-sys crate, which lack its command.
cmake_minimum_required(VERSION 3.20)
project(aot_compiler C CXX)
set(CMAKE_CXX_STANDARD 17)

find_package(LLVM REQUIRED CONFIG HINTS /usr/lib/llvm-19/lib/cmake/llvm)

set(WAMR_BUILD_PLATFORM linux)
set(WAMR_BUILD_INTERP 1)
set(WAMR_BUILD_FAST_INTERP 0)
set(WAMR_BUILD_AOT 1)
set(WAMR_BUILD_BULK_MEMORY 1)
set(WAMR_BUILD_SIMD 0)
set(WAMR_DISABLE_HW_BOUND_CHECK 1)
include(${WAMR_ROOT_DIR}/build-scripts/runtime_lib.cmake)
include(${WAMR_ROOT_DIR}/core/iwasm/compilation/iwasm_compl.cmake)
add_compile_definitions(WASM_ENABLE_WAMR_COMPILER=1)

add_library(wamr STATIC ${WAMR_RUNTIME_LIB_SOURCE} ${IWASM_COMPL_SOURCE})
target_include_directories(wamr SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
target_compile_options(wamr PRIVATE -w)
target_link_libraries(wamr LLVM m pthread dl)

add_executable(aot-compiler main.c soft_float_calls.c tune.c)
get_directory_property(wamr_folders INCLUDE_DIRECTORIES)
target_include_directories(aot-compiler SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS} ${wamr_folders})
target_compile_options(aot-compiler PRIVATE -Wall -Wextra -Werror)
target_link_libraries(aot-compiler wamr)
target_link_options(aot-compiler PRIVATE -Wl,--wrap=aot_checked_addr_list_find)
