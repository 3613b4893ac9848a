//! The Rust view of boards/common. board.h describes each `board_` function that this crate provides.
use core::ffi::c_char;

#[allow(dead_code)]
pub mod boundary {
    include!(concat!(env!("OUT_DIR"), "/boundary.rs"));
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct CanFrame {
    pub id: u32,
    pub length: u32,
    pub data: [u8; 8],
}

const _: () = assert!(size_of::<CanFrame>() == boundary::FRAME_BYTES as usize);

/// The filters follow, but the common code applies those.
#[repr(C)]
pub struct BoardSettings {
    pub can_bitrate: u32,
    pub receiver_baud: u32,
}

pub const PACE_STEERING: u32 = 2;
pub const DEADLINE_US: u32 = 50_000;

unsafe extern "C" {
    pub safe fn main_loop() -> !;
    fn failsafe_trip(why: *const c_char) -> !;
}

pub fn trip(why: &'static core::ffi::CStr) -> ! {
    // SAFETY: the text ends in a zero, and lasts.
    unsafe { failsafe_trip(why.as_ptr()) }
}
