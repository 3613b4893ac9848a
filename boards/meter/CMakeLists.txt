# Takes the STM32's toolchain. MEMORY_SOURCES and MEMORY_INCLUDES may name another board's way of providing memory.
cmake_minimum_required(VERSION 3.20)
project(meter C ASM)

set(WAMR_BUILD_TARGET THUMBV7EM_VFP)
include(../bare-metal/wamr.cmake)

function(add_meter name)
  add_executable(${name} main.c ${COMMON}/bytes.c ${COMMON}/ecu.c ${COMMON}/frames.c ${COMMON}/step.c ${ARGN})
  embed_module(${name} .data)
  target_link_options(${name} PRIVATE
    -T${CMAKE_CURRENT_SOURCE_DIR}/memory.ld -nostartfiles --specs=nano.specs -Wl,--gc-sections)
endfunction()

add_meter(meter ${BARE_METAL}/memory.c)
target_compile_definitions(meter PRIVATE POOL_BYTES=131072)

if(MEMORY_SOURCES)
  add_meter(meter-on-heap ${MEMORY_SOURCES})
  target_include_directories(meter-on-heap PRIVATE ${MEMORY_INCLUDES})
  target_link_options(meter-on-heap PRIVATE -Wl,--wrap=os_mmap,--wrap=ecu_load)
endif()
