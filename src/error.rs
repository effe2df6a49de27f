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

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn io(action: &str, path: &std::path::Path, cause: impl std::fmt::Display) -> Self {
        Self::Io(format!("cannot {action} {}: {cause}", path.display()))
    }
}

/// `None` for a run that has broken down, where the caller can do without it.
pub fn unless_numerical<T>(result: Result<T>) -> Result<Option<T>> {
    if matches!(result, Err(Error::Numerical(_))) { Ok(None) } else { result.map(Some) }
}

/// Returns [`Error::Invalid`] with the formatted message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::Invalid(format!($($message)+)).into());
        }
    };
}
pub(crate) use require;

/// Bad input, with what is known of where it stands. It leaves the crate as [`Error::Invalid`].
#[derive(Debug, Clone, PartialEq)]
pub struct Refusal {
    pub message: String,
    /// The name of the parameter at fault, as run files spell it.
    pub parameter: Option<&'static str>,
    /// The line of the file.
    pub line: Option<usize>,
}

impl Refusal {
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), parameter: None, line: None }
    }

    pub fn of_parameter(parameter: &'static str, message: impl Into<String>) -> Self {
        Self { parameter: Some(parameter), ..Self::new(message) }
    }

    /// Places the fault on `line`, unless it has been placed already.
    pub fn on_line(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Self::Invalid(refusal.to_string())
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error.to_string())
    }
}

/// Returns a [`Refusal`] of the named parameter unless the condition holds.
macro_rules! admit {
    ($parameter:expr, $condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Refusal::of_parameter($parameter, format!($($message)+)));
        }
    };
}
pub(crate) use admit;
