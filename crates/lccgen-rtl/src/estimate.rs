//! The size of a circuit.

use lccgen_device::{Device, Target};
use lccgen_netlist::{Addend, Op};

/// What a flip-flop counts for beside a LUT, in choices that know no device. A slice has two for each LUT.
pub const FLIP_FLOP_COST: f64 = 0.2;

/// Of an area, the share that whole cells make up.
const CELLS_SHARE: f64 = 0.5;

/// The size of a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Estimate {
    /// Look-up tables, inverters included.
    pub luts: usize,
    /// Register bits.
    pub flip_flops: usize,
    /// The slices that carry chains take.
    pub carry_slices: usize,
    /// The LUTs that feed a register, and so share its logic cell.
    pub registered_luts: usize,
    /// Adders of two signals, and negations.
    pub two_input_adders: usize,
    /// Adders of three signals.
    pub three_input_adders: usize,
}

impl Estimate {
    /// The adders of either kind.
    pub fn adders(&self) -> usize {
        self.two_input_adders + self.three_input_adders
    }

    /// Counts the adder that `op` is, if it is one.
    pub(crate) fn add_adder(&mut self, op: &Op) {
        if let Op::Sum(addends) = op {
            match addends[..] {
                [_, _, _] => self.three_input_adders += 1,
                [_, _] | [Addend { negative: true, .. }] => self.two_input_adders += 1,
                _ => {}
            }
        }
    }

    /// The fewest slices or logic cells that can hold it.
    pub fn cells(&self, target: Target) -> usize {
        let slice = &Device::of(target).slice;
        let logic = self
            .carry_slices
            .max(self.luts.div_ceil(slice.luts as usize));
        match slice.flip_flop_takes_lut {
            true => logic + self.flip_flops.saturating_sub(self.registered_luts),
            false => logic.max(self.flip_flops.div_ceil(slice.flip_flops as usize)),
        }
    }

    /// What the searches make small: its cells, and by their prices the parts in them, since other
    /// logic can use what those leave empty.
    pub fn area(&self, target: Target) -> f64 {
        self.area_with(target, CELLS_SHARE)
    }

    /// The same, where whole cells make up `cells_share` of it.
    pub fn area_with(&self, target: Target, cells_share: f64) -> f64 {
        let Device { slice, prices, .. } = Device::of(target);
        let columns = |slices: usize| slices as f64 * f64::from(slice.luts);
        let parts = prices.lut * self.luts as f64
            + prices.column * columns(self.carry_slices)
            + prices.flip_flop * self.flip_flops as f64;
        cells_share * columns(self.cells(target)) + (1.0 - cells_share) * parts
    }
}

impl<'a> std::iter::Sum<&'a Self> for Estimate {
    fn sum<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |all, part| Self {
            luts: all.luts + part.luts,
            flip_flops: all.flip_flops + part.flip_flops,
            carry_slices: all.carry_slices + part.carry_slices,
            registered_luts: all.registered_luts + part.registered_luts,
            two_input_adders: all.two_input_adders + part.two_input_adders,
            three_input_adders: all.three_input_adders + part.three_input_adders,
        })
    }
}

/// What a module takes of its device.
#[derive(Clone, Debug)]
pub struct Usage {
    /// Each stage from 0 to the latency: the registers that open it, and its logic.
    pub stages: Vec<Estimate>,
    /// The valid bits, the side channel and the skid register.
    pub interface: Estimate,
}

impl Usage {
    /// The whole module.
    pub fn total(&self) -> Estimate {
        self.stages.iter().chain([&self.interface]).sum()
    }
}
