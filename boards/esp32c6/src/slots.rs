//! The two image slots: the halves of the "route" partition, mapped so that they read as memory.
use esp_hal::peripherals::{FLASH, SPI0};
use esp_storage::FlashStorage;

use crate::{shared::Shared, timing::feed_watchdog};

/// As in partitions.csv.
const ROUTE_OFFSET: u32 = 0x18_0000;
const SLOT_BYTES: u32 = 0x4_0000;
const SECTOR: u32 = FlashStorage::SECTOR_SIZE;

/// The memory management unit's entries each map one page of flash, from this address up. The
/// program's are the first 64 at most, and the bootloader's is the last.
const WINDOW: u32 = 0x4200_0000;
const FIRST_ENTRY: u32 = 128;
const PAGE_BYTES: u32 = 0x1_0000;
const MAPPED_AT: u32 = WINDOW + FIRST_ENTRY * PAGE_BYTES;

static STORAGE: Shared<FlashStorage<'static>> = Shared::new();

unsafe extern "C" {
    /// In the chip's ROM.
    safe fn Cache_Invalidate_Addr(address: u32, bytes: u32) -> i32;
}

pub fn start(flash: FLASH<'static>) {
    let unit = SPI0::regs();
    assert!(unit.mmu_power_ctrl().read().spi_mmu_page_size().bits() == 0);
    for page in 0..2 * SLOT_BYTES / PAGE_BYTES {
        let number = (ROUTE_OFFSET / PAGE_BYTES + page) as u16;
        // SAFETY: nothing else uses these entries, and both numbers fit their fields.
        unit.mmu_item_index()
            .write(|index| unsafe { index.mmu_item_index().bits(FIRST_ENTRY + page) });
        unit.mmu_item_content()
            .write(|entry| unsafe { entry.paddr().bits(number) }.valid().set_bit());
    }
    Cache_Invalidate_Addr(MAPPED_AT, 2 * SLOT_BYTES);
    STORAGE.set(FlashStorage::new(flash));
}

/// Changes part of the slots, and has the cache forget what was there before.
fn change(at: u32, bytes: u32, action: impl FnOnce(&mut FlashStorage, u32) -> bool) -> bool {
    STORAGE.with(|storage| {
        let is_done = action(storage, ROUTE_OFFSET + at);
        let first = at - at % SECTOR;
        Cache_Invalidate_Addr(
            MAPPED_AT + first,
            (at + bytes).next_multiple_of(SECTOR) - first,
        );
        is_done
    })
}

#[unsafe(no_mangle)]
extern "C" fn board_slot_bytes() -> usize {
    SLOT_BYTES as usize
}

#[unsafe(no_mangle)]
extern "C" fn board_slot(slot: u32) -> *const u8 {
    (MAPPED_AT + slot * SLOT_BYTES) as *const u8
}

/// A sector at a time, which keeps the watchdog fed.
#[unsafe(no_mangle)]
extern "C" fn board_slot_erase(slot: u32) -> bool {
    (0..SLOT_BYTES).step_by(SECTOR as usize).all(|offset| {
        feed_watchdog();
        change(slot * SLOT_BYTES + offset, SECTOR, |storage, at| {
            storage.erase(at, at + SECTOR).is_ok()
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn board_slot_write(
    slot: u32,
    offset: u32,
    bytes: *const u8,
    count: u32,
) -> bool {
    // SAFETY: the caller has that many bytes, in RAM.
    let bytes = unsafe { core::slice::from_raw_parts(bytes, count as usize) };
    change(slot * SLOT_BYTES + offset, count, |storage, at| {
        storage.write_nor(at, bytes).is_ok()
    })
}
