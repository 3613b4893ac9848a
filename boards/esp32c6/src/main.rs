//! The ESP32-C6: esp-hal's drivers under boards/common. One timer interrupt serves the serial ports,
//! CAN and the deadline, so that they go on while the module runs.
#![no_std]
#![no_main]
#![deny(warnings)]

mod can;
mod common;
mod shared;
mod slots;
mod timing;
mod uarts;

use core::{ffi::c_char, mem::MaybeUninit, panic::PanicInfo};

use esp_hal::{
    Blocking,
    clock::CpuClock,
    gpio::{Input, InputConfig, Level, Output, OutputConfig, Pin, Pull},
    rtc_cntl::Rtc,
    time::Duration,
    timer::{PeriodicTimer, timg::TimerGroup},
};

use crate::{
    common::{BoardSettings, main_loop, trip},
    shared::Shared,
    timing::board_time_us,
};

esp_bootloader_esp_idf::esp_app_desc!();

/// At 1 Mbit/s the CAN controller fills in 450 µs, and the link's port in 1,400.
const POLL_PERIOD: Duration = Duration::from_micros(250);
const LAST_FRAMES_US: u32 = 5_000;

static TIMER: Shared<PeriodicTimer<'static, Blocking>> = Shared::new();
static ENGAGE: Shared<Input<'static>> = Shared::new();
static LED: Shared<Output<'static>> = Shared::new();

/// None of these pins is read at reset, or serves the flash, the USB port or the console.
#[esp_hal::main]
fn main() -> ! {
    let chip = esp_hal::init(esp_hal::Config::default().with_cpu_clock(CpuClock::_160MHz));
    timing::start(Rtc::new(chip.RTC_TIMER).rwdt);
    can::start(chip.TWAI0, chip.GPIO23.degrade(), chip.GPIO22.degrade());
    uarts::start_link(chip.UART0, chip.GPIO20.degrade(), chip.GPIO19.degrade());
    uarts::start_gnss(chip.UART1, chip.GPIO18.degrade());
    let pulled_up = InputConfig::default().with_pull(Pull::Up);
    ENGAGE.set(Input::new(chip.GPIO21, pulled_up));
    LED.set(Output::new(chip.GPIO2, Level::Low, OutputConfig::default()));
    slots::start(chip.FLASH);

    let mut timer = PeriodicTimer::new(TimerGroup::new(chip.TIMG0).timer0);
    timer.set_interrupt_handler(on_timer);
    timer.listen();
    TIMER.set(timer);
    TIMER.with(|timer| timer.start(POLL_PERIOD).unwrap());
    main_loop()
}

fn poll_drivers() {
    can::poll();
    uarts::poll();
}

#[esp_hal::handler]
fn on_timer() {
    TIMER.with(PeriodicTimer::clear_interrupt);
    poll_drivers();
    if timing::has_missed_deadline() {
        trip(c"missed the deadline for a tick");
    }
}

/// The module's code traps with an illegal instruction (see aot-compiler/tune.c).
#[unsafe(export_name = "ExceptionHandler")]
extern "C" fn on_exception() -> ! {
    trip(c"the module trapped, or the processor faulted")
}

#[panic_handler]
fn on_panic(_: &PanicInfo) -> ! {
    trip(c"a driver failed")
}

#[unsafe(no_mangle)]
extern "C" fn board_reset(_why: *const c_char) -> ! {
    critical_section::with(|_| {
        let start_us = board_time_us();
        while board_time_us().wrapping_sub(start_us) < LAST_FRAMES_US {
            poll_drivers();
        }
        esp_hal::system::software_reset()
    })
}

#[unsafe(no_mangle)]
extern "C" fn board_configure(settings: &BoardSettings) {
    uarts::set_receiver_baud(settings.receiver_baud);
    can::set_bitrate(settings.can_bitrate);
}

/// The switch closes to ground.
#[unsafe(no_mangle)]
extern "C" fn board_engage_pin() -> bool {
    ENGAGE.with(|pin| pin.is_low())
}

#[unsafe(no_mangle)]
extern "C" fn board_set_led(is_on: bool) {
    LED.with(|pin| pin.set_level(is_on.into()));
}

#[unsafe(no_mangle)]
extern "C" fn board_retained_word() -> *mut u32 {
    #[unsafe(link_section = ".noinit")]
    static mut WORD: MaybeUninit<u32> = MaybeUninit::uninit();
    (&raw mut WORD).cast()
}

#[unsafe(no_mangle)]
extern "C" fn board_stack_used() -> u32 {
    0
}
