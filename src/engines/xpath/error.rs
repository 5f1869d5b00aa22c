//! Why an expression did not compile, or gave no value.

pub type Result<T> = std::result::Result<T, Error>;

/// A static or dynamic error of XPath, or a limit of teiscope that was reached.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    /// Where a fault of syntax lies, in bytes from the start of the expression.
    pub offset: Option<usize>,
    message: Box<str>,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    Invalid,
    Unable,
    Limit,
}

impl Error {
    fn of(cause: Cause, message: impl Into<String>) -> Self {
        Self { offset: None, message: message.into().into(), cause }
    }

    /// An error that the standard prescribes: any processor would raise it.
    pub(super) fn invalid(message: impl Into<String>) -> Self {
        Self::of(Cause::Invalid, message)
    }

    /// An error that is not the expression's fault: a feature that teiscope lacks, or a file that it cannot read.
    pub fn unable(message: impl Into<String>) -> Self {
        Self::of(Cause::Unable, message)
    }

    /// The error that the budget ran out, or that the evaluation was cancelled.
    pub(super) fn limit(message: impl Into<String>) -> Self {
        Self::of(Cause::Limit, message)
    }

    /// Sets the offset, unless the error has one.
    pub(super) fn at(self, offset: usize) -> Self {
        Self { offset: self.offset.or(Some(offset)), ..self }
    }

    /// Whether the fault is the expression's own, so that any processor would raise it.
    pub fn is_invalid(&self) -> bool {
        self.cause == Cause::Invalid
    }

    /// The same error, as met in the variable or function `name`.
    pub(super) fn within(&self, name: &str) -> Self {
        Self::unable(format!("in {name}, {self}"))
    }
}

/// For work that was only a shortcut: it turns an error into `None`, unless a limit was reached.
pub(super) fn ok_unless_limit<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.cause == Cause::Limit => Err(error),
        Err(_) => Ok(None),
    }
}
