//! The receiver's port and the link, with room for what comes during a slice.
use esp_hal::{
    Blocking,
    gpio::AnyPin,
    peripherals::{UART0, UART1},
    uart::{Config, Uart},
};
use heapless::Deque;

use crate::{common::boundary::LINK_BAUD, shared::Shared, timing::board_time_us};

const FIFO_BYTES: usize = 128;

type Ring = Deque<u8, 4096>;

struct Port {
    uart: Uart<'static, Blocking>,
    received: Ring,
    /// When the oldest waiting byte was found.
    first_us: u32,
    unsent: Ring,
}

static GNSS: Shared<Port> = Shared::new();
static LINK: Shared<Port> = Shared::new();

impl Port {
    fn new(uart: Uart<'static, Blocking>) -> Self {
        Self {
            uart,
            received: Ring::new(),
            first_us: 0,
            unsent: Ring::new(),
        }
    }

    /// Bytes that are damaged or lost fail the checksum of their sentence or message.
    fn poll(&mut self) {
        if self.uart.read_ready() {
            if self.received.is_empty() {
                self.first_us = board_time_us();
            }
            let mut bytes = [0; FIFO_BYTES];
            let count = self.uart.read_buffered(&mut bytes).unwrap_or(0);
            for &byte in &bytes[..count] {
                _ = self.received.push_back(byte);
            }
        }
        if !self.unsent.is_empty() && self.uart.write_ready() {
            for _ in 0..self.uart.write(self.unsent.as_slices().0).unwrap_or(0) {
                self.unsent.pop_front();
            }
        }
    }

    fn take(&mut self, bytes: &mut [u8]) -> usize {
        let count = bytes.len().min(self.received.len());
        bytes[..count].fill_with(|| self.received.pop_front().unwrap_or(0));
        count
    }
}

pub fn start_link(peripheral: UART0<'static>, rx: AnyPin<'static>, tx: AnyPin<'static>) {
    let uart = Uart::new(peripheral, Config::default().with_baudrate(LINK_BAUD)).unwrap();
    LINK.set(Port::new(uart.with_rx(rx).with_tx(tx)));
}

pub fn start_gnss(peripheral: UART1<'static>, rx: AnyPin<'static>) {
    let uart = Uart::new(peripheral, Config::default()).unwrap();
    GNSS.set(Port::new(uart.with_rx(rx)));
}

/// At a rate that the chip cannot make, the firmware hears nothing, and says that it has no fix.
pub fn set_receiver_baud(baud: u32) {
    GNSS.with(|port| {
        _ = port
            .uart
            .apply_config(&Config::default().with_baudrate(baud))
    });
}

pub fn poll() {
    GNSS.with(Port::poll);
    LINK.with(Port::poll);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn board_gnss_read(bytes: *mut u8, capacity: usize, first_us: &mut u32) -> usize {
    // SAFETY: the caller has that much room.
    let bytes = unsafe { core::slice::from_raw_parts_mut(bytes, capacity) };
    GNSS.with(|port| {
        *first_us = port.first_us;
        port.take(bytes)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn board_link_read(bytes: *mut u8, capacity: usize) -> usize {
    // SAFETY: the caller has that much room.
    let bytes = unsafe { core::slice::from_raw_parts_mut(bytes, capacity) };
    LINK.with(|port| port.take(bytes))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn board_link_write(bytes: *const u8, count: usize) -> bool {
    // SAFETY: the caller has that many bytes.
    let bytes = unsafe { core::slice::from_raw_parts(bytes, count) };
    let has_room = LINK.with(|port| count <= port.unsent.capacity() - port.unsent.len());
    if has_room {
        // A piece at a time, so that the interrupt is not kept waiting.
        for piece in bytes.chunks(FIFO_BYTES) {
            LINK.with(|port| port.unsent.extend(piece));
        }
    }
    has_room
}
