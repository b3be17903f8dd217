//! Values and errors on their way between the two languages.

use dipolab::Error;
use pyo3::{
    exceptions::{PyMemoryError, PyRuntimeError, PyTypeError, PyValueError},
    prelude::*,
};

/// The name and the text of each setting.
pub type Named = Vec<(String, String)>;

pub fn borrowed(named: &Named) -> Vec<(&str, &str)> {
    named.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect()
}

pub fn json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|cause| PyRuntimeError::new_err(cause.to_string()))
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Settings(_) | Error::Refused(_) => PyValueError::new_err(error.to_string()),
        Error::UnknownName(_) => PyTypeError::new_err(error.to_string()),
        Error::OutOfMemory(_) => PyMemoryError::new_err(error.to_string()),
        // Its kind chooses among the subclasses of OSError.
        Error::Input { cause, .. } | Error::Output { cause, .. } => cause.into(),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}
