use fusor_vm::Signal;
use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything that can run CFML.
pub type Result<T> = std::result::Result<T, Error>;

/// A syntax error, an error that nothing caught, or a limit that was passed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: String,
    message: String,
    detail: String,
    place: Option<(PathBuf, u32, u32)>,
}

impl Error {
    /// An error for a registered function to return. CFML can catch it, by the type `application`.
    pub fn new(message: impl Into<String>) -> Self {
        Self { kind: "application".into(), message: message.into(), detail: String::new(), place: None }
    }

    /// The same error with another CFML type.
    #[must_use]
    pub fn with_kind(self, kind: impl Into<String>) -> Self {
        Self { kind: kind.into(), ..self }
    }

    /// The CFML type, such as `expression`. It is `fusor.timeout` or `fusor.memory` for a limit of the
    /// [`Builder`](crate::Builder), and `fusor.exit` when the code ends the program with a failure.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// More about it, or nothing.
    pub fn detail(&self) -> &str {
        &self.detail
    }

    /// The file, line and column, both counted from 1. Code given as text has a label for its file.
    pub fn place(&self) -> Option<(&Path, u32, u32)> {
        self.place.as_ref().map(|(file, line, column)| (file.as_path(), *line, *column))
    }

    pub(super) fn of(error: fusor_vm::Error) -> Self {
        let place =
            error.trace.first().map(|at| (at.file.path.clone(), at.location.line, at.location.column));
        let kind = if error.kind.is_empty() { "fusor.exit" } else { &error.kind };
        let message = match error.signal {
            Signal::Halt { exit_code } if error.message.is_empty() => {
                format!("it exited with the code {exit_code}")
            }
            _ => error.message.clone(),
        };
        Self { kind: kind.into(), message, detail: error.detail.clone(), place }
    }

    pub(super) fn into_thrown(self) -> fusor_vm::Error {
        fusor_vm::Error::new(self.kind, self.message).with_detail(self.detail)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.place().map_or(Ok(()), |(file, line, column)| write!(f, " ({}:{line}:{column})", file.display()))
    }
}

impl std::error::Error for Error {}
