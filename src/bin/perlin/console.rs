//! Data to stdout and everything else to stderr, without the panic of `println!` on a closed pipe.

use std::{
    fmt::Display,
    io::{self, Write},
    process::ExitCode,
};

use wgpu_perlin::Error;

use crate::process::Outcome;

/// Prints a subcommand's whole output. A reader that has seen enough of it, such as `head`, is no failure.
pub fn print(text: impl AsRef<[u8]>) -> Outcome {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()) {
        Err(source) if source.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::Write { path: "the output".into(), source })
        }
        _ => Ok(ExitCode::SUCCESS),
    }
}

pub fn say(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}

/// Lines of a label and a value, with the values lined up.
pub fn table(rows: &[(&str, String)]) -> String {
    let width = rows.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
    rows.iter().map(|(label, value)| format!("{label:width$}  {value}\n")).collect()
}
