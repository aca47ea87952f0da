//! Grows an adder graph in which every partial sum can serve every row.
//!
//! The matrix is cut into slices of columns. In each, one row at a time is taken out and fitted
//! again by a beam search. Its codebook holds the inputs, the shared adders, and the partial sums
//! that the other rows offer. The search weighs each term's LUTs and depth against the error at
//! its current price. Passes over all rows repeat while that price settles. Where inputs are
//! correlated, `feedback` lets each make up for the errors on those that were fitted before it.

mod beam;
mod codebook;
mod costs;
mod digit_counts;
mod feedback;
mod grouping;
mod math;
mod network;
mod offers;
mod prices;
mod scan;
mod sieve;
mod slice;

use crate::{Metric, Progress, RowError, Tolerance};
use costs::Costs;
pub use digit_counts::DigitCounts;
use feedback::Feedback;
use lccgen_graph::AdderGraph;
use ndarray::{Array2, ArrayView2};
use prices::{Loads, Prices};
use rayon::prelude::*;
use slice::{Pass, Slice};

/// Passes at rising prices, after which plain digits are cheaper than more search.
const LANDING_PASSES: usize = 6;
/// Up to so many passes all have the whole beam. Of more, the first have this one.
const MOST_EVEN_PASSES: usize = 3;
const LEAST_BEAM: usize = 6;
/// In LUTs: by how much a row may get worse in the early passes.
const TEMPERATURE: f32 = 5.0;
/// A landing pass aims just below the limit, so that it need not be repeated.
const LANDING_LOAD: f64 = 0.995;
/// About the two-input adders that sharing leaves for each plain digit.
const ADDERS_PER_DIGIT: f64 = 0.5;
/// The width of a term that is never rounded: so large that its own bits always limit it.
const EXACT_UNIT_BITS: f32 = 1e3;
/// The least depth load that a slice of a row is given: nearly that of one input.
const LEAST_CAPACITY: f32 = 0.9;
/// Trees of more levels would have more leaves than an `f32` can count.
const MOST_LEVELS: u32 = 70;

/// A matrix, how its errors count, and how large they may be.
#[derive(Clone, Copy)]
pub struct WeightedMatrix<'a> {
    /// Its largest entry should be near 1.
    pub matrix: ArrayView2<'a, f64>,
    /// The weights of its rows and columns.
    pub metric: &'a Metric,
    /// The limits on the error.
    pub tolerance: &'a Tolerance,
}

/// The circuit that is aimed at, and how hard to search for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The inputs of an adder, 2 or 3.
    pub arity: usize,
    /// The bits of an input.
    pub input_bits: u32,
    /// Whether LUTs are saved, rather than adders.
    pub by_width: bool,
    /// The error energy that rounding may add to all rows together, if that is limited.
    pub rounding_energy: Option<f64>,
    /// The depth is the least at which a tree has this many times as many leaves as the longest
    /// row has plain digits. `None` leaves it free.
    pub headroom: Option<f32>,
    /// A limit on the levels, which the search keeps if it can.
    pub most_levels: Option<u32>,
    /// The most columns in a slice.
    pub slice_width: usize,
    /// Whether to solve Aᵀ and transpose the graph, which suits wide matrices.
    pub transposed: bool,
    /// The partial sums that the search keeps.
    pub beam: usize,
    /// The partial sums that a row offers, per term.
    pub offers_per_term: f32,
    /// How often each row is fitted.
    pub passes: usize,
    /// Other seeds give other graphs.
    pub seed: u64,
}

