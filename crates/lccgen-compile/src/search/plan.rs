//! Which searches `auto` runs. Quick trials compare the ways to slice a matrix, and the best way then
//! gets the rest of the time. Time is counted in estimated work, so results do not depend on the
//! machine.

use super::Requirements;
use super::budgeted::{BudgetedMatrix, Trial};
use crate::{Effort, Optimize, SearchSettings, Solver};
use lccgen_graph::{exponent, lowest_bit};
use lccgen_solve::cse;
use lccgen_solve::graph::{DigitCounts, Settings};

/// Trees get this many times the leaves that plain digits need, unless another depth proves better.
const HEADROOM: f32 = 1.6;
/// In LUTs for one bit and level: the price of registers from which shallow graphs win.
const DEAR_REGISTER: f64 = 0.3;
/// The graph search scores in `f32`, which cannot meet longer integers exactly.
const MOST_EXACT_BITS: i32 = 40;
/// The beam and the passes of a quick trial, which only has to rank the slicings.
const QUICK: (usize, usize) = (6, 3);
/// Its offers per term, if LUTs count and if adders do.
const QUICK_OFFERS: (f32, f32) = (2.0, 4.0);
/// The most columns that a user may put in a slice, since each is a dimension of every word.
const WIDEST_SLICE: usize = 256;
/// A codebook covers about as many dimensions well as its size has bits, plus these.
const EXTRA_DIMENSIONS: usize = 2;
/// The widths that quick trials compare, in tenths of that, the likeliest first.
const WIDTHS_IN_TENTHS: [usize; 3] = [10, 6, 15];
/// Up to this many rows and columns, a matrix of any shape is worth trying both ways round.
const SMALL_SIDE: usize = 16;
/// A long trial takes this many quarters of a quick one's slices, unless they get wider than this.
const WIDENED_QUARTERS: usize = 3;
const MOST_WIDENED: usize = 12;

/// The work for one matrix at each effort, in microseconds of one core.
const FAST_WORK: f64 = 0.02e6;
const NORMAL_WORK: f64 = 0.5e6;
/// With few digits, searches differ most by chance, so more of them pay.
const NORMAL_TINY_WORK: f64 = 0.8e6;
/// A deep graph gains more from a wide beam than a shallow one does.
const NORMAL_DEEP_WORK: f64 = 6e6;
const HIGH_WORK: f64 = 20e6;
/// Of these parts of the work, quick trials get one and long trials the rest.
const PARTS: f64 = 3.0;
/// The work of lowering a graph: a fixed part, and one per digit.
const LOWERING_WORK: (f64, f64) = (2000.0, 3.0);

/// Rather than run long trials with a smaller beam and fewer passes, run fewer. For LUTs, and for adders.
const DECENT_SHALLOW: (usize, usize) = (32, 16);
const DECENT_DEEP: (usize, usize) = (1024, 6);
/// The order in which long trials take the three depths, the likeliest most often.
const DEPTH_TURNS: [usize; 6] = [0, 1, 0, 2, 1, 0];
/// Long trials come in pairs, for two cores. Work beyond so many pairs widens their beams.
const MOST_PAIRS: f64 = 12.0;
const MOST_PAIRS_AT_HIGH_EFFORT: f64 = 48.0;
/// A hasty search offers one sum per term at this many rows, and fewer with more, down to a floor.
const ROWS_FOR_ONE_OFFER: f32 = 40.0;
const FEWEST_OFFERS: f32 = 0.25;

/// Below this many signed digits, common subexpressions may win even where error is allowed.
pub(super) const FEW_DIGITS: f64 = 150.0;
/// Below this many, there is time to try them at two depths.
const TWO_DEPTHS_DIGITS: f64 = 3000.0;
/// In microseconds: their work per try and digit, and the least and the most for one try.
const TRY_WORK_PER_DIGIT: f64 = 500.0;
const TRY_WORK: (f64, f64) = (1e5, 5e5);
/// They run beside the graph search, so they get only one of this many parts of the work.
const TRY_PARTS: f64 = 8.0;
const MOST_TRIES: f64 = 16.0;

