//! Leaves lone top bits to LUTs, where carry chains are what fills the device and a fitted clock has the time.

use crate::hardware::Hardware;
use lccgen_device::Device;
use lccgen_netlist::Netlist;
use lccgen_rtl::{Estimate, price, timing};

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
    if let Some(clock) = hardware.timing.clock.filter(|_| netlist.has_top_luts) {
        let controls = clock.controls(&hardware.timing);
        netlist.has_top_luts = timing::period(netlist, &clock.delays, controls) <= clock.period;
    }
}
