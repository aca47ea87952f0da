//! Puts registers only where a clock needs them.
//!
//! `pieces` cuts each adder that is too slow by itself. `limits` finds the pairs of signals that
//! cannot share a stage, and `descent` the stages with the fewest register bits, by minimum cuts.

mod closure;
mod descent;
mod limits;
mod pieces;
#[cfg(test)]
mod tests;

use crate::error::LowerError;
use crate::hardware::{Clock, Hardware};
use crate::{schedule, top_luts};
use descent::Program;
use lccgen_device::Device;
use lccgen_netlist::{Netlist, Op, Signal, SignalId};
use lccgen_rtl::timing::Paths;
use pieces::Pieces;

/// Below this many columns, a piece is hardly any faster.
const SHORTEST_PIECE: u32 = 3;

/// A scheduled netlist.
pub(crate) struct Fitted {
    pub netlist: Netlist,
    /// For each signal, the one that it is, or is a piece of.
    pub owners: Vec<SignalId>,
}

/// Schedules `whole`, whose signals are all in stage 0, and checks any adders that it cuts. It leaves
/// room for the chip's crowding if it can.
pub(crate) fn fit(
    whole: &Netlist,
    hardware: &Hardware,
    clock: &Clock,
) -> Result<Fitted, LowerError> {
    let careful = Clock {
        period: clock.period - clock.period / 100 * clock.delays.crowding,
        ..*clock
    };
    match fit_to(whole, hardware, &careful) {
        Err(LowerError::Clock { .. } | LowerError::Latency { .. }) if careful != *clock => {
            fit_to(whole, hardware, clock)
        }
        outcome => outcome,
    }
}

fn fit_to(whole: &Netlist, hardware: &Hardware, clock: &Clock) -> Result<Fitted, LowerError> {
    let timing = &hardware.timing;
    let has_cells = Device::of(whole.target).adder_cells.is_some();
    let mut outcome = fit_with(whole, hardware, clock, has_cells);
    if has_cells
        && matches!(outcome, Err(LowerError::Latency { .. }))
        && timing.most_latency.is_some()
    {
        outcome = fit_with(whole, hardware, clock, false).or(outcome);
    }
    let (mut fitted, is_cut) = outcome?;
    if is_cut {
        lccgen_check::check_pieces(whole, &fitted.netlist, &hardware.pipeline())?;
    } else {
        fitted.netlist.validate_part()?;
        hardware.pipeline().check(&fitted.netlist)?;
    }
    top_luts::choose(&mut fitted.netlist, hardware);
    Ok(fitted)
}

/// With `uses_cells`, each sum of three goes straight into a register. Also tells whether an adder was cut.
fn fit_with(
    whole: &Netlist,
    hardware: &Hardware,
    clock: &Clock,
    uses_cells: bool,
) -> Result<(Fitted, bool), LowerError> {
    let (mut fitted, is_cut) = short_enough(whole, hardware, clock, uses_cells)?;
    let netlist = &fitted.netlist;
    let paths = Paths::new(netlist, &clock.delays);
    let limits = limits::of(netlist, &paths, clock.period, uses_cells);
    let program = Program::new(netlist, &paths, limits, &hardware.timing, clock);
    let (mut stages, latency) = program.solve()?;
    // Runs of bits are wires of their reader, so all registers belong to the sources.
    for (index, signal) in netlist.signals.iter().enumerate() {
        let reads = signal.reads().map(|(operand, _)| (operand, stages[index]));
        for (operand, stage) in reads.collect::<Vec<_>>() {
            if matches!(netlist.signals[operand.signal.index()].op, Op::Concat(_)) {
                stages[operand.signal.index()] = stage;
            }
        }
    }
    for operand in netlist.outputs.iter().flatten() {
        if matches!(netlist.signals[operand.signal.index()].op, Op::Concat(_)) {
            stages[operand.signal.index()] = latency;
        }
    }
    schedule::apply(&mut fitted.netlist, |index| stages[index], latency);
    Ok((fitted, is_cut))
}

/// Cuts adders until each signal fits a stage by itself.
fn short_enough(
    whole: &Netlist,
    hardware: &Hardware,
    clock: &Clock,
    uses_cells: bool,
) -> Result<(Fitted, bool), LowerError> {
    let mut longest: Vec<Option<u32>> = vec![None; whole.signals.len()];
    let mut fitted = Fitted {
        netlist: whole.clone(),
        owners: (0..whole.signals.len() as u32).map(SignalId).collect(),
    };
    let cut_short = |signal: &Signal| signal.is_adder().then_some(SHORTEST_PIECE);
    let (shortest, mut uncut) = (Vec::from_iter(whole.signals.iter().map(cut_short)), None);
    loop {
        let paths = Paths::new(&fitted.netlist, &clock.delays);
        let (mut least, before) = (
            paths.floor(clock.controls(&hardware.timing)),
            longest.clone(),
        );
        for (index, (signal, owner)) in fitted
            .netlist
            .signals
            .iter()
            .zip(&fitted.owners)
            .enumerate()
        {
            let period = limits::alone(&fitted.netlist, &paths, index, uses_cells);
            least = least.max(period);
            if period > clock.period && signal.is_adder() {
                let columns = signal.bits - signal.wired_bits().map_or(0, |(bits, _)| bits);
                let columns = before[owner.index()].map_or(columns, |longest| longest.min(columns));
                let shorter = match limits::adds_three(signal) {
                    // As two adders it may be fast enough.
                    true => signal.bits,
                    false => {
                        columns.saturating_sub((period - clock.period).div_ceil(clock.delays.carry))
                    }
                };
                let own = &mut longest[owner.index()];
                *own = Some(shorter.max(SHORTEST_PIECE).min(own.unwrap_or(u32::MAX)));
            }
        }
        if least <= clock.period {
            return Ok((fitted, longest.iter().any(Option::is_some)));
        }
        let uncut = *uncut.get_or_insert(least);
        if before == shortest {
            return Err(LowerError::Clock {
                least: least.min(uncut),
            });
        }
        // Shorter neighbours load a slow signal less. This last try is the same for every clock.
        if longest == before {
            longest.clone_from(&shortest);
        }
        fitted = Pieces::of(whole, &longest);
    }
}
