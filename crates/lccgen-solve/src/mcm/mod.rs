//! Multiple constant multiplication: a matrix of one column.
//!
//! Each constant takes the way with the least cost + price · error² out of the multiples that
//! exist (`search`). Annealing rips multiples out of the `bank` and places their constants anew,
//! while the price follows the error budget.

mod bank;
mod search;
#[cfg(test)]
mod tests;

use crate::cse::{self, Cooling, Costs, Settings};
use crate::{Progress, Tolerance, digits};
use bank::Bank;
use fastrand::Rng;
use lccgen_graph::{AdderGraph, Term, exponent, lowest_bit, pow2};
use ndarray::{ArrayView1, Axis};
use rayon::prelude::*;
use search::Search;

/// Beyond these, common subexpressions take over.
const MOST_CONSTANTS: usize = 512;
const MOST_BITS: i32 = 46;
/// Bits that multiples may have below a typical error. They give more values to choose from.
const FINE_BITS: i32 = 7;
/// Annealing runs per try, and the work of each: per constant, and at most.
const RUNS: usize = 2;
const WORK_PER_CONSTANT: usize = 300_000;
const MOST_WORK: usize = 30_000_000;
/// The factor by which the price moves in one step.
const PRICE_STEP: f64 = 1.01;
/// That step is for this many constants placed.
const CONSTANTS_PER_STEP: f64 = 4.0;
/// In adders per constant: the first price of the whole error budget.
const FIRST_PRICE: f64 = 0.25;
/// The factor by which the price may leave that, either way, so that it can come back in time.
const PRICE_RANGE: f64 = 1e3;

/// The rows of one magnitude, in units of the LSB.
#[derive(Clone, Copy, Debug)]
struct Constant {
    value: f64,
    rows: f64,
    /// The most for its squared error.
    limit: f64,
}

/// The constants to make, and the limits on their error and depth.
struct Constants {
    constants: Vec<Constant>,
    /// The most for the squared errors of all rows.
    budget: f64,
    costs: Costs,
    levels: u32,
    /// The bit of a typical error, if there may be one. The lowering keeps few bits below it.
    error_bit: Option<i32>,
}

/// A graph of one input within `tolerance` of `column`.
pub fn solve(
    column: ArrayView1<f64>,
    tolerance: &Tolerance,
    settings: &Settings,
    progress: &dyn Progress,
) -> AdderGraph {
    let matrix = column.insert_axis(Axis(1));
    let searched = || {
        let plain = digits::solve(matrix, tolerance);
        let mut magnitudes: Vec<f64> = column.iter().map(|entry| entry.abs()).collect();
        magnitudes.sort_by(f64::total_cmp);
        magnitudes.dedup();
        let places: Vec<usize> = column
            .iter()
            .map(|entry| magnitudes.partition_point(|&other| other < entry.abs()))
            .collect();
        let (wanted, lsb) = Constants::new(&magnitudes, &places, &plain, tolerance, settings)?;
        let runs = (0..RUNS * settings.tries.max(1)).into_par_iter();
        let banks: Vec<(i64, Bank)> = runs
            .filter_map(|seed| wanted.anneal(&mut Rng::with_seed(seed as u64), progress))
            .collect();
        let mut graph = banks.into_iter().min_by_key(|(cost, _)| *cost)?.1.graph();
        let output = |(&place, &entry): (&usize, &f64)| {
            graph.outputs[place].map(|term| term.scaled(lsb, entry < 0.0))
        };
        graph.outputs = places.iter().zip(column).map(output).collect();
        // The sums here and in `tolerance` round differently.
        digits::complete(&mut graph, matrix, tolerance);
        Some(graph)
    };
    searched().unwrap_or_else(|| cse::solve(matrix, tolerance, settings, progress))
}

