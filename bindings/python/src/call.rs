//! Running glaux for Python: without the GIL, under a time limit and Ctrl-C, and with every error and
//! panic as an exception of `glaux_owl.errors`.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use glaux::{Error, Gate, Monitor};
use pyo3::call::PyCallArgs;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// How soon Ctrl-C is noticed.
const POLL: Duration = Duration::from_millis(20);
/// Copying and dropping an expression recurse on its nesting. Only the part that is used takes memory.
const STACK_BYTES: usize = 64 << 20;

/// Why work gave no result.
pub enum Fault {
    Glaux(Error),
    Python(PyErr),
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Glaux(error)
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::InvalidInput => invalid(error.to_string()),
            _ => Self::Python(error.into()),
        }
    }
}

/// An argument that makes no sense.
pub fn invalid(message: String) -> Fault {
    Fault::Python(PyValueError::new_err(message))
}

/// Runs `work` on a thread of its own, and cancels its monitor after `timeout` seconds or on a signal.
pub fn call<T: Send>(
    py: Python,
    timeout: Option<f64>,
    work: impl FnOnce(&Monitor) -> Result<T, Fault> + Send,
) -> PyResult<T> {
    call_with(py, &Monitor::default(), timeout, work)
}

/// Like [`call`], for work that is bound to a monitor already.
pub fn call_with<T: Send>(
    py: Python,
    monitor: &Monitor,
    timeout: Option<f64>,
    work: impl FnOnce(&Monitor) -> Result<T, Fault> + Send,
) -> PyResult<T> {
    if timeout.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
        return Err(PyValueError::new_err(
            "a timeout is a number of seconds, 0 or more",
        ));
    }
    let limit = timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
    let left = || {
        deadline.map_or(POLL, |it| {
            POLL.min(it.saturating_duration_since(Instant::now()))
        })
    };
    if left().is_zero() {
        monitor.cancel();
    }
    let outcome = py.detach(|| {
        thread::scope(|scope| {
            // The sender is dropped when the work ends, however it does.
            let (running, ended) = channel::<()>();
            let worker = thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, || {
                    let _running = running;
                    work(monitor)
                })?;
            let mut signal = Ok(());
            while signal.is_ok() && !left().is_zero() {
                if ended.recv_timeout(left()) != Err(RecvTimeoutError::Timeout) {
                    return Ok(worker.join());
                }
                signal = Python::attach(|py| py.check_signals());
            }
            monitor.cancel();
            let outcome = worker.join();
            signal.map(|()| outcome)
        })
    })?;
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(Fault::Python(error))) => Err(error),
        Ok(Err(Fault::Glaux(error))) => Err(exception(py, error, timeout)),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            let message = format!(
                "internal error: {}. Please report this",
                text.unwrap_or("a panic")
            );
            Err(raise(py, "InternalError", (message,)))
        }
    }
}

pub fn raise<'py>(py: Python<'py>, class: &str, arguments: impl PyCallArgs<'py>) -> PyErr {
    let made = (py.import("glaux_owl.errors")).and_then(|it| it.getattr(class)?.call1(arguments));
    made.map_or_else(|error| error, PyErr::from_value)
}

fn exception(py: Python, error: Error, timeout: Option<f64>) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Load(_) | Error::Malformed(_) => raise(py, "LoadError", (message,)),
        Error::Expression(fault) => {
            let column = fault.text[..fault.offset].chars().count();
            raise(py, "ExpressionError", (message, fault.text, column))
        }
        Error::Unsupported(violations) => {
            let axioms = Vec::from_iter(violations.into_iter().map(|it| it.axiom));
            raise(py, "UnsupportedError", (message, axioms))
        }
        Error::Strict(_) => raise(py, "UnsupportedError", (message,)),
        Error::Undecided(_) => raise(py, "UndecidedError", (message,)),
        Error::Inconsistent => raise(py, "InconsistentError", (message,)),
        Error::Gate(gate) => {
            let iris = match gate {
                Gate::UnsatisfiableClasses(iris) | Gate::UnsatisfiableProperties(iris) => iris,
                Gate::Equivalences(pairs) => pairs.into_iter().flat_map(<[_; 2]>::from).collect(),
                _ => Vec::new(),
            };
            raise(py, "GateError", (message, iris))
        }
        Error::Interrupted { phase, class, .. } => {
            let place = class.map_or(String::new(), |iri| format!(", at the class <{iri}>"));
            let seconds = timeout.unwrap_or_default();
            let message = format!("the time limit of {seconds} s was reached while {phase}{place}");
            raise(py, "TimeLimitError", (message,))
        }
        Error::Unverified(_) => raise(py, "InternalError", (message,)),
        _ => raise(py, "GlauxError", (message,)),
    }
}
