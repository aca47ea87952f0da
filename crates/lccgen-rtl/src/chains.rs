//! The columns of each adder's carry chain, and whether its top bit is left to a LUT.

use crate::three_inputs::Form;
use lccgen_device::Device;
use lccgen_netlist::{Addend, Netlist, Signal};

/// What makes the top bit of a sum.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Top {
    Chain,
    Lut,
    /// A wire: a word plus itself, shifted, has that word's sign.
    Sign,
}

/// The carry chains of one sum.
#[derive(Clone, Copy)]
pub(crate) struct Chains {
    /// Two where adders stand in series.
    count: u32,
    /// Those of each, if the top bit were one of them.
    columns: u32,
    pub top: Top,
}

impl Chains {
    /// Those of `signal`, which adds `addends`, in this `form` if they are three.
    pub fn new(netlist: &Netlist, signal: &Signal, addends: &[Addend], form: Option<Form>) -> Self {
        let wired = signal.wired_bits().map_or(0, |(bits, _)| bits);
        let is_guarded = addends.iter().any(|addend| addend.round && addend.negative);
        let (count, columns) = match form {
            Some(Form::Cells(_)) => (1, cell_columns(addends, signal.bits)),
            Some(Form::Chains) => (2, signal.bits + 1),
            _ if is_guarded => (1, signal.bits + 1),
            _ => (1, signal.bits - wired),
        };
        let is_one_chain = addends.len() == 2 || matches!(form, Some(Form::Cells(_)));
        let is_lone = Device::of(netlist.target).slice.has_lone_top(columns);
        // The two top columns must both add, and take no carry input.
        let is_added = |addend: &Addend| addend.operand.shift + 2 < signal.bits as i32;
        let is_short =
            netlist.has_top_luts && is_one_chain && is_lone && addends.iter().all(is_added);
        let is_first_ones_sign = |addend: &Addend| {
            let (operand, first) = (addend.operand, addends[0].operand);
            let source = &netlist.signals[operand.signal.index()];
            let is_sign = source.signed && source.bits as i32 + operand.shift < signal.bits as i32;
            is_sign
                && !addend.negative
                && (operand.signal, operand.age) == (first.signal, first.age)
        };
        let top = if !is_short {
            Top::Chain
        } else if addends.len() == 2 && addends.iter().all(is_first_ones_sign) {
            Top::Sign
        } else {
            Top::Lut
        };
        Self {
            count,
            columns,
            top,
        }
    }

    /// The slices that they take, if nothing reads so many `unread` bits at the top.
    pub fn slices(&self, device: &Device, unread: u32) -> usize {
        let columns = self
            .columns
            .saturating_sub(unread.max((self.top != Top::Chain).into()));
        let has_chain = columns as usize >= device.chain.short_adder_luts.len();
        (u32::from(has_chain) * self.count * columns.div_ceil(device.slice.luts)) as usize
    }
}

/// The columns of a chain of vendor cells. A carry input that varies may take one of its own.
fn cell_columns(addends: &[Addend], bits: u32) -> u32 {
    let start = |addend: &Addend| (addend.operand.shift.max(0) as u32).min(bits - 1);
    let mut order = [addends[0], addends[1], addends[2]];
    order.sort_by_key(start);
    let [lowest, middle, _] = order;
    let first = start(if lowest.round || lowest.negative {
        &lowest
    } else {
        &middle
    });
    let is_guarded = match first < start(&middle) {
        true => lowest.round,
        false => order.iter().filter(|addend| addend.round).count() == 2,
    };
    bits - first + u32::from(is_guarded)
}
