//! What the columns of an adder cost, for the passes that choose widths.

use crate::hardware::Hardware;
use crate::spans::Span;
use lccgen_device::Device;
use lccgen_graph::{exponent, pow2};
use lccgen_rtl::FLIP_FLOP_COST;

/// In LSBs: about how far rounding widens the range of a sum.
const ROUNDING_REACH: f64 = 1.0;
/// A range that ends just at a power of two needs no further bit.
const JUST_BELOW: f64 = 1.0 - 1e-6;

/// The device's prices.
#[derive(Clone, Copy)]
pub(crate) struct AdderCost {
    pub lut: f64,
    /// For one bit and one level of adders.
    pub flip_flop: f64,
    column: f64,
    /// The columns of a slice, less one. They are a power of two.
    slice_mask: i32,
    has_top_luts: bool,
}

impl AdderCost {
    /// A filter's history leaves few flip-flops empty, so there they are never cheap.
    pub fn new(hardware: &Hardware, has_history: bool) -> Self {
        let Device { prices, slice, .. } = Device::of(hardware.target);
        Self {
            lut: prices.lut,
            flip_flop: hardware.register_price().max(if has_history {
                FLIP_FLOP_COST
            } else {
                0.0
            }),
            column: prices.column,
            slice_mask: slice.luts as i32 - 1,
            has_top_luts: slice.suits_top_luts(),
        }
    }

    /// A carry chain of so many `columns`. A lone top bit takes no slice, but a LUT if the sum
    /// `grows` beyond its operands.
    #[inline(always)]
    pub fn chain(&self, columns: i32, grows: bool) -> f64 {
        if self.has_top_luts && columns > 1 && columns & self.slice_mask == 1 {
            return self.column * f64::from(columns - 1) + if grows { self.lut } else { 0.0 };
        }
        self.column * f64::from((columns + self.slice_mask) & !self.slice_mask)
    }
}

/// The exponent just above the highest bit of a sum within `span`, that is rounded at `lsb` if any.
#[inline(always)]
pub(crate) fn top(span: Span, lsb: Option<i32>) -> i32 {
    let reach = span.magnitude() + lsb.map_or(0.0, |lsb| ROUNDING_REACH * pow2(lsb));
    exponent(reach * JUST_BELOW) + 1 + i32::from(span.low < 0.0)
}
