//! The clock, the deadline for a tick, and the watchdog behind it.
use core::sync::atomic::{AtomicBool, AtomicU32, Ordering::SeqCst};

use esp_hal::{
    rtc_cntl::{Rwdt, RwdtStage},
    time::{Duration, Instant},
};

use crate::{
    common::{DEADLINE_US, PACE_STEERING},
    shared::Shared,
};

/// Erasing a sector stops the processor for up to 0.4 s.
const WATCHDOG_TIMEOUT: Duration = Duration::from_secs(1);

static WATCHDOG: Shared<Rwdt> = Shared::new();
static ALIVE_US: AtomicU32 = AtomicU32::new(0);
static HAS_DEADLINE: AtomicBool = AtomicBool::new(false);

pub fn start(mut watchdog: Rwdt) {
    watchdog.set_timeout(RwdtStage::Stage0, WATCHDOG_TIMEOUT);
    watchdog.enable();
    WATCHDOG.set(watchdog);
}

pub fn feed_watchdog() {
    WATCHDOG.with(Rwdt::feed);
}

pub fn has_missed_deadline() -> bool {
    HAS_DEADLINE.load(SeqCst) && board_time_us().wrapping_sub(ALIVE_US.load(SeqCst)) > DEADLINE_US
}

#[unsafe(no_mangle)]
pub extern "C" fn board_time_us() -> u32 {
    Instant::now().duration_since_epoch().as_micros() as u32
}

#[unsafe(no_mangle)]
extern "C" fn board_alive(pace: u32) {
    ALIVE_US.store(board_time_us(), SeqCst);
    HAS_DEADLINE.store(pace == PACE_STEERING, SeqCst);
    feed_watchdog();
}

#[unsafe(no_mangle)]
extern "C" fn board_idle(_timeout_us: u32) {}

#[unsafe(no_mangle)]
extern "C" fn board_instructions() -> u32 {
    0
}
