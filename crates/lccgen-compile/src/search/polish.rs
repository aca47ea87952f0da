//! Anneals the best graphs as a whole, and lowers them again with deeper and annealed trees.

use super::Requirements;
use super::candidate::{Algorithm, Candidate, best_of};
use crate::runner::{Attempt, Runner, attempt_all};
use crate::{Effort, Failure, Optimize, SearchSettings};
use lccgen_lower::Hardware;
use lccgen_solve::cse;
use rayon::prelude::*;

/// How much is done at one effort.
struct Work {
    /// The most circuits that are lowered again with annealed trees, and the adders of all of them.
    circuits: usize,
    adders: usize,
    /// The moves for each of those adders.
    regroup_moves: usize,
    /// The most for a graph that is annealed as a whole. Small graphs gain most from that.
    refining: usize,
}

const NORMAL: Work = Work {
    circuits: 9,
    adders: 4000,
    regroup_moves: 100,
    refining: 3_000_000,
};
const HIGH: Work = Work {
    circuits: 24,
    adders: 60_000,
    regroup_moves: 200,
    refining: usize::MAX,
};
/// A graph is annealed for every so many circuits that may be lowered again, up to so many graphs.
const POLISHINGS_PER_REFINED: usize = 2;
const MOST_REFINED: usize = 4;
/// The work of that annealing for each adder.
const REFINING_WORK: usize = 50_000;

/// The best of the `candidates`, after the first few have had their trees annealed at several depths.
pub(super) fn polished(
    mut candidates: Vec<Candidate>,
    required: &Requirements,
    search: &SearchSettings,
    runner: &Runner,
) -> Result<Candidate, Failure> {
    let work = match search.effort {
        Effort::Fast => return Ok(candidates.swap_remove(0)),
        Effort::Normal => NORMAL,
        Effort::High => HIGH,
    };
    let polishings = (work.adders / candidates[0].graph.additions().max(1)).min(work.circuits);
    let count = (polishings / POLISHINGS_PER_REFINED).min(MOST_REFINED);
    let attempts = (candidates.par_iter().take(count))
        .filter_map(|candidate| refined(candidate, required, search, work.refining, runner));
    for attempt in attempts.collect::<Vec<_>>() {
        candidates.extend(attempt?);
    }
    candidates.sort_by_key(|candidate| candidate.rank(search.optimize));
    // Equal prices all but always mean equal circuits.
    candidates.dedup_by_key(|candidate| candidate.lowered.estimate);
    let tries = (0..candidates.len()).flat_map(|index| [(index, 1), (index, 0), (index, 2)]);
    let tries = Vec::from_iter(tries.take(polishings));
    let mut outcomes = attempt_all(&tries, |&(index, spare_levels)| {
        let hardware = Hardware {
            spare_levels,
            regroup_moves: work.regroup_moves,
            ..required.hardware
        };
        let Candidate { graph, method, .. } = &candidates[index];
        Candidate::new(graph.clone(), *method, &required.goal, &hardware, runner)
    })?;
    outcomes.insert(0, Ok(candidates.swap_remove(0)));
    Ok(best_of(outcomes, search.optimize)?)
}

/// The same matrix with sums shared across slices. The paper's searches stay as they are, for comparison.
fn refined(
    candidate: &Candidate,
    required: &Requirements,
    search: &SearchSettings,
    most_work: usize,
    runner: &Runner,
) -> Option<Attempt<Candidate>> {
    let Candidate {
        graph,
        method,
        lowered,
        ..
    } = candidate;
    if matches!(method.algorithm, Algorithm::Paper(_)) {
        return None;
    }
    let settings = cse::Settings {
        arity: required.hardware.adder_inputs,
        input_bits: required.goal.input.bits,
        by_width: search.optimize != Optimize::Adders,
        spare_levels: None,
        most_levels: None,
        tries: 1,
    };
    // Adders keep about one bit more than the outputs.
    let lsb = (!required.goal.is_exact()).then_some(-lowered.netlist.output.fraction_bits - 1);
    let graph = cse::refine(
        graph,
        lsb,
        &settings,
        most_work.min(REFINING_WORK * graph.additions()),
        runner,
    )?;
    Some(Candidate::new(
        graph,
        *method,
        &required.goal,
        &required.hardware,
        runner,
    ))
}
