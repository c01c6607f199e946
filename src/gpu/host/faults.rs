//! Turns the ways in which wgpu reports a failing device into errors.

use std::{
    pin::pin,
    task::{Context, Poll, Waker},
};

use super::wgpu::{self, Device, ErrorFilter};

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
