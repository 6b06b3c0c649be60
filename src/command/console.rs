//! Results go to standard output, and complaints to standard error. A reader that has gone away,
//! as `head` does, must not stop a render, so these never fail.

use std::fmt::Display;
use std::io::{Write, stderr, stdout};

pub fn say(message: impl Display) {
    let _ = writeln!(stdout(), "{message}");
}

pub fn warn(message: impl Display) {
    let _ = writeln!(stderr(), "warning: {message}");
}

pub fn error(message: impl Display) {
    let _ = writeln!(stderr(), "error: {message}");
}
