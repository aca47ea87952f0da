//! Leaves lone top bits to LUTs, where carry chains are what fills the device and a fitted clock has the time.

use crate::hardware::Hardware;
use lccgen_device::Device;
use lccgen_netlist::Netlist;
use lccgen_rtl::{Estimate, price};

/// `netlist` has its stages.
pub(crate) fn choose(netlist: &mut Netlist, hardware: &Hardware) {
    if !Device::of(netlist.target).slice.suits_top_luts() {
        return;
    }
    let price = price(netlist);
    let others = Estimate {
        carry_slices: 0,
        ..price
    };
    netlist.has_top_luts = others.cells(netlist.target) < price.carry_slices;
    netlist.has_top_luts = netlist.has_top_luts && hardware.timing.is_in_time(netlist);
}
