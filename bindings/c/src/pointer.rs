//! C's pointers as references. Each function checks all that can be checked, and is safe if the header's rules were kept.

use std::ffi::{c_char, CStr};

use wgpu_perlin::{Error, Result};

use crate::status::guarded;

pub fn given<T>(reference: Option<T>, name: &str) -> Result<T> {
    reference.ok_or_else(|| Error::Input(format!("{name} is null; pass a valid pointer")))
}

fn check<T>(start: *const T, count: usize, name: &str) -> Result<()> {
    given((!start.is_null()).then_some(()), name)?;
    if !start.is_aligned() || std::alloc::Layout::array::<T>(count).is_err() {
        return Err(Error::Input(format!(
            "{name} is not aligned for its type, or its count is more than memory holds"
        )));
    }
    Ok(())
}

pub unsafe fn items<'a, T>(start: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(start, count, name)?;
    // SAFETY: it is aligned and not null, and the caller vouches for its length.
    Ok(unsafe { std::slice::from_raw_parts(start, count) })
}

pub unsafe fn items_mut<'a, T>(start: *mut T, count: usize, name: &str) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(start, count, name)?;
    // SAFETY: it is aligned and not null, and the caller vouches for its length and that nothing overlaps it.
    Ok(unsafe { std::slice::from_raw_parts_mut(start, count) })
}

pub unsafe fn text<'a>(start: *const c_char, name: &str) -> Result<&'a str> {
    check(start, 1, name)?;
    // SAFETY: it is not null, and the caller vouches for the zero at its end.
    unsafe { CStr::from_ptr(start) }
        .to_str()
        .map_err(|_| Error::Input(format!("{name} is not UTF-8; convert it")))
}

/// Gives C a new object. What `place` held is not read.
pub fn hand_over<T>(place: Option<&mut *mut T>, object: T) -> Result<()> {
    let place = given(place, "the place for the result")?;
    *place = Box::into_raw(Box::new(object));
    Ok(())
}

pub unsafe fn free<T>(object: *mut T) {
    guarded(|| {
        // SAFETY: it came from `hand_over`, and the caller uses it no more.
        drop((!object.is_null()).then(|| unsafe { Box::from_raw(object) }));
        Ok(())
    });
}
