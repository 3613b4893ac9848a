// STM32F4DISCOVERY (STM32F407).
static const Pins PINS = {
    .crystal_hz = 8000000,
    .supply = SUPPLY_OF_3V,
    .gnss_rx = {PORT_D, 9},
    .link_tx = {PORT_C, 6},
    .link_rx = {PORT_C, 7},
    .can_rx = {PORT_D, 0},
    .can_tx = {PORT_D, 1},
    .engage = {PORT_E, 7},
    .led = {PORT_D, 12}, // the green LED
};
