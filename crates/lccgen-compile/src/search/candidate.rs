//! A graph with its circuit, and how it was found.

use crate::Optimize;
use crate::filter::Form;
use crate::runner::{Attempt, Runner};
use lccgen_check::Goal;
use lccgen_graph::AdderGraph;
use lccgen_lower::{Hardware, LowerError, Lowered, Timing};
use lccgen_netlist::Netlist;
use lccgen_rtl::Estimate;
use lccgen_solve::paper;
use std::fmt;

/// In LUTs, what a flip-flop counts beyond its area under a fitted clock, which promises the fewest.
const FITTED_FLIP_FLOP: f64 = 2.0;
/// The same in a filter, whose history fills the slices before its adders do.
const FILTER_FLIP_FLOP: f64 = 0.04;
/// The share of whole cells in a filter's area. Other logic can use the LUTs beside its history.
const FILTER_CELLS_SHARE: f64 = 0.2;

/// What turned a matrix into additions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Algorithm {
    /// The graph search.
    Graph,
    /// The graph search on Aᵀ.
    TransposedGraph,
    /// Common subexpressions.
    Cse,
    /// Multiple constant multiplication.
    Mcm,
    /// Plain signed digits.
    Digits,
    /// One of the paper's searches.
    Paper(paper::Search),
    /// A filter's taps as multiples of one another, in so many stages.
    Filter(Form, usize),
}

/// How a graph was found. It prints as a phrase.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Method {
    /// Whether butterflies were taken out first.
    pub uses_symmetries: bool,
    /// What solved the rest.
    pub algorithm: Algorithm,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.uses_symmetries {
            formatter.write_str("symmetries, then ")?;
        }
        formatter.write_str(match self.algorithm {
            Algorithm::Filter(form, 1) => return write!(formatter, "{form}"),
            Algorithm::Filter(form, stages) => {
                return write!(formatter, "{form}, as a cascade of {stages}");
            }
            Algorithm::Graph => "graph search",
            Algorithm::TransposedGraph => "graph search on the transpose",
            Algorithm::Cse => "common subexpressions",
            Algorithm::Mcm => "multiple constant multiplication",
            Algorithm::Digits => "signed digits",
            Algorithm::Paper(paper::Search::Dmp) => "discrete matching pursuit",
            Algorithm::Paper(paper::Search::ReducedState) => "reduced-state search",
            Algorithm::Paper(paper::Search::Exponential) => "exponential search",
        })
    }
}

/// A graph and its circuit.
pub(crate) struct Candidate {
    pub graph: AdderGraph,
    pub method: Method,
    pub lowered: Lowered,
    timing: Timing,
}

impl Candidate {
    pub fn new(
        graph: AdderGraph,
        method: Method,
        goal: &Goal,
        hardware: &Hardware,
        runner: &Runner,
    ) -> Attempt<Self> {
        let lowered = runner.lower(&graph, goal, hardware)?;
        Ok(lowered.map(|lowered| Self {
            graph,
            method,
            lowered,
            timing: hardware.timing,
        }))
    }

    /// Lower is better.
    pub fn rank(&self, objective: Optimize) -> (usize, u64) {
        objective.rank(&self.lowered.estimate, &self.lowered.netlist, &self.timing)
    }
}

impl Optimize {
    /// Lower is better.
    pub(crate) fn rank(
        self,
        estimate: &Estimate,
        netlist: &Netlist,
        timing: &Timing,
    ) -> (usize, u64) {
        let first = match self {
            Self::Area => 0,
            Self::Adders => estimate.adders(),
            Self::Latency => netlist.latency as usize,
        };
        let premium = match (timing.clock, netlist.stream) {
            (Some(_), _) => FITTED_FLIP_FLOP,
            (None, Some(_)) => FILTER_FLIP_FLOP,
            (None, None) => 0.0,
        } * estimate.flip_flops as f64;
        let area = match netlist.stream {
            Some(_) => estimate.area_with(netlist.target, FILTER_CELLS_SHARE),
            None => estimate.area(netlist.target),
        };
        (first, (area + premium).to_bits())
    }
}

/// The best of some `outcomes`, or else the error that came nearest.
pub(crate) fn best_of(
    outcomes: impl IntoIterator<Item = Result<Candidate, LowerError>>,
    objective: Optimize,
) -> Result<Candidate, LowerError> {
    let order = |outcome: &Result<Candidate, LowerError>| match outcome {
        Ok(candidate) => (0, candidate.rank(objective)),
        Err(LowerError::Latency { least }) => (1, (*least as usize, 0)),
        Err(LowerError::Clock { least }) => (2, (*least as usize, 0)),
        Err(_) => (3, (0, 0)),
    };
    let best = outcomes.into_iter().min_by_key(order);
    best.unwrap_or(Err(LowerError::TooWide))
}

/// Those of the `outcomes` that are circuits, or if none is the error that came nearest.
pub(super) fn ranked_best_first(
    outcomes: Vec<Result<Candidate, LowerError>>,
    objective: Optimize,
) -> Result<Vec<Candidate>, LowerError> {
    if outcomes.iter().all(Result::is_err) {
        return best_of(outcomes, objective).map(|only| vec![only]);
    }
    let mut candidates = Vec::from_iter(outcomes.into_iter().flatten());
    candidates.sort_by_key(|candidate| candidate.rank(objective));
    candidates.dedup_by(|a, b| a.graph == b.graph);
    Ok(candidates)
}
