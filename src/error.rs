//! The ways a calculation or a request can fail.

/// Why there is no result.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is not allowed. The message names it and what is allowed.
    #[error("{0}")]
    Invalid(String),
    /// The run needs more memory than it may use.
    #[error("{0}")]
    TooLarge(String),
    /// The arithmetic gave nothing that can be trusted, such as a negative Z_0.
    #[error("{0}")]
    Numerical(String),
    /// A file or the terminal could not be read or written.
    #[error("{0}")]
    Io(String),
    /// The caller asked to stop.
    #[error("cancelled")]
    Cancelled,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn io(action: &str, path: &std::path::Path, cause: impl std::fmt::Display) -> Self {
        Self::Io(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// Returns [`Error::Invalid`] with the formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)+)));
        }
    };
}
pub(crate) use require;
