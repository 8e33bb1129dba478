//! The one error type of the library.

use std::{fmt, io};

/// A result whose error is an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Who has to act on an [`Error`]. The tools choose their exit status by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request was sound and the answer is no: a camera refused, or there is nothing to
    /// measure. Exit status 1.
    Refused,
    /// An argument or a file is wrong. Exit status 2.
    Input,
    /// A device, connection or disk failed or timed out. Exit status 3.
    Device,
    /// The reader of our output has gone. The tools end quietly.
    ClosedPipe,
}

/// A failure, with a message that names the thing, the cause and the way out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error of this kind, for your own [sources](crate::stream::Source) and
    /// [sinks](crate::stream::Sink).
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    /// Who has to act on it.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn refused(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Refused, message)
    }

    pub(crate) fn input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn device(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Device, message)
    }

    /// Puts the name of the thing that failed before the message.
    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        Self::new(self.kind, format!("{subject}: {}", self.message))
    }
}

impl From<io::Error> for Error {
    /// A wrong path or wrong content is the caller's to mend; the rest is the machine's.
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::*;
        if let Some(ours) = error
            .get_ref()
            .and_then(|inner| inner.downcast_ref::<Self>())
        {
            return ours.clone();
        }
        let kind = match error.kind() {
            BrokenPipe => ErrorKind::ClosedPipe,
            NotFound | PermissionDenied | AlreadyExists | IsADirectory | NotADirectory
            | InvalidFilename | InvalidData | InvalidInput | UnexpectedEof => ErrorKind::Input,
            _ => ErrorKind::Device,
        };
        let text = error.to_string();
        let cause = text.split(" (os error").next().unwrap_or(&text);
        Self::new(kind, cause)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Names the file or device in any error that converts to ours.
pub(crate) trait About<T> {
    fn about(self, subject: impl fmt::Display) -> Result<T>;
}

impl<T, E: Into<Error>> About<T> for std::result::Result<T, E> {
    fn about(self, subject: impl fmt::Display) -> Result<T> {
        self.map_err(|error| error.into().about(subject))
    }
}
