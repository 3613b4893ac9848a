# The STM32F405/F407 images: feather, discovery and qemu. `steerline flash` and `npm run build:boards` configure this
# with WAMR_ROOT_DIR, GENERATED_DIR (holding boundary.h) and MODULE_FILE (the AOT code).
cmake_minimum_required(VERSION 3.20)
project(steerline_stm32 C ASM)

set(WAMR_BUILD_TARGET THUMBV7EM_VFP)
include(../bare-metal/wamr.cmake)

function(add_image name)
  add_executable(${name} ${COMMON_SOURCES} ${BARE_METAL}/memory.c startup.c board.c uart.c ${ARGN})
  embed_module(${name} .rodata)
  set_target_properties(${name} PROPERTIES SUFFIX .elf LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/memory.ld)
  target_compile_definitions(${name} PRIVATE ECU_WASM_STACK_BYTES=256 PINS_H="pins_${name}.h")
  target_link_options(${name} PRIVATE
    -T${CMAKE_CURRENT_SOURCE_DIR}/memory.ld -nostartfiles --specs=nano.specs -Wl,--gc-sections,-Map=${name}.map)
  add_custom_command(TARGET ${name} POST_BUILD
    COMMAND arm-none-eabi-objcopy -O binary ${name}.elf ${name}.bin
    COMMAND arm-none-eabi-objcopy -O ihex ${name}.elf ${name}.hex)
endfunction()

set(hardware hardware.c clock.c supply.c bxcan.c flash.c watchdog.c)
add_image(feather ${hardware})
add_image(discovery ${hardware})
add_image(qemu emulator.c ${BARE_METAL}/no_bus.c)
