//! Writes a vector as few terms, out of the nodes that exist and of parts of their sums.
//!
//! A term is judged by the signed digits that it takes off the vector. It is matched by value, so
//! every minimal representation counts, and so does a near row.

use super::blocks::weight;
use super::network::{Network, moved, times};
use fastrand::Rng;
use lccgen_graph::Term;
use std::collections::BinaryHeap;

/// The score of one saved term.
const TERM: i32 = 64;
/// Chance adds up to this much to a score, so that covers differ.
const NOISE: u32 = 128;
/// No term may reach this bit, which keeps all sums exact in `i64` and `f64`.
const TOP_BIT: i32 = 46;
/// Ends a list of members.
const END: u32 = u32::MAX;
/// The size of the table that gathers members.
const SLOTS: usize = 1 << 12;

/// A term that helps, and where another sum holds the same node.
#[derive(Clone, Copy)]
struct Member {
    term: Term,
    /// That sum, scaled so that it holds `term` itself.
    holder: Term,
    next: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Offer {
    Node(Term),
    /// The terms of one sum that help, from this member on. They become a node of their own.
    Part(u32),
}

#[derive(Default)]
pub(super) struct Cover {
    /// Steps taken, as a measure of time that is the same on every machine.
    pub work: usize,
    rest: Vec<i64>,
    columns: Vec<usize>,
    /// Per column, each single digit that shortens it.
    digits: Vec<Vec<Term>>,
    /// The nodes that depend on the sum being covered.
    barred: Vec<bool>,
    barred_list: Vec<usize>,
    matches: Vec<Term>,
    members: Vec<Member>,
    slots: Vec<u32>,
    /// Score, the chance in it, and the offer.
    offers: BinaryHeap<(i32, i32, Offer)>,
    part: Vec<Term>,
}

impl Cover {
    pub fn new(inputs: usize) -> Self {
        Self {
            rest: vec![0; inputs],
            digits: vec![Vec::new(); inputs],
            slots: vec![END; SLOTS],
            ..Self::default()
        }
    }

    /// Takes `term` out of `sum`, to be covered anew.
    pub fn rip(&mut self, network: &mut Network, sum: usize, term: Term) {
        network.remove(sum, term);
        self.subtract(network, term.scaled(0, true));
    }

    /// Gives `sum` terms for all that was ripped out of it.
    pub fn mend(&mut self, network: &mut Network, sum: usize, random: &mut Rng) {
        // For the instruction that counts bits. Only what is inlined here gets it.
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || self.mend_inlined(network, sum, random),
        );
    }

    #[inline(always)]
    fn mend_inlined(&mut self, network: &mut Network, sum: usize, random: &mut Rng) {
        self.bar_readers(network, sum);
        self.find_digits();
        self.find_nodes(network, random);
        self.find_parts(network, random);
        while let Some((score, chance, offer)) = self.offers.pop() {
            let Some(now) = self.score(network, offer) else {
                continue;
            };
            if now + chance < score {
                self.offers.push((now + chance, chance, offer));
                continue;
            }
            let term = match offer {
                Offer::Node(term) => term,
                Offer::Part(first) => self.split_off(network, self.members[first as usize].holder),
            };
            self.subtract(network, term);
            network.add(sum, term);
        }
        self.find_columns();
        for &column in &self.columns {
            let mut rest = std::mem::take(&mut self.rest[column]);
            while rest != 0 {
                let digit = Term::node(column).scaled(rest.trailing_zeros() as i32, random.bool());
                let digit = digit.scaled(0, weight(rest - times(digit, 1)) >= weight(rest));
                rest -= times(digit, 1);
                network.add(sum, digit);
            }
        }
    }

    fn subtract(&mut self, network: &Network, term: Term) {
        for &(input, value) in &network.nodes[term.source.index()].weights {
            self.rest[input as usize] -= times(term, value);
        }
    }

    /// The digits that `term` takes off the rest.
    #[inline(always)]
    fn gain(&mut self, network: &Network, term: Term) -> i32 {
        let weights = &network.nodes[term.source.index()].weights;
        self.work += 2 + weights.len();
        let gain = |&(input, value): &(u32, i64)| {
            let rest = self.rest[input as usize];
            weight(rest) - weight(rest - times(term, value))
        };
        weights.iter().map(gain).sum()
    }

    fn bar_readers(&mut self, network: &Network, sum: usize) {
        self.barred_list
            .drain(..)
            .for_each(|node| self.barred[node] = false);
        self.barred.resize(network.nodes.len(), false);
        self.barred[sum] = true;
        self.barred_list.push(sum);
        let mut next = 0;
        while let Some(&node) = self.barred_list.get(next) {
            for reader in &network.nodes[node].readers {
                if !std::mem::replace(&mut self.barred[reader.source.index()], true) {
                    self.barred_list.push(reader.source.index());
                }
            }
            next += 1;
        }
        self.work += 4 * next;
    }

    fn find_columns(&mut self) {
        self.columns.clear();
        self.columns
            .extend((0..self.rest.len()).filter(|&column| self.rest[column] != 0));
    }

