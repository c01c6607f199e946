//! Waiting for a device that may fail meanwhile.

use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

use wgpu::{Device, PollType, SubmissionIndex};

use crate::error::{Error, Result};

thread_local! {
    static IS_WAITING: Cell<bool> = const { Cell::new(false) };
}

/// Blocks until `submission` has run.
///
/// If the driver reports a fault meanwhile, wgpu's `poll` panics, and it has no other way to wait. So
/// the panic is caught, and kept from the panic hook, which hears of every other one as before.
pub fn wait(device: &Device, submission: Option<SubmissionIndex>) -> Result<()> {
    static HOOK: Once = Once::new();
    if !std::thread::panicking() && cfg!(panic = "unwind") {
        HOOK.call_once(|| {
            let previous = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                let is_from_poll = info.payload_as_str().is_some_and(|text| text.contains("Device::poll"));
                if !(IS_WAITING.get() && is_from_poll) {
                    previous(info);
                }
            }));
        });
    }
    IS_WAITING.set(true);
    let poll = || device.poll(PollType::Wait { submission_index: submission, timeout: None });
    let outcome = panic::catch_unwind(AssertUnwindSafe(poll));
    IS_WAITING.set(false);
    outcome.map_err(Error::device_lost)?.map(drop).map_err(Error::device_lost)
}
