// Adafruit Feather STM32F405 Express.
static const Pins PINS = {
    .crystal_hz = 12000000,
    .supply = SUPPLY_OF_3V3,
    .gnss_rx = {PORT_B, 11}, // RX
    .link_tx = {PORT_C, 6},  // D6
    .link_rx = {PORT_C, 7},  // D5
    .can_rx = {PORT_B, 8},   // D9
    .can_tx = {PORT_B, 9},   // D10
    .engage = {PORT_C, 3},   // D11
    .led = {PORT_C, 1},      // D13, the red LED
};