    #[inline(always)]
    fn find_digits(&mut self) {
        self.find_columns();
        self.matches.clear();
        for &column in &self.columns {
            let (rest, digits) = (self.rest[column], &mut self.digits[column]);
            digits.clear();
            for shift in rest.trailing_zeros()..=rest.unsigned_abs().ilog2() + 1 {
                let both =
                    [false, true].map(|negative| Term::node(column).scaled(shift as i32, negative));
                digits.extend(
                    both.into_iter()
                        .filter(|&digit| weight(rest - times(digit, 1)) < weight(rest)),
                );
                self.work += 2;
            }
            self.matches.extend_from_slice(digits);
        }
    }

    /// Tries each node wherever the lowest digit of one of its weights meets a digit of the rest.
    #[inline(always)]
    fn find_nodes(&mut self, network: &Network, random: &mut Rng) {
        let support = self
            .columns
            .iter()
            .fold(0u64, |mask, column| mask | 1 << (column % 64));
        self.work += network.nodes.len() / 2;
        for (index, node) in network.nodes.iter().enumerate().skip(network.inputs) {
            let outside = node.support & !support;
            let fits = if outside == 0 {
                node.support != 0
            } else {
                3 * outside.count_ones() < node.support.count_ones()
            };
            if !fits || self.barred[index] {
                continue;
            }
            let Some(&(column, value)) = node
                .weights
                .iter()
                .find(|entry| self.rest[entry.0 as usize] != 0)
            else {
                continue;
            };
            let low = value.trailing_zeros() as i32;
            for place in 0..self.digits[column as usize].len() {
                let term = moved(self.digits[column as usize][place], index)
                    .scaled(-low, value >> low & 2 != 0);
                if term.shift < 0 || node.extent.top() + term.shift > TOP_BIT {
                    continue;
                }
                let gain = self.gain(network, term);
                if gain > 1 {
                    self.matches.push(term);
                    self.offer(TERM * (gain - 1), Offer::Node(term), random);
                }
            }
        }
    }

    /// Gathers the matches by the sum that holds them. A clash in the table only loses an offer.
    #[inline(always)]
    fn find_parts(&mut self, network: &Network, random: &mut Rng) {
        let slot = |holder: Term| {
            (holder.source.index() * 37)
                .wrapping_add_signed(2 * holder.shift as isize + isize::from(holder.negative))
                % SLOTS
        };
        self.members.clear();
        for &term in &self.matches {
            for reader in &network.nodes[term.source.index()].readers {
                let holder =
                    moved(term, reader.source.index()).scaled(-reader.shift, reader.negative);
                let last =
                    std::mem::replace(&mut self.slots[slot(holder)], self.members.len() as u32);
                let same = self
                    .members
                    .get(last as usize)
                    .is_some_and(|last| last.holder == holder);
                self.members.push(Member {
                    term,
                    holder,
                    next: if same { last } else { END },
                });
            }
        }
        self.work += 3 * self.members.len();
        for index in (0..self.members.len()).rev() {
            let member = self.members[index];
            let is_head = std::mem::replace(&mut self.slots[slot(member.holder)], END) != END;
            if is_head
                && member.next != END
                && let Some(score) = self.score(network, Offer::Part(index as u32))
            {
                self.offer(score, Offer::Part(index as u32), random);
            }
        }
    }

    fn offer(&mut self, score: i32, offer: Offer, random: &mut Rng) {
        let chance = random.u32(..NOISE) as i32;
        self.offers.push((score + chance, chance, offer));
        self.work += 8;
    }

    /// What `offer` saves now, if it is of any use. A part's terms are left in `part`.
    #[inline(always)]
    fn score(&mut self, network: &Network, offer: Offer) -> Option<i32> {
        let first = match offer {
            Offer::Node(term) => {
                return Some(TERM * (self.gain(network, term) - 1)).filter(|&score| score > 0);
            }
            Offer::Part(first) => first,
        };
        let holder = self.members[first as usize].holder;
        let held = &network.nodes[holder.source.index()].terms;
        let (mut next, mut total) = (first, 0);
        self.part.clear();
        while let Some(&Member {
            term, next: after, ..
        }) = self.members.get(next as usize)
        {
            let gain = self.gain(network, term);
            if gain > 0
                && !self.part.contains(&term)
                && held.contains(&term.scaled(-holder.shift, holder.negative))
            {
                self.subtract(network, term);
                self.part.push(term);
                total += gain;
            }
            next = after;
        }
        for place in 0..self.part.len() {
            self.subtract(network, self.part[place].scaled(0, true));
        }
        let (costs, size) = (network.costs, self.part.len());
        if size < 2 {
            return None;
        }
        // Splitting a sum of three-input adders can take one more of them.
        let extra =
            costs.adders(size) + costs.adders(held.len() + 1 - size) - costs.adders(held.len());
        Some(TERM * (total - 1 - 2 * extra as i32)).filter(|&score| score >= 0)
    }

    /// Makes `part` a node that `holder` reads, and returns the term that equals `part`.
    fn split_off(&mut self, network: &mut Network, holder: Term) -> Term {
        let shared = network.create(&self.part);
        let unscaled = |term: Term| term.scaled(-holder.shift, holder.negative);
        self.part
            .iter()
            .for_each(|&term| network.remove(holder.source.index(), unscaled(term)));
        network.add(holder.source.index(), unscaled(shared));
        shared
    }
}
