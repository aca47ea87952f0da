//! The two things that end a run even if other candidates are fine: a fault, and cancelling.

use crate::Failure;
use lccgen_check::Goal;
use lccgen_graph::AdderGraph;
use lccgen_lower::{Hardware, LowerError, Lowered};
use lccgen_solve::Progress;
use rayon::prelude::*;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

/// The outer failure ends the run. The inner one rules out only this candidate.
pub(crate) type Attempt<T> = Result<Result<T, LowerError>, Failure>;

type Lower<'a> = dyn Fn(&AdderGraph, &Goal, &Hardware) -> Result<Lowered, LowerError> + Sync + 'a;

/// Lowers every candidate of one run, and passes on its progress.
pub(crate) struct Runner<'a> {
    progress: &'a dyn Progress,
    /// It stays set, so that a search that was cut short never passes for a finished one.
    is_cancelled: AtomicBool,
    lower: &'a Lower<'a>,
    /// The part that is being worked on, if the circuit has several.
    subject: Mutex<Option<String>>,
}

impl<'a> Runner<'a> {
    /// `lower` is [`lccgen_lower::lower`], unless a test wants it to fail.
    pub fn new(progress: &'a dyn Progress, lower: &'a Lower<'a>) -> Self {
        Self {
            progress,
            is_cancelled: AtomicBool::new(false),
            lower,
            subject: Mutex::default(),
        }
    }

    /// Names the part that all further progress is about.
    pub fn set_subject(&self, subject: String) {
        if let Ok(mut own) = self.subject.lock() {
            *own = Some(subject);
        }
    }

    pub fn stop_if_cancelled(&self) -> Result<(), Failure> {
        match self.is_cancelled() {
            true => Err(Failure::Cancelled),
            false => Ok(()),
        }
    }

    pub fn lower(&self, graph: &AdderGraph, goal: &Goal, hardware: &Hardware) -> Attempt<Lowered> {
        self.stop_if_cancelled()?;
        raise_fault((self.lower)(graph, goal, hardware))
    }
}

/// The outcome of each of the `jobs`, which run side by side.
pub(crate) fn attempt_all<Job: Sync, T: Send>(
    jobs: &[Job],
    attempt: impl Fn(&Job) -> Attempt<T> + Sync + Send,
) -> Result<Vec<Result<T, LowerError>>, Failure> {
    let attempts = jobs.par_iter().with_max_len(1).map(attempt);
    // In two steps, so that the first failure is the same on any number of threads.
    attempts.collect::<Vec<_>>().into_iter().collect()
}

/// A candidate that the checker refuses shows a bug, which a better candidate must not hide.
pub(crate) fn raise_fault<T>(result: Result<T, LowerError>) -> Attempt<T> {
    match result {
        Err(LowerError::Fault(fault)) => Err(Failure::Fault(fault)),
        other => Ok(other),
    }
}

impl Progress for Runner<'_> {
    fn begin(&self, what: &str, units: u64) {
        match self.subject.lock().as_deref() {
            Ok(Some(subject)) => self.progress.begin(&format!("{subject}: {what}"), units),
            _ => self.progress.begin(what, units),
        }
    }

    fn advance(&self, units: u64) {
        self.progress.advance(units);
    }

    fn is_cancelled(&self) -> bool {
        if self.progress.is_cancelled() {
            self.is_cancelled.store(true, Ordering::Relaxed);
        }
        self.is_cancelled.load(Ordering::Relaxed)
    }
}
