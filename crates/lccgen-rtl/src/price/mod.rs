//! The quick price of a netlist's data path, by which candidates are compared without being mapped.
//!
//! Reports use [`Rtl::estimate`](crate::Rtl::estimate), which counts what is printed.

mod demand;
mod every_column;
mod luts;

use crate::Estimate;
use crate::chains::{Chains, Top};
use crate::polarity::polarities;
use crate::three_inputs::Forms;
use demand::Demand;
use lccgen_device::Device;
use lccgen_netlist::{Netlist, Op};

/// About the size of the data path.
pub fn price(netlist: &Netlist) -> Estimate {
    let device = Device::of(netlist.target);
    let sum = match device.chain.lut_in_every_column {
        true => every_column::sum,
        false => luts::sum,
    };
    let forms = Forms::new(netlist);
    let mut price = Estimate::default();
    let mut demand = Demand::of_outputs(netlist);
    for (index, signal) in netlist.signals.iter().enumerate().rev() {
        let needed = demand.settle(index);
        let registers = |until: &u32| until.saturating_sub(signal.stage + 1) as usize;
        price.flip_flops += needed.until.iter().map(registers).sum::<usize>();
        if !matches!(signal.op, Op::Input) {
            price.registered_luts += needed
                .until
                .iter()
                .filter(|until| registers(until) > 0)
                .count();
        }
        price.add_adder(&signal.op);
        price.luts += match &signal.op {
            Op::Sum(addends) => {
                let form = (addends.len() == 3).then(|| forms.of(index, addends));
                let chains = Chains::new(netlist, signal, addends, form);
                price.carry_slices += chains.slices(device, signal.bits - needed.bits);
                let has_top_lut = chains.top == Top::Lut && needed.bits == signal.bits;
                sum(
                    netlist,
                    signal,
                    addends,
                    form,
                    needed.bits - u32::from(has_top_lut),
                ) + u32::from(has_top_lut)
            }
            Op::Clamp(operand, limits) => luts::clamp(netlist, signal, *operand, limits),
            Op::Select(choices) => luts::select(netlist, choices, needed.bits),
            Op::Round(operand) => luts::round(netlist, signal, *operand),
            Op::Input | Op::Constant(_) | Op::Concat(_) => 0,
        } as usize;
    }
    for polarity in polarities(netlist).unwrap_or_default() {
        price.luts += polarity.inverters as usize;
    }
    price
}
