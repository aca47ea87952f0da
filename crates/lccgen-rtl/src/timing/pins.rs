//! The bits that each operator reads, and the logic between them and its result, as `map` builds it.

use super::Paths;
use super::bits::{Origin, wired};
use lccgen_netlist::{Limits, Op, Operand, Signal};
use std::ops::Range;

/// Which bits of a signal an input reaches.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// This column of a carry chain, and so all above it. Column −1 is the carry input.
    Chain(i32),
    /// This column alone, through a LUT.
    Column(i32),
    /// Every column, through a LUT.
    All,
}

/// The polarity in which a pin takes its bit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Need {
    Plain,
    /// A carry cell subtracts it.
    Complement,
    /// Only a LUT reads it.
    Either,
}

/// One input of a signal's logic.
pub(super) struct Pin {
    pub origin: Origin,
    pub reach: Reach,
    /// The delay of any logic before that.
    pub logic: u32,
    pub need: Need,
}

impl Paths<'_> {
    #[inline]
    pub(super) fn pins(&self, index: usize, is_cells: bool, mut visit: impl FnMut(Pin)) {
        let (signal, delays) = (&self.netlist.signals[index], self.delays);
        let bits = signal.bits as i32;
        let mut read = |operand: Operand, column: i32, reach: Reach, logic: u32, need: Need| {
            if let Some(origin) = self.bits.origin(self.netlist, operand, column) {
                visit(Pin {
                    origin,
                    reach,
                    logic,
                    need,
                });
            }
        };
        match &signal.op {
            Op::Input | Op::Constant(_) | Op::Concat(_) => {}
            Op::Sum(addends) => {
                let start = wired(signal).map_or(0, |(bits, _)| bits as i32);
                let logic = match addends.len() {
                    3 if is_cells => delays.lut + self.wire(1),
                    3 => delays.into_chain + delays.out_of_chain + self.wire(1),
                    _ => 0,
                };
                for addend in addends {
                    let need = if addend.negative {
                        Need::Complement
                    } else {
                        Need::Plain
                    };
                    if addend.round {
                        read(addend.operand, -1, Reach::Chain(-1), logic, need);
                    }
                    for column in start..bits {
                        // The top column has no carry cell.
                        let need = if column + 1 < bits {
                            need
                        } else {
                            Need::Either
                        };
                        read(addend.operand, column, Reach::Chain(column), logic, need);
                    }
                }
            }
            &Op::Round(operand) => {
                let tested = operand.shift..self.width(operand).min(1);
                let logic = self.tree(tested.len() as u32, 1);
                tested
                    .for_each(|column| read(operand, column, Reach::Chain(-1), logic, Need::Plain));
                (0..bits)
                    .for_each(|column| read(operand, column, Reach::Chain(column), 0, Need::Plain));
            }
            Op::Clamp(operand, limits) => {
                let (tested, is_chain) = self.tested(signal, *operand, limits);
                // A column below the operand's is 0 unless the clamp holds. Synthesis makes that a reset.
                let reset = u32::from(operand.shift > 0) * delays.wires.reset;
                for column in tested.clone() {
                    let logic = match is_chain {
                        true => {
                            let carries = (tested.end - column) as u32 * delays.carry;
                            delays.into_chain
                                + carries
                                + delays.out_of_chain
                                + self.wire(signal.bits)
                        }
                        // A few tested bits fit into each column's own LUT.
                        false if tested.len() < self.device.lut_inputs as usize => {
                            self.tree(1, signal.bits)
                        }
                        false => self.tree(tested.len() as u32, signal.bits),
                    };
                    read(*operand, column, Reach::All, logic + reset, Need::Plain);
                }
                (0..bits).for_each(|column| {
                    read(*operand, column, Reach::Column(column), 0, Need::Plain)
                });
            }
            Op::Select(choices) => {
                let counter = choices.len().next_power_of_two().ilog2();
                let inputs = choices.iter().flatten().count() as u32 + counter;
                // The counter reaches every column, and a choice may be no later than it.
                let logic = self.tree(inputs.div_ceil(self.device.lut_inputs), 1)
                    + self.wire(signal.bits)
                    - self.wire(1);
                for &choice in choices.iter().flatten() {
                    (0..bits).for_each(|column| {
                        read(choice, column, Reach::Column(column), logic, Need::Either)
                    });
                }
            }
        }
    }

    fn width(&self, operand: Operand) -> i32 {
        self.netlist.signals[operand.signal.index()].bits as i32 + operand.shift
    }

    /// The LUTs that make one bit of so many `inputs`, and its wire to so many `pins`.
    fn tree(&self, mut inputs: u32, pins: u32) -> u32 {
        let mut time = self.wire(pins) - self.wire(1);
        while inputs > 1 {
            inputs = inputs.div_ceil(self.device.lut_inputs);
            time += self.delays.lut + self.wire(1);
        }
        time
    }

    /// The columns that tell whether a clamp holds, and whether that takes a carry chain.
    fn tested(&self, signal: &Signal, operand: Operand, limits: &Limits) -> (Range<i32>, bool) {
        let end = self.width(operand).max(1);
        if signal.saturates() {
            let start = (signal.bits - u32::from(signal.signed)) as i32;
            return (start.min(end - 1)..end, false);
        }
        let bounds = limits
            .low
            .into_iter()
            .chain(limits.high.map(|high| high + 1));
        let start = bounds
            .clone()
            .map(|bound| bound.trailing_zeros() as i32)
            .fold(end - 1, i32::min);
        (
            start..end,
            bounds
                .into_iter()
                .any(|bound| bound.unsigned_abs().count_ones() > 1),
        )
    }
}
