# For RV32IMAC: the library `steerline` that boards/esp32c6 links, and the image `qemu` around that same library.
# `npm run build:boards` configures this as it does boards/stm32f405.
cmake_minimum_required(VERSION 3.20)
project(steerline_riscv C ASM)

set(WAMR_BUILD_TARGET RISCV32_ILP32)
include(../bare-metal/wamr.cmake)

add_library(steerline STATIC ${COMMON_SOURCES} ${BARE_METAL}/memory.c)
# The chip's flash is serial, behind a cache of 32 KiB, so the module runs from RAM for as long as it fits there.
file(SIZE ${MODULE_FILE} module_bytes)
if(module_bytes LESS 355000)
  embed_module(steerline ".rwtext,\"ax\"")
else()
  embed_module(steerline .rodata)
endif()
# The page takes the 64 KiB that the bootloader runs in.
target_compile_definitions(steerline PRIVATE ECU_WASM_STACK_BYTES=256 PAGE_SECTION=".dram2_uninit")

add_executable(qemu emulator.c ${BARE_METAL}/no_bus.c)
set_target_properties(qemu PROPERTIES SUFFIX .elf LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/memory.ld)
target_link_options(qemu PRIVATE -T${CMAKE_CURRENT_SOURCE_DIR}/memory.ld -nostartfiles -Wl,--no-warn-rwx-segments)
target_link_libraries(qemu -Wl,--start-group steerline wamr -Wl,--end-group)