/// A graph for the matrix. It may miss the tolerance by a little, which [`crate::digits::complete`]
/// makes up. `progress` advances by one for each pass.
pub fn solve(
    weighted: &WeightedMatrix,
    settings: &Settings,
    progress: &dyn Progress,
) -> AdderGraph {
    let mut search = Search::new(weighted, settings, progress);
    let mut loads = None;
    for pass in 0..settings.passes {
        loads
            .iter()
            .for_each(|loads| search.prices.correct(loads, false));
        let remaining = 1.0 - (pass + 1) as f32 / settings.passes as f32;
        loads = Some(search.pass(remaining, None));
        if progress.is_cancelled() {
            return search.graph();
        }
        progress.advance(1);
    }
    for _ in 0..LANDING_PASSES {
        let Some(missed) = loads.filter(|loads| loads.total() > 1.0 || !loads.rows_hold()) else {
            break;
        };
        if progress.is_cancelled() {
            break;
        }
        search.prices.correct(&missed, true);
        loads = Some(
            search.pass(
                0.0,
                missed
                    .rows_hold()
                    .then(|| 1.0 - LANDING_LOAD / missed.total()),
            ),
        );
    }
    search.graph()
}

/// Rows and columns are those of the matrix as it is solved, so swapped if that is transposed.
struct Search<'a, 't> {
    weighted: &'a WeightedMatrix<'t>,
    settings: &'a Settings,
    progress: &'a dyn Progress,
    prices: Prices,
    slices: Vec<Slice>,
    feedback: Option<Feedback>,
    /// Per row, the most that the loads of its terms may add up to.
    capacities: Vec<f32>,
    /// Per slice and row, its share of the row's digits.
    shares: Vec<Vec<f32>>,
    /// A rough count of the adders, which share the rounding noise.
    adders: f64,
    has_begun: bool,
}

impl<'a, 't> Search<'a, 't> {
    fn new(
        weighted: &'a WeightedMatrix<'t>,
        settings: &'a Settings,
        progress: &'a dyn Progress,
    ) -> Self {
        let (rows, columns) = weighted.matrix.dim();
        let prices = Prices::new(
            weighted,
            if settings.transposed {
                columns
            } else {
                columns.div_ceil(settings.slice_width)
            },
        );
        let digits = prices.digits(weighted);
        let row_sums = |digits: ArrayView2<f32>| -> Vec<f32> {
            digits
                .rows()
                .into_iter()
                .map(|row| row.iter().sum())
                .collect()
        };
        let longest = row_sums(digits.view()).into_iter().fold(1.0, f32::max);
        let (matrix, digits) = if settings.transposed {
            (weighted.matrix.t(), digits.t())
        } else {
            (weighted.matrix.view(), digits.view())
        };
        let sums = row_sums(digits);
        let capacity = settings.capacity(longest);
        // A transposed graph is as deep as its paths from one input are many.
        let capacity_of = |sum: &f32| {
            if settings.transposed {
                (capacity * sum / longest).max(1.0)
            } else {
                capacity
            }
        };
        let groups = grouping::slices(matrix, digits, settings.slice_width);
        let share = |group: &Vec<usize>| -> Vec<f32> {
            let own = |row: usize| {
                group
                    .iter()
                    .map(|&column| digits[[row, column]])
                    .sum::<f32>()
            };
            sums.iter()
                .enumerate()
                .map(|(row, sum)| own(row) / sum.max(1e-6))
                .collect()
        };
        let feedback = weighted.metric.correlation.as_deref().map(|correlation| {
            let mut order = correlation.order.clone();
            if !settings.transposed {
                // Inputs that are in no slice have their errors from the start.
                let sliced = groups.concat();
                order.retain(|input| !sliced.contains(input));
                order.splice(..0, sliced);
            }
            Feedback::new(correlation, order)
        });
        let mut search = Self {
            feedback,
            weighted,
            settings,
            progress,
            prices,
            slices: Vec::new(),
            has_begun: false,
            capacities: sums.iter().map(capacity_of).collect(),
            shares: groups.iter().map(share).collect(),
            adders: f64::from(sums.iter().sum::<f32>()).max(rows as f64) * ADDERS_PER_DIGIT
                / (settings.arity - 1) as f64,
        };
        let costs = search.costs(1.0);
        search.slices = groups
            .into_iter()
            .map(|group| {
                Slice::new(
                    matrix,
                    group,
                    costs,
                    weighted.tolerance.is_exact(),
                    settings.seed,
                )
            })
            .collect();
        search
    }

