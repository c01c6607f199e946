//! Why an image cannot be read.

use std::fmt::Display;

/// A reason, with its remedy.
pub type Fault = String;

const NO_MEMORY: &str = "there is not enough memory for it; resize it";

pub fn damaged(error: impl Display) -> Fault {
    format!(
        "it cannot be decoded ({}); save it again, as a plain PNG or TIFF",
        error.to_string().replace('\n', " ")
    )
}

pub fn cut_short() -> Fault {
    damaged("it is cut short")
}

/// The standard library's words for an early end are "failed to fill whole buffer".
pub fn unreadable(error: std::io::Error) -> Fault {
    if error.kind() == std::io::ErrorKind::UnexpectedEof { cut_short() } else { damaged(error) }
}

/// No page of it is touched until it is written, so a header that lies about its size costs nothing.
pub fn zeros<T: bytemuck::Zeroable>(count: u64) -> Result<Vec<T>, Fault> {
    let zeros = usize::try_from(count).ok().and_then(|count| bytemuck::try_zeroed_vec(count).ok());
    zeros.ok_or_else(|| NO_MEMORY.into())
}

/// Asks for memory on behalf of a decoder that would abort without it.
pub fn check_memory(bytes: u64) -> Result<(), Fault> {
    zeros::<u8>(bytes).map(|memory| drop(std::hint::black_box(memory)))
}
