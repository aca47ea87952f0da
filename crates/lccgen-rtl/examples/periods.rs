//! The delay model under other wires, for `scripts/clock/calibrate.py`.
//!
//! The arguments are a chip and some `netlist.json` files. It first prints that chip's `Wires`. Then each line
//! of the input has other ones, and is answered by the period of each file, in picoseconds.

use lccgen_device::{Chip, Delays, Wires};
use lccgen_netlist::format::from_stored;
use lccgen_rtl::timing::{Controls, period};
use serde_json::Value;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let (name, mut circuits) = (arguments.next(), Vec::new());
    for path in arguments {
        let stored: Value = serde_json::from_slice(&std::fs::read(path)?)?;
        let controls = Controls {
            has_enable: stored["interface"] == "axis" || stored["clock_enable"] == true,
            has_gaps: stored["interface"] != "plain",
        };
        circuits.push((from_stored(&stored["netlist"])?, controls));
    }
    let target = circuits.first().ok_or("no netlist is given")?.0.target;
    let chip = Chip::of(target, name.as_deref()).ok_or("the chip is of another target")?;
    println!("{:?}", chip.delays.wires);
    for line in std::io::stdin().lines() {
        let wires: Wires = serde_json::from_str(&line?)?;
        let delays = Delays {
            wires,
            ..chip.delays
        };
        let periods = circuits
            .iter()
            .map(|(netlist, controls)| period(netlist, &delays, *controls));
        println!("{:?}", Vec::from_iter(periods));
    }
    Ok(())
}