/// Above this many signed digits, trying several searches takes longer than it is worth.
const LARGE_DIGITS: f64 = 5000.0;
/// In microseconds: the work for each digit of such a matrix, and the most for all.
const WORK_PER_DIGIT: f64 = 18.0;
const MOST_WORK: f64 = 4e6;

/// A beam, a number of passes, and the offers per term.
type Rung = (usize, usize, f32);
/// In rising order of work.
#[rustfmt::skip]
const SHALLOW_LADDER: [Rung; 12] = [
    (4, 2, 0.3), (5, 2, 0.5), (8, 2, 0.5), (12, 2, 1.0), (16, 2, 1.0), (24, 2, 1.0),
    (24, 3, 1.0), (16, 12, 1.5), (32, 16, 1.5), (48, 24, 2.0), (96, 32, 2.0), (320, 40, 2.0),
];
/// The first pass all but settles a deep graph, so the beam counts for more.
#[rustfmt::skip]
const DEEP_LADDER: [Rung; 12] = [
    (2, 2, 1.0), (4, 3, 1.0), (8, 3, 2.0), (16, 3, 4.0), (32, 4, 8.0), (64, 4, 16.0),
    (128, 5, 32.0), (256, 5, 32.0), (512, 5, 32.0), (1024, 5, 32.0), (2048, 5, 32.0), (4096, 6, 32.0),
];

/// The searches for one matrix.
pub(super) struct Plan {
    solver: Solver,
    effort: Effort,
    objective: Optimize,
    /// Microseconds of one core.
    budget: f64,
    base: Settings,
    /// Whether a level of registers costs more than a deeper graph saves.
    are_registers_dear: bool,
    beam: Option<usize>,
    slice_width: Option<usize>,
}

impl Plan {
    /// For a matrix of so many signed `digits`.
    pub fn new(required: &Requirements, search: &SearchSettings, digits: f64) -> Self {
        let (effort, objective) = (search.effort, search.optimize);
        let by_width = objective != Optimize::Adders;
        let base = Settings {
            arity: required.hardware.adder_inputs,
            input_bits: required.goal.input.bits,
            by_width,
            rounding_energy: None,
            headroom: match objective {
                Optimize::Area => Some(HEADROOM),
                Optimize::Adders => None,
                Optimize::Latency => Some(HEADROOM / 2.0),
            },
            most_levels: required.hardware.timing.most_levels(),
            slice_width: 1,
            transposed: false,
            beam: QUICK.0,
            offers_per_term: if by_width {
                QUICK_OFFERS.0
            } else {
                QUICK_OFFERS.1
            },
            passes: QUICK.1,
            seed: 0,
        };
        let budget = match effort {
            Effort::Fast => FAST_WORK,
            Effort::Normal if !by_width => NORMAL_DEEP_WORK,
            Effort::Normal if digits < FEW_DIGITS => NORMAL_TINY_WORK,
            Effort::Normal => NORMAL_WORK,
            Effort::High => HIGH_WORK,
        };
        Self {
            solver: search.solver,
            effort,
            objective,
            budget,
            base,
            are_registers_dear: required.hardware.register_price() > DEAR_REGISTER,
            beam: search.beam,
            slice_width: search.slice_width,
        }
    }

    /// The first searches for `form`, which is one of so many `forms` of the same matrix.
    pub fn quick_trials(&self, form: &BudgetedMatrix, forms: usize) -> Vec<Trial> {
        let weighted = form.weighted();
        let counts = form.digit_counts();
        let entries = weighted.matrix.iter().filter(|entry| entry.is_normal());
        let (top, bottom) = entries.fold((i32::MIN / 2, i32::MAX / 2), |all, &entry| {
            (all.0.max(exponent(entry)), all.1.min(lowest_bit(entry)))
        });
        let exact = weighted.tolerance.is_exact();
        let can_search = !exact || top - bottom <= MOST_EXACT_BITS && bottom >= -MOST_EXACT_BITS;
        let mut trials = Vec::new();
        if self.solver == Solver::Graph || self.solver == Solver::Auto && can_search {
            trials.extend(
                self.slicings(form, counts, self.budget / forms as f64)
                    .into_iter()
                    .map(Trial::Graph),
            );
        }
        let is_vector = weighted.matrix.nrows() == 1 || weighted.matrix.ncols() == 1;
        let is_small = counts.digits < FEW_DIGITS;
        if self.solver == Solver::Cse
            || self.solver == Solver::Auto && (exact || is_vector || is_small)
        {
            let settings = self.subexpressions(counts, self.budget / forms as f64);
            // Constants that may move come cheaper than their nearest digits.
            if exact || !is_vector || self.solver == Solver::Cse {
                trials.extend(settings.iter().copied().map(Trial::Cse));
            }
            trials.extend(settings.into_iter().filter(|_| is_vector).map(Trial::Mcm));
        }
        trials
    }