impl Constants {
    /// Row r has the magnitude at `places[r]`. Also gives the exponent of the LSB.
    fn new(
        magnitudes: &[f64],
        places: &[usize],
        plain: &AdderGraph,
        tolerance: &Tolerance,
        settings: &Settings,
    ) -> Option<(Self, i32)> {
        let live = || {
            magnitudes
                .iter()
                .copied()
                .filter(|&magnitude| magnitude > 0.0)
        };
        let lowest = live().map(lowest_bit).min()?;
        let most = |budget: crate::Budget| {
            budget
                .matrix
                .min(budget.output / (1.0 + tolerance.mean_weight))
        };
        let limits = tolerance
            .rows
            .iter()
            .map(|&budget| most(budget).min(tolerance.absolute * tolerance.absolute));
        let typical = limits
            .clone()
            .fold(most(tolerance.total) / places.len() as f64, f64::min);
        let error_bit = (typical > 0.0).then(|| exponent(typical.sqrt()));
        let lsb = error_bit.map_or(lowest, |bit| lowest.max(bit - FINE_BITS));
        if plain.additions() == 0
            || magnitudes.len() > MOST_CONSTANTS
            || live().map(exponent).max()? - lsb > MOST_BITS
        {
            return None;
        }
        let scale = pow2(-lsb);
        let constant = |magnitude: &f64| Constant {
            value: magnitude * scale,
            rows: 0.0,
            limit: f64::INFINITY,
        };
        let mut constants: Vec<Constant> = magnitudes.iter().map(constant).collect();
        for (&place, limit) in places.iter().zip(limits) {
            constants[place].rows += 1.0;
            constants[place].limit = constants[place].limit.min(limit * scale * scale);
        }
        let costs = Costs::new(settings);
        let wanted = Self {
            constants,
            budget: most(tolerance.total) * scale * scale,
            costs,
            levels: settings.levels(cse::depth(plain, costs.arity)),
            error_bit: error_bit.map(|bit| bit - lsb),
        };
        Some((wanted, lsb))
    }

    /// The squared error of all rows, or `None` if one of them breaks its own limit.
    fn error(&self, bank: &Bank) -> Option<f64> {
        let squared = |(constant, output): (&Constant, &Option<Term>)| {
            let error = constant.value - output.map_or(0, |term| bank.value(term)) as f64;
            (error * error <= constant.limit).then_some(constant.rows * error * error)
        };
        self.constants.iter().zip(&bank.outputs).map(squared).sum()
    }

    /// The cheapest bank seen that keeps the budget, and its cost.
    fn anneal(&self, random: &mut Rng, progress: &dyn Progress) -> Option<(i64, Bank)> {
        let count = self.constants.len();
        let work = MOST_WORK.min(WORK_PER_CONSTANT * count);
        let cooling = Cooling::new(self.costs, work);
        let has_price = self.budget > 0.0 && self.budget.is_finite();
        let mut price = if has_price {
            FIRST_PRICE * self.costs.unit() as f64 * count as f64 / self.budget
        } else {
            0.0
        };
        let price_range = (price / PRICE_RANGE, price * PRICE_RANGE);
        let mut search = Search::new(self);
        let mut bank = Bank::new(count);
        let mut open: Vec<usize> = (0..count).collect();
        let mut current: Option<(i64, f64)> = None;
        let mut best: Option<(i64, Bank)> = None;
        while search.work < work && !progress.is_cancelled() {
            let mut next = bank.clone();
            if current.is_some() {
                open = next.rip(random);
                random.shuffle(&mut open);
            }
            search.place(&mut next, &open, price, random);
            let Some(error) = self.error(&next) else {
                continue;
            };
            let cost = next.cost(self);
            if error <= self.budget && best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, next.clone()));
            }
            let allowed = cooling.allowance(search.work, random);
            if current.is_none_or(|now| (cost - now.0) as f64 + price * (error - now.1) <= allowed)
            {
                (bank, current) = (next, Some((cost, error)));
            }
            // The price moves as fast per constant placed, whatever their number.
            let step = 1.0 + (PRICE_STEP - 1.0) * open.len() as f64 / CONSTANTS_PER_STEP;
            let over = current.is_some_and(|now| now.1 > self.budget);
            price = (if over { price * step } else { price / step })
                .clamp(price_range.0, price_range.1);
        }
        best
    }
}
