# An ESP-IDF 5 project for the ESP32 and ESP32-S3. `steerline flash --board esp32` runs idf.py on it, with GENERATED_DIR
# naming the folder that holds ecu.wasm and boundary.h.
cmake_minimum_required(VERSION 3.16)
include($ENV{IDF_PATH}/tools/cmake/project.cmake)
project(steerline)
