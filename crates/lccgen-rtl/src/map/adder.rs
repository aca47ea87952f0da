//! The form of each adder: the one that Yosys turns into a single carry chain.

use super::cuts::{Cut, Input};
use super::logic::{Logic, rounds};
use super::merging::would_merge;
use super::{cells, top};
use crate::chains::{Chains, Top};
use crate::three_inputs::Form;
use crate::{Comment, Expr, NetId, Term};
use arrayvec::ArrayVec;
use lccgen_netlist::{Addend, Operand, Signal};
use std::ops::Range;

/// Drives `net` with the sum that `signal` is.
pub(super) fn map(logic: &mut Logic, net: NetId, signal: &Signal, addends: &[Addend]) {
    let form = (addends.len() == 3).then(|| logic.words.forms.of(logic.signal.index(), addends));
    let chains = Chains::new(logic.words.netlist, signal, addends, form);
    if chains.top == Top::Chain {
        chain(logic, net, signal, addends, form);
        return;
    }
    let (bits, low) = (signal.bits, top::chain_net(logic, net, signal.bits));
    let lower = Signal {
        bits: bits - 1,
        ..signal.clone()
    };
    if chains.top == Top::Sign {
        chain(logic, low, &lower, addends, form);
        let sign = logic.columns(addends[0].operand, bits as i32 - 1..bits as i32);
        return logic.wire(net, Expr::concat([sign, Expr::Net(low)]), None);
    }
    let carry = match (form, addends) {
        (Some(Form::Cells(kinds)), &[a, b, c]) => {
            cells::map_with_carry_out(logic, low, &lower, [a, b, c], kinds)
        }
        _ => {
            chain(logic, low, &lower, addends, form);
            top::carry_of_two(logic, low, bits, [addends[0], addends[1]])
        }
    };
    top::map(logic, (net, low), bits, addends, carry);
}

fn chain(logic: &mut Logic, net: NetId, signal: &Signal, addends: &[Addend], form: Option<Form>) {
    let is_plain = match *addends {
        [a, b, c] => match form {
            Some(Form::Cells(kinds)) => return cells::map(logic, net, signal, [a, b, c], kinds),
            form => matches!(form, Some(Form::Plain)),
        },
        [a, b] => {
            let needs_guard = |addend: Addend| rounds(&addend) && addend.negative;
            let is_cut = (0..2).any(|place| !cuts(logic, place).is_empty());
            !(needs_guard(a) || needs_guard(b) || rounds(&a) && rounds(&b) || is_cut)
        }
        _ => !addends.iter().any(rounds),
    };
    let is_plain = is_plain && (addends.len() == 3 || !would_merge(logic, signal, addends));
    let (value, comment) = match is_plain {
        true => (plain_sum(logic, signal, addends), Some(logic.comment())),
        false => (chains(logic, net, signal.bits, addends), None),
    };
    logic.wire(net, value, comment);
}

/// The addends with their places, in the order in which adders in series take them in.
pub(super) fn in_series(addends: &[Addend]) -> ArrayVec<(usize, &Addend), 3> {
    let mut addends: ArrayVec<_, 3> = addends.iter().enumerate().collect();
    addends.sort_by_key(|(_, addend)| takes_carry(addend));
    addends
}

fn takes_carry(addend: &Addend) -> bool {
    addend.negative || rounds(addend)
}

fn cuts<'a>(logic: &Logic<'a>, place: usize) -> &'a [Cut] {
    let cuts = logic.words.cuts.as_ref();
    cuts.map_or(&[], |cuts| cuts.of(logic.signal, place))
}

/// How many low bits need no adder, and those bits.
fn wired(logic: &mut Logic, signal: &Signal, addends: &[Addend]) -> (u32, Option<Expr>) {
    signal.wired_bits().map_or((0, None), |(bits, place)| {
        (
            bits,
            Some(logic.columns(addends[place].operand, 0..bits as i32)),
        )
    })
}

/// A carry input, as a term of `bits` bits.
pub(super) fn carry_term(bits: u32, carry: Expr) -> Term {
    let zeros = (bits > 1).then(|| Expr::Zeros(bits - 1));
    Term::plus(Expr::concat(zeros.into_iter().chain([carry])))
}

