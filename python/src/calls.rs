//! Long work on other threads, while the caller's thread answers Ctrl-C and runs the Python agents.
//!
//! On that thread an agent keeps its state between calls, such as PyTorch's `no_grad`, and Ctrl-C
//! reaches it even while it blocks.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;
use wakelab::{Controller, ControllerError, Error, Options};

use crate::errors::exception;

/// How often long work looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);

/// An agent's action, which is empty after a reset.
type Answer = Result<Vec<f64>, ControllerError>;

/// What an agent is asked to do.
enum Request {
    Reset,
    /// To act on these readings.
    Act(Vec<f64>),
}

/// What the work tells the caller's thread.
enum Message {
    Call { agent: Arc<Py<PyAny>>, request: Request, reply: Sender<Answer> },
    Done,
}

/// The thread that called wakelab.
pub struct Caller {
    sender: Sender<Message>,
    receiver: Receiver<Message>,
}

/// A Python agent as a controller.
struct Agent {
    agent: Arc<Py<PyAny>>,
    history: usize,
    doubts: Vec<String>,
    caller: Sender<Message>,
}

impl Agent {
    fn call(&self, request: Request) -> Answer {
        let (reply, answer) = mpsc::channel();
        let call = Message::Call { agent: self.agent.clone(), request, reply };
        self.caller.send(call).map_err(|_| Error::Interrupted)?;
        answer.recv().map_err(|_| Error::Interrupted)?
    }
}

impl Controller for Agent {
    fn reset(&mut self) -> Result<(), ControllerError> {
        self.call(Request::Reset)?;
        Ok(())
    }

    fn history(&self) -> usize {
        self.history
    }

    fn act(&mut self, readings: &[f64]) -> Answer {
        self.call(Request::Act(readings.into()))
    }

    fn doubts_for_wakelab(&self) -> Vec<String> {
        self.doubts.clone()
    }
}

fn ask(python: Python<'_>, agent: &Py<PyAny>, request: Request) -> PyResult<Vec<f64>> {
    match request {
        Request::Act(readings) => agent.call_method1(python, "act", (readings,))?.extract(python),
        Request::Reset => {
            agent.call_method0(python, "reset")?;
            Ok(Vec::new())
        }
    }
}

/// An ordinary exception fails that agent alone. Any other, such as Ctrl-C's, is the outer error.
fn answer(python: Python<'_>, agent: &Py<PyAny>, request: Request) -> PyResult<Answer> {
    match ask(python, agent, request) {
        Ok(action) => Ok(Ok(action)),
        Err(error) if error.is_instance_of::<PyException>(python) => {
            // The exception is on the first line, which warnings quote.
            let traceback = error.traceback(python).and_then(|traceback| traceback.format().ok());
            Ok(Err(format!("{error}\n{}", traceback.unwrap_or_default()).trim_end().into()))
        }
        Err(error) => Err(error),
    }
}

impl Caller {
    pub fn new() -> Self {
        let (sender, receiver) = mpsc::channel();
        Self { sender, receiver }
    }

    /// `agent` has `history`, `doubts`, `reset()` and `act(readings)`; see `wakelab/_agents.py`.
    pub fn controller(&self, agent: Bound<'_, PyAny>) -> PyResult<Box<dyn Controller>> {
        Ok(Box::new(Agent {
            history: agent.getattr("history")?.extract()?,
            doubts: agent.getattr("doubts")?.extract()?,
            agent: agent.unbind().into(),
            caller: self.sender.clone(),
        }))
    }

    /// Does `work` on another thread, without the GIL. Ctrl-C has it save and stop, and is then raised.
    pub fn wait_for<T: Send>(
        self,
        python: Python<'_>,
        options: &Options,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let Self { sender, receiver } = self;
        python.detach(move || {
            std::thread::scope(|scope| {
                let worker = scope.spawn(move || {
                    let result = work();
                    // Nobody listens any more after Ctrl-C.
                    let _ = sender.send(Message::Done);
                    result
                });
                let served = serve(receiver, || worker.is_finished());
                if served.is_err() {
                    options.stop_flag().store(true, Relaxed);
                }
                let joined = worker.join();
                served?;
                match joined {
                    Ok(result) => result.map_err(exception),
                    Err(_) => Err(PyRuntimeError::new_err("the work ended without a result")),
                }
            })
        })
    }
}

/// Answers calls until the work is done, or Python raises. Later calls then fail as interrupted.
fn serve(receiver: Receiver<Message>, is_finished: impl Fn() -> bool) -> PyResult<()> {
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(Message::Call { agent, request, reply }) => {
                let answer = Python::attach(|python| answer(python, &agent, request))?;
                // The work waits for this, unless it has panicked.
                let _ = reply.send(answer);
            }
            Err(RecvTimeoutError::Timeout) if !is_finished() => {
                Python::attach(|python| python.check_signals())?
            }
            Ok(Message::Done) | Err(_) => return Ok(()),
        }
    }
}