    fn subexpressions(&self, counts: &DigitCounts, budget: f64) -> Vec<cse::Settings> {
        let depths: &[Option<u32>] = match self.objective {
            Optimize::Area if counts.digits < TWO_DEPTHS_DIGITS && self.effort != Effort::Fast => {
                &[Some(0), Some(1)]
            }
            Optimize::Area => &[Some(1)],
            Optimize::Adders => &[None],
            Optimize::Latency => &[Some(0)],
        };
        let tries = (budget
            / (TRY_WORK_PER_DIGIT * counts.digits).clamp(TRY_WORK.0, TRY_WORK.1)
            / TRY_PARTS)
            .clamp(1.0, MOST_TRIES) as usize;
        let Settings {
            arity,
            input_bits,
            by_width,
            most_levels,
            ..
        } = self.base;
        depths
            .iter()
            .map(|&spare_levels| cse::Settings {
                arity,
                input_bits,
                by_width,
                spare_levels,
                most_levels,
                tries,
            })
            .collect()
    }

    /// The likeliest slicing, and as many others as their part of the `budget` pays for.
    fn slicings(&self, form: &BudgetedMatrix, counts: &DigitCounts, budget: f64) -> Vec<Settings> {
        let (rows, columns) = counts.shape;
        let wide = columns > rows;
        let orientations =
            if 2 * rows.min(columns) >= rows.max(columns) || rows.max(columns) <= SMALL_SIDE {
                &[wide, !wide][..]
            } else {
                &[wide]
            };
        let mut slicings: Vec<Settings> = Vec::new();
        for tenths in WIDTHS_IN_TENTHS {
            // The less likely way round only has to show whether it can keep up.
            let ways = if tenths == WIDTHS_IN_TENTHS[0] {
                orientations
            } else {
                &orientations[..1]
            };
            for &transposed in ways {
                let columns = counts.oriented(transposed).1;
                let usual = ((counts.entries / columns).max(1).ilog2() as usize + EXTRA_DIMENSIONS)
                    * tenths
                    / 10;
                let slices = (columns + usual / 2) / usual.max(1);
                let slice_width = self
                    .slice_width
                    .map_or(columns.div_ceil(slices.max(1)), |width| {
                        width.min(WIDEST_SLICE)
                    });
                let settings = Settings {
                    slice_width,
                    transposed,
                    rounding_energy: form.budget.rounding_energy,
                    ..self.base
                };
                if !slicings.contains(&settings) {
                    slicings.push(settings);
                }
            }
        }
        if counts.digits > LARGE_DIGITS && self.effort == Effort::Normal && self.base.by_width {
            return self.at_once(counts, slicings[0]);
        }
        let mut left = budget / PARTS;
        let affordable = slicings.iter().take_while(|settings| {
            left -= work(counts, settings) + lowering_work(counts);
            left >= 0.0
        });
        match affordable.count() {
            count if count >= slicings.len().min(2) => slicings[..count].to_vec(),
            _ => vec![self.thorough(counts, slicings[0], budget)],
        }
    }

    /// One search in wide slices. A single slice leaves a core free for another seed.
    fn at_once(&self, counts: &DigitCounts, usual: Settings) -> Vec<Settings> {
        let slice_width = self.widened(counts, &usual);
        let budget = MOST_WORK.min(WORK_PER_DIGIT * counts.digits);
        let seeds = if slice_width >= counts.oriented(usual.transposed).1 {
            2
        } else {
            1
        };
        let search = |seed| {
            self.thorough(
                counts,
                Settings {
                    slice_width,
                    seed,
                    ..usual
                },
                budget,
            )
        };
        (0..seeds).map(search).collect()
    }

