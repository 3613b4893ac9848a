# The STM32F405/F407 images: feather, discovery and qemu. `steerline flash` and `npm run build:boards` configure this
# with WAMR_ROOT_DIR, GENERATED_DIR (holding boundary.h) and MODULE_FILE (the AOT code).
cmake_minimum_required(VERSION 3.20)
project(steerline_stm32 C ASM)

set(WAMR_BUILD_PLATFORM bare-metal)
set(WAMR_BUILD_TARGET THUMBV7EM_VFP)
set(WAMR_BUILD_INTERP 0)
set(WAMR_BUILD_AOT 1)
set(WAMR_BUILD_BULK_MEMORY 1)
set(WAMR_BUILD_SIMD 0)
set(WAMR_BUILD_REF_TYPES 0)
set(WAMR_DISABLE_HW_BOUND_CHECK 1)
set(SHARED_PLATFORM_CONFIG ${CMAKE_CURRENT_SOURCE_DIR}/wamr-port/platform.cmake)
include(${WAMR_ROOT_DIR}/build-scripts/runtime_lib.cmake)
add_library(wamr STATIC ${WAMR_RUNTIME_LIB_SOURCE})
target_compile_options(wamr PRIVATE -w)

file(GLOB common CONFIGURE_DEPENDS ../common/*.c)
set_source_files_properties(../common/module.S PROPERTIES OBJECT_DEPENDS ${MODULE_FILE})

function(add_image name)
  add_executable(${name} ${common} ../common/module.S startup.c board.c uart.c wamr-port/platform.c ${ARGN})
  set_target_properties(${name} PROPERTIES SUFFIX .elf LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/memory.ld)
  target_include_directories(${name} PRIVATE ../common ${GENERATED_DIR})
  target_include_directories(${name} SYSTEM PRIVATE ${IWASM_DIR}/include ${SHARED_DIR}/platform/include)
  target_compile_definitions(${name} PRIVATE
    MODULE_FILE="${MODULE_FILE}" MODULE_SECTION=.rodata ECU_WASM_STACK_BYTES=256 PINS_H="pins_${name}.h")
  target_compile_options(${name} PRIVATE $<$<COMPILE_LANGUAGE:C>:-std=gnu11 -Wall -Wextra -Wshadow -Werror>)
  target_link_options(${name} PRIVATE
    -T${CMAKE_CURRENT_SOURCE_DIR}/memory.ld -nostartfiles --specs=nano.specs -Wl,--gc-sections,-Map=${name}.map)
  target_link_libraries(${name} wamr m)
  add_custom_command(TARGET ${name} POST_BUILD
    COMMAND arm-none-eabi-objcopy -O binary ${name}.elf ${name}.bin
    COMMAND arm-none-eabi-objcopy -O ihex ${name}.elf ${name}.hex)
endfunction()

set(hardware hardware.c clock.c bxcan.c flash.c watchdog.c)
add_image(feather ${hardware})
add_image(discovery ${hardware})
add_image(qemu emulator.c)