/// The addends above the wired bits, and a positive addend's rounding bit as the carry input.
fn plain_sum(logic: &mut Logic, signal: &Signal, addends: &[Addend]) -> Expr {
    let (start, low) = wired(logic, signal, addends);
    let bits = signal.bits - start;
    let rounded = addends.iter().find(|addend| rounds(addend));
    let mut terms = Vec::with_capacity(addends.len() + usize::from(rounded.is_some()));
    terms.extend(addends.iter().map(|addend| Term {
        negative: addend.negative,
        value: logic.columns(addend.operand, start as i32..signal.bits as i32),
    }));
    terms.extend(rounded.map(|addend| carry_term(bits, logic.columns(addend.operand, -1..0))));
    Expr::sum(bits, terms, low)
}

/// What the adders so far have summed.
#[derive(Clone, Copy)]
enum Total {
    Zero,
    Operand(Operand),
    /// A net, and its bit that is column 0.
    Net(NetId, u32),
}

impl Total {
    fn parts(self, logic: &mut Logic, Range { start, end }: Range<u32>) -> Vec<Expr> {
        match self {
            Self::Zero => vec![Expr::Zeros(end - start)],
            Self::Operand(operand) => logic.parts(operand, start as i32..end as i32).collect(),
            Self::Net(net, low) => vec![Expr::select(logic.nets, net, low + start..low + end)],
        }
    }
}

/// One adder of a series.
struct Step<'a> {
    total: Total,
    addend: &'a Addend,
    bits: u32,
    comment: Comment,
    is_last: bool,
}

/// One adder per addend, in series. Returns the result's bits.
fn chains(logic: &mut Logic, net: NetId, bits: u32, addends: &[Addend]) -> Expr {
    let (mut total, mut operands) = (Total::Zero, 0);
    for (number, (place, addend)) in in_series(addends).into_iter().enumerate() {
        operands |= 1 << place;
        if number == 0 && !takes_carry(addend) {
            total = Total::Operand(addend.operand);
            continue;
        }
        let comment = Comment {
            operands,
            ..logic.comment()
        };
        let (cuts, is_last) = (cuts(logic, place), number + 1 == addends.len());
        let step = Step {
            total,
            addend,
            bits,
            comment,
            is_last,
        };
        let mut digits = itoa::Buffer::new();
        let suffix = match is_last {
            true => ["_wide", ""],
            false => ["_part", digits.format(number)],
        };
        if cuts.is_empty() {
            let chain = logic.nets.add_beside(net, &suffix, 0..bits + 1);
            step.guarded(logic, chain);
            total = Total::Net(chain, 1);
        } else if is_last {
            return step.cut(logic, net, cuts);
        } else {
            let part = logic.nets.add_beside(net, &suffix, 0..bits);
            let value = step.cut(logic, part, cuts);
            logic.wire(part, value, None);
            total = Total::Net(part, 0);
        }
    }
    Expr::concat(total.parts(logic, 0..bits))
}