    fn costs(&self, price: f64) -> Costs {
        // Each adder's rounding noise is worth about one LUT.
        let noise_price = self
            .settings
            .rounding_energy
            .map_or(price, |energy| self.adders / energy.max(math::NEAR_ZERO));
        let has_own_limits = self.weighted.tolerance.absolute.is_finite()
            || self
                .weighted
                .tolerance
                .rows
                .iter()
                .any(|budget| budget.matrix.is_finite());
        Costs {
            arity: self.settings.arity,
            by_width: self.settings.by_width,
            unit_bits: if self.weighted.tolerance.is_exact() {
                EXACT_UNIT_BITS
            } else {
                math::bits(if has_own_limits { price } else { noise_price })
            },
            input_bits: self.settings.input_bits as f32,
            transposed: self.settings.transposed,
            whole_rows: !self.settings.transposed && self.shares.len() == 1,
        }
    }

    /// Fits all rows again, or with `relief` only until the error has fallen by that share.
    /// Correlated inputs all depend on each other, so those are always fitted again.
    /// `remaining` falls from 1 to 0 over the passes.
    fn pass(&mut self, remaining: f32, relief: Option<f64>) -> Loads {
        let is_first = !std::mem::replace(&mut self.has_begun, true) && remaining > 0.0;
        self.share_out_depth();
        let (weighted, settings) = (self.weighted, self.settings);
        let (price, own_weights) = self.prices.weights(weighted);
        let plain = vec![1.0; weighted.matrix.ncols()];
        let input_weights = if weighted.tolerance.is_exact() {
            &plain
        } else {
            &weighted.metric.columns
        };
        let (row_weights, column_weights) = if settings.transposed {
            (input_weights, &own_weights)
        } else {
            (&own_weights, input_weights)
        };
        let pass = Pass {
            costs: self.costs(price),
            price,
            row_weights,
            column_weights,
            means: &weighted.metric.means,
            mean_weight: self.prices.mean_weight,
            beam: settings.beam_at(remaining),
            is_hasty: settings.is_hasty(),
            offers_per_term: settings.offers_per_term,
            progress: self.progress,
            temperature: TEMPERATURE * remaining / (settings.arity - 1) as f32,
        };
        match &self.feedback {
            None => run_apart(&mut self.slices, &pass, relief),
            Some(feedback) if settings.transposed => (self.slices.par_iter_mut().with_max_len(1))
                .for_each(|slice| slice.run_on_outputs(&pass, feedback)),
            Some(feedback) => {
                let errors = self.errors();
                let rows = errors.rows().into_iter();
                let mut residuals = Vec::from_iter(rows.map(|row| feedback.residual(row)));
                let mut first = self.slices.iter().map(|slice| slice.columns.len()).sum();
                for slice in self.slices.iter_mut().rev() {
                    first -= slice.columns.len();
                    slice.run_on_inputs(&pass, feedback, first, &mut residuals);
                }
            }
        }
        let mut errors = self.errors();
        if let Some(feedback) = &self.feedback {
            let mut measured = weighted.metric.row_errors(errors.view());
            for (row, total) in measured.iter_mut().enumerate().filter(|_| is_first) {
                // As below.
                let most = prices::usual_error(price * own_weights[row]);
                let residual = feedback.residual(errors.row(row)).into_iter();
                total.energy = RowError::of(residual.map(|entry| entry.clamp(-most, most))).energy;
            }
            return Loads::new(weighted, &measured);
        }
        if is_first && !weighted.tolerance.is_exact() {
            // A row that has run out of depth is mended by the next pass, and says nothing of the price.
            for ((row, column), error) in errors.indexed_iter_mut() {
                let most = prices::usual_error(price * own_weights[row] * input_weights[column]);
                *error = error.clamp(-most, most);
            }
        }
        Loads::new(weighted, &weighted.metric.row_errors(errors.view()))
    }

    /// A − P.
    fn errors(&self) -> Array2<f64> {
        let mut errors: Array2<f64> = self.weighted.matrix.to_owned();
        let mut oriented = if self.settings.transposed {
            errors.view_mut().reversed_axes()
        } else {
            errors.view_mut()
        };
        for slice in &self.slices {
            slice
                .columns
                .iter()
                .zip(slice.errors.columns())
                .for_each(|(&column, errors)| oriented.column_mut(column).assign(&errors));
        }
        errors
    }

