//! CAN through the TWAI controller, which holds one frame to send and a few received. Nothing stale
//! is ever sent: each tick's frames replace what is still waiting, and bus-off drops it all.
use esp_hal::{
    Blocking,
    gpio::{AnyPin, Level, Output, OutputConfig},
    peripherals::TWAI0,
    twai::{BaudRate, EspTwaiFrame, ExtendedId, Id, StandardId, Twai, TwaiConfiguration, TwaiMode},
};
use heapless::Deque;

use crate::{
    common::{CanFrame, boundary::*},
    shared::Shared,
    timing::board_time_us,
};

const RECOVERY_PAUSE_US: u32 = 100_000;
const REPORT_US: u32 = 5_000;
/// The controller's 64 bytes hold at most this many frames.
const FIFO_FRAMES: usize = 21;

struct Can {
    peripheral: TWAI0<'static>,
    rx_pin: AnyPin<'static>,
    tx_pin: AnyPin<'static>,
    /// None while the board stays off the bus.
    controller: Option<Twai<'static, Blocking>>,
    bitrate: u32,
    received: Deque<CanFrame, 64>,
    queued: Deque<EspTwaiFrame, 16>,
    off_bus_us: Option<u32>,
    reported_us: u32,
}

static CAN: Shared<Can> = Shared::new();

fn baud_rate(bitrate: u32) -> Option<BaudRate> {
    match bitrate {
        125_000 => Some(BaudRate::B125K),
        250_000 => Some(BaudRate::B250K),
        500_000 => Some(BaudRate::B500K),
        1_000_000 => Some(BaudRate::B1000K),
        _ => None,
    }
}

fn to_twai(frame: &CanFrame) -> Option<EspTwaiFrame> {
    let id: Id = if frame.id & FRAME_FLAG_EXTENDED != 0 {
        ExtendedId::new(frame.id & ExtendedId::MAX.as_raw())?.into()
    } else {
        StandardId::new(frame.id as u16 & StandardId::MAX.as_raw())?.into()
    };
    EspTwaiFrame::new(id, frame.data.get(..frame.length as usize)?)
}

fn from_twai(message: &EspTwaiFrame) -> CanFrame {
    let mut frame = CanFrame {
        id: match message.identifier() {
            Id::Standard(id) => id.as_raw().into(),
            Id::Extended(id) => id.as_raw() | FRAME_FLAG_EXTENDED,
        },
        length: message.data().len() as u32,
        data: [0; 8],
    };
    if message.is_remote_request() {
        frame.id |= FRAME_FLAG_REMOTE;
    }
    frame.data[..message.data().len()].copy_from_slice(message.data());
    frame
}

impl Can {
    /// Takes the pin from the controller and holds it recessive.
    fn leave(&mut self) {
        Output::new(self.tx_pin.reborrow(), Level::High, OutputConfig::default());
        self.controller.take().map(Twai::stop);
        self.queued.clear();
        self.received.clear();
        self.off_bus_us = None;
    }

    fn join(&mut self, rate: BaudRate) {
        // SAFETY: `leave` has dropped the only other user of these.
        let (peripheral, rx, tx) = unsafe {
            (
                self.peripheral.clone_unchecked(),
                self.rx_pin.clone_unchecked(),
                self.tx_pin.clone_unchecked(),
            )
        };
        self.controller =
            Some(TwaiConfiguration::new(peripheral, rx, tx, rate, TwaiMode::Normal).start());
    }

    /// A frame that has begun is finished, but not tried again. The driver has no call for this.
    fn drop_waiting_frames(&mut self) {
        self.queued.clear();
        let registers = TWAI0::regs();
        if self.controller.is_some() && registers.status().read().tx_buf_st().bit_is_clear() {
            registers
                .cmd()
                .write(|command| command.abort_tx().set_bit());
        }
    }

    fn poll(&mut self) {
        let Some(controller) = &mut self.controller else {
            return;
        };
        if controller.is_bus_off() {
            // Bus-off resets the controller, which forgets the frame that it held.
            self.queued.clear();
            let now_us = board_time_us();
            if now_us.wrapping_sub(*self.off_bus_us.get_or_insert(now_us)) > RECOVERY_PAUSE_US {
                controller.initiate_recovery();
                self.off_bus_us = Some(now_us);
            }
            return;
        }
        self.off_bus_us = None;
        // Frames lost to an overrun show up in the firmware as gaps in their counters.
        for _ in 0..FIFO_FRAMES {
            match controller.receive() {
                Ok(message) => _ = self.received.push_back(from_twai(&message)),
                Err(nb::Error::WouldBlock) => break,
                Err(nb::Error::Other(_)) => controller.clear_receive_fifo(),
            }
        }
        if let Some(message) = self.queued.front()
            && controller.transmit(message).is_ok()
        {
            self.queued.pop_front();
        }
    }

    fn receive(&mut self) -> Option<CanFrame> {
        let has_failed =
            self.off_bus_us.is_some() || (self.bitrate > 0 && self.controller.is_none());
        if has_failed && board_time_us().wrapping_sub(self.reported_us) >= REPORT_US {
            self.reported_us = board_time_us();
            return Some(CanFrame {
                id: FRAME_FLAG_ERROR | FRAME_FLAG_BUS_OFF,
                length: 8,
                data: [0; 8],
            });
        }
        self.received.pop_front()
    }
}

pub fn start(peripheral: TWAI0<'static>, rx_pin: AnyPin<'static>, tx_pin: AnyPin<'static>) {
    CAN.set(Can {
        peripheral,
        rx_pin,
        tx_pin,
        controller: None,
        bitrate: 0,
        received: Deque::new(),
        queued: Deque::new(),
        off_bus_us: None,
        reported_us: 0,
    });
    set_bitrate(0);
}

pub fn set_bitrate(bitrate: u32) {
    CAN.with(|can| {
        can.leave();
        can.bitrate = bitrate;
        if let Some(rate) = baud_rate(bitrate) {
            can.join(rate);
        }
    });
}

pub fn poll() {
    CAN.with(Can::poll);
}

#[unsafe(no_mangle)]
extern "C" fn board_can_receive(frame: &mut CanFrame) -> bool {
    CAN.with(Can::receive).map(|next| *frame = next).is_some()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn board_can_send(frames: *const CanFrame, count: usize) {
    // SAFETY: the caller has that many frames.
    let frames = unsafe { core::slice::from_raw_parts(frames, count) };
    CAN.with(|can| {
        can.drop_waiting_frames();
        for message in frames.iter().filter_map(to_twai) {
            _ = can.queued.push_back(message);
        }
        can.poll();
    });
}
