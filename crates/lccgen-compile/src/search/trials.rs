//! Runs a plan: quick trials on each form of a matrix, and then long ones on what did best.

use super::Requirements;
use super::budgeted::{BudgetedMatrix, Trial};
use super::candidate::{Candidate, ranked_best_first};
use super::plan::{FEW_DIGITS, Plan};
use crate::runner::{Attempt, Runner, attempt_all};
use crate::{Effort, Failure, Optimize, SearchSettings};
use lccgen_lower::{Hardware, LowerError};
use lccgen_solve::Progress;

/// Up to this many entries, there is time to search both with and without the symmetries.
const MOST_ENTRIES_BOTH_WAYS: usize = 1024;
/// Few digits round in coarse steps, so these shares of the error may suit such a matrix better.
const OTHER_SHARES: [f64; 2] = [0.6, 0.75];
/// A longer search gains less than this factor on a quick one.
const MOST_GAIN: f64 = 1.1;
/// By chance, areas differ by this share over the root of their adders.
const CHANCE: f64 = 0.6;
/// A quick trial can be lucky, so the second best gets one in this many long trials.
const RUNNER_UP_EVERY: usize = 3;
/// Long trials run in rounds of so many, and end after so many rounds without a better circuit.
const ROUND: usize = 4;
const PATIENCE: usize = 3;
const PATIENCE_AT_HIGH_EFFORT: usize = 4;

/// The forms of a matrix that are worth a search: with one share of the error or another, and whole or factored.
fn forms<'a>(
    whole: BudgetedMatrix<'a>,
    required: &Requirements<'a>,
    search: &SearchSettings,
) -> Vec<BudgetedMatrix<'a>> {
    let is_small =
        required.goal.matrix.len() <= MOST_ENTRIES_BOTH_WAYS && search.effort != Effort::Fast;
    // Short entries may cost less exactly than nearly.
    let exact =
        (required.has_short_entries() && !required.goal.is_exact()).then(|| required.budgeted(0.0));
    let counts = whole.digit_counts();
    let is_tiny = is_small && counts.digits < FEW_DIGITS && counts.shape.0.min(counts.shape.1) > 1;
    let has_choice = is_tiny && search.optimize == Optimize::Area && !required.goal.is_exact();
    let others = OTHER_SHARES
        .iter()
        .filter(|_| has_choice)
        .map(|&share| required.budgeted(share));
    let mut forms = Vec::new();
    for form in [whole].into_iter().chain(exact).chain(others) {
        let factored = form.factored();
        forms.extend((factored.is_none() || is_small).then_some(form));
        forms.extend(factored);
    }
    forms
}

/// All circuits that were found, the best first.
pub(super) fn by_plan<'a>(
    whole: BudgetedMatrix<'a>,
    required: &Requirements<'a>,
    search: &SearchSettings,
    runner: &Runner,
) -> Attempt<Vec<Candidate>> {
    let plan = Plan::new(required, search, whole.digit_counts().digits);
    let objective = search.optimize;
    let forms = forms(whole, required, search);
    let trials_of = |form| {
        let trials = plan.quick_trials(form, forms.len()).into_iter();
        trials.map(move |trial| (form, trial))
    };
    let quick: Vec<_> = forms.iter().flat_map(trials_of).collect();
    runner.begin("searching", units(&quick));
    let mut outcomes = run_all(&quick, &required.hardware, runner)?;
    let area = |candidate: &Candidate| candidate.lowered.estimate.area(required.hardware.target);
    let least = outcomes
        .iter()
        .flatten()
        .map(area)
        .fold(f64::INFINITY, f64::min);
    let close =
        |candidate: &Candidate| 1.0 + CHANCE / (candidate.graph.additions().max(1) as f64).sqrt();
    let mut ranked = Vec::new();
    for (&(form, trial), outcome) in quick.iter().zip(&outcomes) {
        if let (Trial::Graph(settings), Ok(candidate)) = (trial, outcome)
            && (objective != Optimize::Area
                || area(candidate) <= MOST_GAIN * close(candidate) * least)
        {
            ranked.push((candidate.rank(objective), candidate, form, settings));
        }
    }
    ranked.sort_by_key(|(rank, ..)| *rank);
    let trials_of = |&(_, _, form, settings)| {
        let trials = plan.long_trials(form, settings).into_iter();
        trials.map(move |trial| (form, trial))
    };
    let mut long = Vec::from_iter(ranked.first().into_iter().flat_map(trials_of));
    if let Some(runner_up) = ranked
        .get(1)
        .filter(|second| area(second.1) <= close(second.1) * area(ranked[0].1))
    {
        // Its last trials have seeds that the best one then leaves out.
        let count = long.len() / RUNNER_UP_EVERY;
        long.truncate(long.len() - count);
        long.extend(trials_of(runner_up).skip(long.len()).take(count));
    }
    if !long.is_empty() {
        runner.begin("refining", units(&long));
    }
    let best = |outcomes: &[Result<Candidate, LowerError>]| {
        outcomes
            .iter()
            .flatten()
            .map(|candidate| candidate.rank(objective))
            .min()
    };
    let patience = match search.effort {
        Effort::High => PATIENCE_AT_HIGH_EFFORT,
        Effort::Fast | Effort::Normal => PATIENCE,
    };
    let mut idle_rounds = 0;
    for round in long.chunks(ROUND) {
        if idle_rounds == patience {
            runner.advance(units(round));
            continue;
        }
        let before = best(&outcomes);
        outcomes.extend(run_all(round, &required.hardware, runner)?);
        idle_rounds = if best(&outcomes) < before {
            0
        } else {
            idle_rounds + 1
        };
    }
    Ok(ranked_best_first(outcomes, objective))
}

/// The progress that `trials` make.
fn units(trials: &[(&BudgetedMatrix, Trial)]) -> u64 {
    let units = |(_, trial): &(_, Trial)| match trial {
        Trial::Graph(settings) => settings.passes as u64 + 1,
        _ => 1,
    };
    trials.iter().map(units).sum()
}

fn run_all(
    trials: &[(&BudgetedMatrix, Trial)],
    hardware: &Hardware,
    runner: &Runner,
) -> Result<Vec<Result<Candidate, LowerError>>, Failure> {
    attempt_all(trials, |(form, trial)| {
        let attempt = form.solve(trial, hardware, runner);
        runner.advance(1);
        attempt
    })
}