    /// Gives each slice of a row the depth that it uses, and its share of what is spare.
    fn share_out_depth(&mut self) {
        for (row, capacity) in self.capacities.iter().enumerate() {
            let load = |slice: &Slice| slice.rows[row].load(&slice.network);
            let spare = capacity - self.slices.iter().map(load).sum::<f32>();
            for (slice, shares) in self.slices.iter_mut().zip(&self.shares) {
                slice.rows[row].capacity = (load(slice) + spare * shares[row]).max(LEAST_CAPACITY);
            }
        }
    }

    fn graph(&self) -> AdderGraph {
        let (rows, columns) = self.weighted.matrix.dim();
        let mut graph = AdderGraph::new(if self.settings.transposed {
            rows
        } else {
            columns
        });
        let values: Vec<_> = self
            .slices
            .iter()
            .map(|slice| slice.network.export(&mut graph, &slice.columns))
            .collect();
        for row in 0..self.capacities.len() {
            let terms = self.slices.iter().zip(&values).flat_map(|(slice, values)| {
                slice.rows[row]
                    .terms
                    .iter()
                    .filter_map(|term| Some(term.applied_to(values[term.source.index()]?)))
            });
            let output = graph.sum(terms);
            graph.outputs.push(output);
        }
        if self.settings.transposed {
            graph.transposed()
        } else {
            graph
        }
    }
}

/// One pass over slices whose errors add up, but for their means.
fn run_apart(slices: &mut [Slice], pass: &Pass, relief: Option<f64>) {
    let enough = |slice: &Slice| {
        let energies = slice.errors.indexed_iter().map(|((row, column), error)| {
            pass.row_weights[row] * pass.column_weights[slice.columns[column]] * error * error
        });
        relief.map_or(f64::INFINITY, |share| share * energies.sum::<f64>())
    };
    let mut means = vec![0.0; pass.row_weights.len()];
    if pass.mean_weight > 0.0 && !pass.costs.transposed {
        // Each slice makes up for the mean error that the others have left, so they take turns.
        let add = |means: &mut [f64], slice: &Slice, sign: f64| {
            means
                .iter_mut()
                .enumerate()
                .for_each(|(row, mean)| *mean += sign * slice.row_mean(row, pass.means))
        };
        slices.iter().for_each(|slice| add(&mut means, slice, 1.0));
        for slice in slices {
            add(&mut means, slice, -1.0);
            slice.run(pass, &means, enough(slice));
            add(&mut means, slice, 1.0);
        }
    } else {
        slices
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|slice| slice.run(pass, &means, enough(slice)));
    }
}

impl Settings {
    /// Whoever asks for few passes wants time saved within them too.
    pub fn is_hasty(&self) -> bool {
        self.passes <= 2
    }

    /// The beam of an average pass.
    pub fn mean_beam(&self) -> f64 {
        self.beam_at(0.5) as f64
    }

    /// Later passes undo most of what early ones find, so many passes begin with a narrow beam.
    fn beam_at(&self, remaining: f32) -> usize {
        match self.by_width && self.passes > MOST_EVEN_PASSES {
            true => ((self.beam as f32 * (1.0 - remaining)).ceil() as usize)
                .max(LEAST_BEAM)
                .min(self.beam),
            false => self.beam,
        }
    }

    /// The leaves of a full tree of the allowed depth, given the digits of the longest row.
    fn capacity(&self, digits: f32) -> f32 {
        const FREE: f32 = 1e36;
        let leaves = |levels: u32| {
            (0..levels.min(MOST_LEVELS)).fold(1.0f32, |leaves, _| leaves * self.arity as f32)
        };
        let wanted = self.headroom.map(|headroom| {
            (1..MOST_LEVELS)
                .find(|&levels| leaves(levels) >= headroom * digits)
                .unwrap_or(MOST_LEVELS)
        });
        wanted
            .into_iter()
            .chain(self.most_levels)
            .map(leaves)
            .fold(FREE, f32::min)
    }
}
