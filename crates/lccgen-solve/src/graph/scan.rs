//! The inner loop: tries every word as the next term of one partial sum.

use super::codebook::{Block, Codebook, GROUP, LANES, Lanes, ONE};
use super::costs::Costs;
use super::math::{exponent, log2, max, min, nearest_power};
use super::sieve::Sieve;

/// In LUTs, for a row that takes twice the depth load that it may.
const OVERLOAD_COST: f32 = 200.0;
/// About the most blocks that are scored before the shortlist gets to raise its bar.
const BATCH: usize = 16;
/// The usual energy of a shortlist lies this far from its mean towards its most.
const USUAL_SPREAD: f32 = 0.15;
/// Just under 1, so that rounding cannot take a direction past the range of `i16`.
const DIRECTION_LENGTH: f32 = 0.999;
/// A word that removes less than this share of the energy is not worth scoring.
const LEAST_GAIN: f32 = 1e-3;

/// How the partial sums of one row are scored.
#[derive(Clone, Copy)]
pub(super) struct Scorer {
    pub costs: Costs,
    /// In LUTs per unit of error energy.
    pub price: f32,
    /// The row's weight, as bits of amplitude.
    pub weight_bits: f32,
    /// The smallest coefficient.
    pub least_coefficient: f32,
    /// One over the depth load that the row may take.
    pub inverse_capacity: f32,
    /// In LUTs for the whole capacity.
    pub load_cost: f32,
    /// The same again, but only to steer the search: depth taken early is missed later.
    pub depth_price: f32,
    /// One over the energy at which more terms stop paying.
    pub inverse_floor: f32,
    /// The terms that one more bit of accuracy takes.
    pub terms_per_bit: f32,
    /// The cost of the last terms, and how much more they cost for each bit that they come earlier.
    pub term_cost: (f32, f32),
}

impl Scorer {
    /// The cost of a term with a word's `lane`, shifted by `shift`.
    #[inline(always)]
    pub fn term(&self, block: &Block, lane: usize, shift: f32) -> f32 {
        let shift = shift + self.weight_bits;
        let adder = self
            .costs
            .adder(block.top[lane] + shift, block.widest[lane]);
        // Two lines stand in for log₂ √(1 + 4^excess), the bits that this reader adds to the word.
        let excess = shift - block.served[lane];
        let growth = min(
            max(max(0.35 * (excess + 1.4), excess + 0.1), 0.0),
            block.headroom[lane],
        );
        adder * self.costs.per_term() + block.fixed[lane] + block.cone[lane] * growth
    }

    #[inline(always)]
    pub fn depth(&self, load: f32) -> f32 {
        let share = load * self.inverse_capacity;
        self.load_cost * share + OVERLOAD_COST * max(share - 1.0, 0.0)
    }

    /// The terms that a sum which leaves this `energy` is expected to need yet, and their cost.
    #[inline(always)]
    pub fn later_terms(&self, energy: f32) -> (f32, f32) {
        let bits = 0.5 * log2(1.0 + max(energy, 0.0) * self.inverse_floor);
        let terms = bits * self.terms_per_bit;
        (terms, terms * (self.term_cost.0 + self.term_cost.1 * bits))
    }

    /// The expected cost of depth and of all later terms, for a sum that leaves this `energy`.
    #[inline(always)]
    fn outlook(&self, energy: f32, load: f32) -> f32 {
        let (terms, cost) = self.later_terms(energy);
        cost + self.depth(load + max(terms - 1.0, 0.0))
            + self.depth_price * load * self.inverse_capacity
    }
}

/// A partial sum, as far as the scan needs it.
#[derive(Clone, Copy, Default)]
pub(super) struct Subtotal {
    pub energy: f32,
    pub cost: f32,
    pub load: f32,
}

/// A partial sum with one more term.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub score: f32,
    pub energy: f32,
    pub parent: u32,
    pub slot: u32,
    pub coefficient: f32,
}

/// The best candidates so far.
#[derive(Default)]
pub(super) struct Shortlist {
    pub candidates: Vec<Candidate>,
    length: usize,
    worst_score: f32,
    /// Only candidates that leave less are scored. That loses few that would have got in.
    usual_energy: f32,
}

impl Shortlist {
    /// Only candidates that leave less than `usual_energy` are scored at first.
    pub fn reset(&mut self, length: usize, usual_energy: f32) {
        self.candidates.clear();
        (self.length, self.worst_score, self.usual_energy) = (length, f32::INFINITY, usual_energy);
    }

    /// The energy up to which candidates were scored in the end, if the list has filled.
    pub fn usual_energy(&self) -> Option<f32> {
        self.worst_score.is_finite().then_some(self.usual_energy)
    }

    /// Scores are never below zero, so their bits are in the same order.
    fn key(candidate: &Candidate) -> u64 {
        u64::from(candidate.score.to_bits()) << 32
            | u64::from(candidate.parent << 20 ^ candidate.slot)
    }

    pub fn cut(&mut self) {
        if self.candidates.len() > self.length {
            self.worst_score = self
                .candidates
                .select_nth_unstable_by_key(self.length, Self::key)
                .1
                .score;
            self.candidates.truncate(self.length);
            let most = self
                .candidates
                .iter()
                .fold(0.0, |most, candidate| max(most, candidate.energy));
            let mean = self
                .candidates
                .iter()
                .map(|candidate| candidate.energy)
                .sum::<f32>()
                / self.length as f32;
            self.usual_energy = mean + USUAL_SPREAD * (most - mean);
        }
    }

