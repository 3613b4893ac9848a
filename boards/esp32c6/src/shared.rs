use core::cell::RefCell;

use critical_section::Mutex;

/// A driver that the main loop and the interrupt both use.
pub struct Shared<T>(Mutex<RefCell<Option<T>>>);

impl<T> Shared<T> {
    pub const fn new() -> Self {
        Self(Mutex::new(RefCell::new(None)))
    }

    pub fn set(&self, driver: T) {
        critical_section::with(|section| self.0.replace(section, Some(driver)));
    }

    /// Runs with interrupts off. A driver that has not started, or that was in use when a fault
    /// came, is passed over, so that the failsafe can still reach the others.
    pub fn with<R: Default>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        critical_section::with(|section| {
            let mut driver = self.0.borrow(section).try_borrow_mut().ok()?;
            driver.as_mut().map(action)
        })
        .unwrap_or_default()
    }
}
