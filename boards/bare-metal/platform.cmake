add_definitions(-DBH_PLATFORM_BARE_METAL)
include_directories(${CMAKE_CURRENT_LIST_DIR} ${SHARED_DIR}/platform/include)
