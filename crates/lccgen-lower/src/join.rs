//! Joins checked parts into one netlist, and schedules that as a whole.

use crate::error::LowerError;
use crate::hardware::Hardware;
use crate::{fit, ports, schedule, top_luts};
use lccgen_check::{Joined, check_joined};
use lccgen_netlist::{Bus, Fault, Netlist, Op, Operand, Signal, SignalId};

/// The checked whole, whose outputs are those of the last part, and the part of each signal after the inputs.
pub fn join(
    input: Bus,
    parts: &[Joined],
    hardware: &Hardware,
) -> Result<(Netlist, Vec<usize>), LowerError> {
    let port = Signal {
        bits: input.bits,
        signed: input.signed,
        stage: 0,
        op: Op::Input,
    };
    let (mut signals, mut owners) = (vec![port; input.count], Vec::new());
    let mut values =
        Vec::from_iter((0..input.count as u32).map(|id| Some(Operand::new(SignalId(id), 0))));
    for (number, Joined { netlist, sources }) in parts.iter().enumerate() {
        let inputs: Option<Vec<SignalId>> = sources
            .iter()
            .map(|&source| Some(values[source]?.signal))
            .collect();
        let mut moved = inputs.ok_or(Fault::at("part", number, "reads a value that is zero"))?;
        for signal in &netlist.signals[netlist.input.count..] {
            let mut signal = Signal {
                stage: 0,
                ..signal.clone()
            };
            for operand in signal.operands_mut() {
                *operand = Operand::new(moved[operand.signal.index()], operand.shift);
            }
            moved.push(SignalId(signals.len() as u32));
            signals.push(signal);
            owners.push(number);
        }
        let output = |operand: Operand| Operand::new(moved[operand.signal.index()], operand.shift);
        values.extend(netlist.outputs.iter().map(|operand| operand.map(output)));
    }
    let output = parts
        .last()
        .ok_or(Fault::of_netlist("has no parts"))?
        .netlist
        .output;
    let mut whole = Netlist {
        target: hardware.target,
        input,
        output,
        latency: 0,
        has_top_luts: false,
        stream: None,
        signals,
        outputs: values.split_off(values.len() - output.count),
    };
    let mut kept = ports::drop_dead_signals(&mut whole)
        .into_iter()
        .skip(input.count);
    owners.retain(|_| kept.next() == Some(true));
    let before_fit = hardware.before_fit();
    schedule::schedule(&mut whole, &before_fit)?;
    check_joined(&whole, parts, &before_fit.pipeline())?;
    let Some(clock) = &hardware.timing.clock else {
        top_luts::choose(&mut whole, hardware);
        return Ok((whole, owners));
    };
    let fitted = fit::fit(&whole, hardware, clock)?;
    let part = |owner: &SignalId| owners[owner.index() - input.count];
    Ok((
        fitted.netlist,
        fitted.owners[input.count..].iter().map(part).collect(),
    ))
}
