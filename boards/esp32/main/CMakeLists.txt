idf_component_register(
  SRC_DIRS . ../../common
  EXCLUDE_SRCS ../../common/module.S
  PRIV_INCLUDE_DIRS ../../common ${GENERATED_DIR}
  PRIV_REQUIRES driver esp_partition esp_timer pthread
  EMBED_FILES ${GENERATED_DIR}/ecu.wasm)
target_compile_options(${COMPONENT_LIB} PRIVATE -Wall -Wextra -Werror)
target_link_libraries(${COMPONENT_LIB} INTERFACE "-Wl,--wrap=os_mmap" "-u __wrap_os_mmap")