impl Step<'_> {
    /// Drives `chain`, which has a guard bit below it that makes the rounding bit r a carry:
    /// `{a, r} + {b, r}` or `{a, 0} - {b, r}`. The guard also keeps Yosys from joining two chains.
    ///
    /// The plainer forms cost Yosys up to twice the LUTs: it builds full adders for `a - b - r` and
    /// `a + b + c + r`, and may swap the operands of `a + ~b + ~r`, which takes an inverter per bit.
    fn guarded(&self, logic: &mut Logic, chain: NetId) {
        let Self { addend, bits, .. } = *self;
        let mut total = self.total.parts(logic, 0..bits);
        let own = logic.parts(addend.operand, -i32::from(rounds(addend))..bits as i32);
        let value = Expr::concat(own.chain((!rounds(addend)).then_some(Expr::Zeros(1))));
        total.push(match rounds(addend) && !addend.negative {
            true if logic.words.device.chain.needs_distinct_inputs => Expr::One,
            true => logic.columns(addend.operand, -1..0),
            false => Expr::Zeros(1),
        });
        let negative = addend.negative;
        let terms = vec![Term::plus(Expr::concat(total)), Term { negative, value }];
        logic.wire(chain, Expr::sum(bits + 1, terms, None), Some(self.comment));
        logic.unused.push(Expr::Select(chain, 0..1));
    }

    /// One carry chain up to each of the `cuts`, and one above the last. Returns the result's bits.
    fn cut(&self, logic: &mut Logic, owner: NetId, cuts: &[Cut]) -> Expr {
        let Addend {
            operand, negative, ..
        } = *self.addend;
        let inverted = |bit: Expr| if negative { bit.inverted() } else { bit };
        let (mut start, mut parts) = (0, Vec::new());
        // In a subtraction this is the borrow, which is the carry's complement.
        let mut carry = rounds(self.addend).then(|| logic.columns(operand, -1..0));
        for &Cut { column, sum } in cuts {
            let mut carry_out = None;
            if column > start {
                let has_carry_out = sum == Input::Carry;
                let (net, bits) = self.piece(logic, owner, start..column, carry, has_carry_out);
                let top = bits.end - u32::from(has_carry_out);
                parts.push(Expr::select(logic.nets, net, bits.start..top));
                carry_out = has_carry_out.then_some(Expr::Select(net, top..bits.end));
            } else if sum == Input::Carry {
                carry_out = carry;
            } else {
                logic.unused.extend(carry);
            }
            let total = Expr::concat(self.total.parts(logic, column..column + 1));
            let own = logic.columns(operand, column as i32..column as i32 + 1);
            let (bit, next) = match sum {
                Input::Total => (total, own),
                Input::Addend => (inverted(own), inverted(total)),
                Input::Carry => {
                    logic.unused.push(total);
                    (inverted(carry_out.unwrap_or(Expr::Zeros(1))), own)
                }
            };
            parts.push(bit);
            (start, carry) = (column + 1, Some(next));
        }
        if start < self.bits {
            let (net, bits) = self.piece(logic, owner, start..self.bits, carry, false);
            parts.push(Expr::select(logic.nets, net, bits));
        } else {
            logic.unused.extend(carry);
        }
        Expr::concat(parts.into_iter().rev())
    }

    /// A chain for some `columns`. Returns its net, and the bits that hold them and any carry out.
    fn piece(
        &self,
        logic: &mut Logic,
        owner: NetId,
        columns: Range<u32>,
        carry: Option<Expr>,
        has_carry_out: bool,
    ) -> (NetId, Range<u32>) {
        let negative = self.addend.negative;
        // A guard bit takes in a borrow, and keeps Yosys from joining this chain with the next.
        let (below, carry) = match carry {
            Some(borrow) if negative => (Some([Expr::Zeros(1), borrow]), None),
            carry if self.is_last => (None, carry),
            Some(carry) => (Some([Expr::One, carry]), None),
            None => (Some([Expr::Zeros(1), Expr::Zeros(1)]), None),
        };
        let guard = u32::from(below.is_some());
        let [below_total, below_addend] = below.map_or([None, None], |bits| bits.map(Some));
        let bits = guard + columns.len() as u32 + u32::from(has_carry_out);
        let mut word = |word: Total, below: Option<Expr>| {
            let above = has_carry_out.then_some(Expr::Zeros(1)).into_iter();
            Expr::concat(above.chain(word.parts(logic, columns.clone())).chain(below))
        };
        let total = word(self.total, below_total);
        let value = word(Total::Operand(self.addend.operand), below_addend);
        let mut terms = vec![Term::plus(total), Term { negative, value }];
        terms.extend(carry.map(|carry| carry_term(bits, carry)));
        let mut digits = itoa::Buffer::new();
        let suffix = ["_from", digits.format(columns.start)];
        let net = logic.nets.add_beside(owner, &suffix, 0..bits);
        logic.wire(net, Expr::sum(bits, terms, None), Some(self.comment));
        logic
            .unused
            .extend((guard > 0).then_some(Expr::Select(net, 0..1)));
        (net, guard..bits)
    }
}