    /// A wide beam makes more of a wide slice than a quick trial's does.
    fn widened(&self, counts: &DigitCounts, settings: &Settings) -> usize {
        let columns = counts.oriented(settings.transposed).1;
        let fewer = (columns.div_ceil(settings.slice_width) * WIDENED_QUARTERS / 4).max(1);
        Some(columns.div_ceil(fewer))
            .filter(|&width| self.slice_width.is_none() && width <= MOST_WIDENED)
            .unwrap_or(settings.slice_width)
    }

    /// Longer searches like the `quick` trial that did best, at several depths and from several seeds.
    pub fn long_trials(&self, form: &BudgetedMatrix, quick: Settings) -> Vec<Trial> {
        let counts = form.digit_counts();
        // Nothing longer is to be had if the work that is left pays for only four quick trials.
        if (quick.beam, quick.passes) != QUICK || work(counts, &quick) > self.budget / (2.0 * PARTS)
        {
            return Vec::new();
        }
        let (budget, arity) = (self.budget * (PARTS - 1.0) / PARTS, quick.arity as f32);
        let (beam, passes) = if quick.by_width {
            DECENT_SHALLOW
        } else {
            DECENT_DEEP
        };
        let decent = Settings {
            beam,
            passes,
            ..quick
        };
        let decent = work(counts, &decent) + lowering_work(counts);
        let most = if self.effort == Effort::High {
            MOST_PAIRS_AT_HIGH_EFFORT
        } else {
            MOST_PAIRS
        };
        let count = match (budget / decent).min(2.0 * most) as usize {
            0 | 1 => 1,
            count => count & !1,
        };
        let scales = match self.objective {
            Optimize::Latency => [1.0, 1.0 / arity, 0.5 / arity],
            _ if self.are_registers_dear => [1.0, 1.0 / arity, arity],
            _ => [arity, 1.0, arity * arity],
        };
        let wider = self.widened(counts, &quick);
        let trial = |index: usize| {
            let settings = Settings {
                headroom: quick
                    .headroom
                    .map(|headroom| headroom * scales[DEPTH_TURNS[index % DEPTH_TURNS.len()]]),
                slice_width: if index % 4 == 2 {
                    quick.slice_width
                } else {
                    wider
                },
                seed: index as u64 + 1,
                ..quick
            };
            Trial::Graph(self.thorough(counts, settings, budget / count as f64))
        };
        (0..count).map(trial).collect()
    }

    /// `settings` with the widest beam and the most passes that `budget` pays for.
    fn thorough(&self, counts: &DigitCounts, settings: Settings, budget: f64) -> Settings {
        let ladder = if settings.by_width {
            SHALLOW_LADDER
        } else {
            DEEP_LADDER
        };
        // The rungs that each effort may use.
        let (least, most) = match self.effort {
            Effort::Fast => (0, 4),
            Effort::Normal => (1, 10),
            Effort::High => (4, 11),
        };
        // A short search does better with fewer offers from each row, the more rows there are.
        let few = (ROWS_FOR_ONE_OFFER / counts.oriented(settings.transposed).0 as f32)
            .sqrt()
            .max(FEWEST_OFFERS);
        let rung = |&(beam, passes, offers_per_term): &Rung| {
            let mut settings = Settings {
                beam: self.beam.unwrap_or(beam),
                passes,
                offers_per_term,
                ..settings
            };
            if settings.is_hasty() {
                settings.offers_per_term = offers_per_term.min(few);
            }
            settings
        };
        let mut rungs = ladder[least..=most].iter().rev().map(rung);
        rungs
            .find(|settings| work(counts, settings) <= budget)
            .unwrap_or(rung(&ladder[least]))
    }
}

fn work(counts: &DigitCounts, settings: &Settings) -> f64 {
    let (fixed, per_beam) = counts.work(settings);
    settings.passes as f64 * (fixed + per_beam * settings.mean_beam())
}

fn lowering_work(counts: &DigitCounts) -> f64 {
    LOWERING_WORK.0 + LOWERING_WORK.1 * counts.digits
}
