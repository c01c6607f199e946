//! Turns the ways in which wgpu reports a failing device into errors.

use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
    pin::pin,
    sync::Once,
    task::{Context, Poll, Waker},
};

use wgpu::{Device, ErrorFilter, PollType, SubmissionIndex};

use crate::error::{Error, Result};

pub fn failed(cause: impl std::fmt::Display) -> Error {
    Error::Device(cause.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Runs `work`, and turns what wgpu would have panicked with into an error. It never waits: a native
/// device knows of an error at once.
pub fn guarded<T>(device: &Device, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let scopes = [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory]
        .map(|filter| device.push_error_scope(filter));
    let result = work();
    let error = |scope: wgpu::ErrorScopeGuard| match pin!(scope.pop())
        .poll(&mut Context::from_waker(Waker::noop()))
    {
        Poll::Ready(error) => error,
        Poll::Pending => None,
    };
    // Running out of memory causes validation errors, so it is the one to report.
    let errors: Vec<_> = scopes.into_iter().rev().filter_map(error).collect();
    match errors.first() {
        Some(wgpu::Error::OutOfMemory { .. }) => Err(failed("it ran out of memory")),
        Some(error) => Err(failed(error)),
        None => result,
    }
}

/// A lost device reports no more errors. It shows only in that nothing can be mapped.
pub fn is_lost(device: &Device) -> bool {
    let usage = wgpu::BufferUsages::MAP_WRITE;
    let probe =
        wgpu::BufferDescriptor { label: Some("perlin probe"), size: 4, usage, mapped_at_creation: true };
    guarded(device, || Ok(device.create_buffer(&probe).get_mapped_range_mut(..).is_err())).unwrap_or(false)
}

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