    #[inline(always)]
    fn admit(&mut self, words: &Promising, parent: u32, energy: f32) {
        if !any(&words.scores, |score| score < self.worst_score) {
            return;
        }
        let mut admitted = (0..LANES).fold(0u32, |mask, lane| {
            mask | u32::from(words.scores[lane] < self.worst_score) << lane
        });
        while admitted != 0 {
            let lane = admitted.trailing_zeros() as usize % LANES;
            admitted &= admitted - 1;
            self.candidates.push(Candidate {
                score: words.scores[lane],
                energy: energy - words.gains[lane],
                parent,
                slot: words.block * LANES as u32 + lane as u32,
                coefficient: words.coefficients[lane].copysign(words.dots[lane]),
            });
        }
        if self.candidates.len() >= 2 * self.length {
            self.cut();
        }
    }

    /// Leaves the best candidates, in order.
    pub fn finish(&mut self) {
        self.cut();
        self.candidates.sort_unstable_by_key(Self::key);
    }
}

/// A block that deserves a closer look.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Promising {
    dots: Lanes,
    coefficients: Lanes,
    gains: Lanes,
    scores: Lanes,
    block: u32,
}

/// The buffers of a scan.
pub(super) struct Scratch {
    /// Room for the promising blocks of one batch, and a spare one that takes the others.
    list: [Promising; 2 * BATCH],
    /// The residual, and its direction in the format of a column.
    residual: Vec<f32>,
    direction: Vec<i16>,
    sieve: Sieve,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            list: [Promising::default(); _],
            residual: Vec::new(),
            direction: Vec::new(),
            sieve: Sieve::default(),
        }
    }
}

/// Offers `shortlist` the words that bring the sum with this `residual` closer.
///
/// Correlations in 16 bits sift out most blocks. Each later stage keeps the blocks that pass it
/// without a branch, so that the processor can overlap them.
#[inline(always)]
pub(super) fn scan(
    book: &Codebook,
    scorer: &Scorer,
    (parent, subtotal): (u32, Subtotal),
    residual: &[f64],
    scratch: &mut Scratch,
    shortlist: &mut Shortlist,
) {
    let (dimension, scorer) = (residual.len(), *scorer);
    let scale = DIRECTION_LENGTH / max(subtotal.energy, f32::MIN_POSITIVE).sqrt();
    scratch.residual.clear();
    scratch
        .residual
        .extend(residual.iter().map(|&entry| entry as f32));
    scratch.direction.clear();
    scratch.direction.extend(
        scratch
            .residual
            .iter()
            .map(|entry| (entry * scale * ONE) as i16),
    );
    let Scratch {
        list,
        residual,
        direction,
        sieve,
    } = scratch;
    let (mut groups, room) = (book.columns.chunks_exact(dimension).enumerate(), list.len());
    while groups.len() > 0 {
        let least = max(
            subtotal.energy * LEAST_GAIN,
            subtotal.energy - shortlist.usual_energy,
        );
        // No coefficient gains more than the squared correlation. Each product rounds down.
        let least_dot = (least.sqrt() * scale * ONE / 2.0 - 2.0 * (dimension + 1) as f32) as i16;
        let mut correlated = 0;
        while correlated < BATCH / 2
            && let Some((group, columns)) = groups.next()
        {
            let marks = sieve.marks(direction, columns, least_dot);
            if marks != 0 {
                for block in 0..GROUP / LANES {
                    list[correlated % room].block = (group * GROUP / LANES + block) as u32;
                    correlated += usize::from(marks >> block & 1);
                }
            }
        }
        let mut gaining = 0;
        for index in 0..correlated {
            let (block, mut dots) = (list[index % room].block, Lanes::default());
            for (entry, lanes) in residual
                .iter()
                .zip(&book.directions[block as usize * dimension..])
            {
                for (dot, value) in dots.iter_mut().zip(lanes) {
                    *dot += entry * value;
                }
            }
            let words = &book.blocks[block as usize];
            let (mut coefficients, mut gains): (Lanes, Lanes) = Default::default();
            for lane in 0..LANES {
                coefficients[lane] = max(
                    nearest_power(dots[lane].abs() * words.inverse_length[lane]),
                    scorer.least_coefficient,
                );
                let length = coefficients[lane] * words.length[lane];
                gains[lane] = length * (2.0 * dots[lane].abs() - length);
            }
            let kept = &mut list[gaining % room];
            (kept.dots, kept.block, kept.coefficients, kept.gains) =
                (dots, block, coefficients, gains);
            gaining += usize::from(any(&gains, |gain| gain > least));
        }
        for kept in &mut list[..gaining] {
            let (
                words,
                Promising {
                    coefficients,
                    gains,
                    ..
                },
            ) = (&book.blocks[kept.block as usize], *kept);
            let mut scores: Lanes = Default::default();
            for lane in 0..LANES {
                let outlook = scorer.outlook(
                    subtotal.energy - gains[lane],
                    subtotal.load + words.load[lane],
                );
                let score = subtotal.cost
                    + scorer.term(words, lane, exponent(coefficients[lane]))
                    + outlook;
                scores[lane] = score
                    + if gains[lane] > least {
                        0.0
                    } else {
                        f32::INFINITY
                    };
            }
            kept.scores = scores;
        }
        for kept in &list[..gaining] {
            shortlist.admit(kept, parent, subtotal.energy);
        }
    }
}

#[inline(always)]
fn any(lanes: &Lanes, test: impl Fn(f32) -> bool) -> bool {
    lanes.iter().fold(false, |any, &value| any | test(value))
}
