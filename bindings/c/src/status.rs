//! Errors and panics, as a status and a message.

use std::{
    cell::RefCell,
    ffi::{c_char, CStr, CString},
    panic::{catch_unwind, AssertUnwindSafe},
};

use wgpu_perlin::Result;

/// How a call ended.
#[repr(C)]
pub enum perlin_status {
    /// It did its work.
    PERLIN_OK = 0,
    /// The recipe or an argument is at fault.
    PERLIN_BAD_INPUT = 1,
    /// There is no GPU, or it failed.
    PERLIN_FAILED = 2,
    /// The library has a bug.
    PERLIN_BUG = 3,
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub fn guarded(call: impl FnOnce() -> Result<()>) -> perlin_status {
    let (status, message) = match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => return perlin_status::PERLIN_OK,
        Ok(Err(error)) if error.is_bad_input() => (perlin_status::PERLIN_BAD_INPUT, error.to_string()),
        Ok(Err(error)) => (perlin_status::PERLIN_FAILED, error.to_string()),
        Err(_) => {
            (perlin_status::PERLIN_BUG, "wgpu-perlin has a bug; please report the recipe and the call".into())
        }
    };
    // A thread that is ending has nowhere to keep it.
    let _ =
        LAST_ERROR.try_with(|last| last.replace(CString::new(message.replace('\0', "")).unwrap_or_default()));
    status
}

/// One line on this thread's last failure, with its cause and its remedy. It is never null, and lasts until the thread's next
/// failure.
#[no_mangle]
pub extern "C" fn perlin_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(<&CStr>::default().as_ptr())
}
