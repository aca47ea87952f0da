//! The delay model: when each bit of a netlist settles, on a given chip.
//!
//! Adders in series overlap, since the second starts on its low bits while the first still carries.
//! So times belong to bits. All are in picoseconds, and integers, so that every processor agrees.

mod bits;
mod pins;

pub use bits::Origin;

use crate::carries::{borrows, inverted_carries};
use crate::chains::{Chains, Top};
use crate::three_inputs::{Form, Forms};
use bits::Bits;
use lccgen_device::{Delays, Device};
use lccgen_netlist::{MAX_BITS, Netlist, Op};
use pins::{Need, Pin, Reach};

/// Of logarithms, which are integers here.
const STEPS_PER_DOUBLING: u32 = 16;
/// A circuit's size counts from so many columns of adders up.
const SMALL_CIRCUIT: u32 = 64;
/// A signal's width counts from so many bits up.
const NARROW_SIGNAL: u32 = 4;
const PICOSECONDS_PER_MICROSECOND: f64 = 1e6;

/// A period in picoseconds as a clock in MHz, or the other way round.
pub fn reciprocal(value: f64) -> f64 {
    PICOSECONDS_PER_MICROSECOND / value
}

/// What the ports add to the data path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controls {
    /// Whether one signal can hold every register.
    pub has_enable: bool,
    /// Whether a clock may bring no beat.
    pub has_gaps: bool,
}

/// The clock period that the model expects of a scheduled netlist.
pub fn period(netlist: &Netlist, delays: &Delays, controls: Controls) -> u32 {
    let forms = Forms::new(netlist);
    let is_cells = |index: usize| matches!(&netlist.signals[index].op, Op::Sum(addends) if matches!(forms.of(index, addends), Form::Cells(_)));
    let paths = Paths::new(netlist, delays);
    let (mut times, mut period) = (vec![0; paths.bits.count()], paths.floor(controls));
    for (index, signal) in netlist.signals.iter().enumerate() {
        let (earlier, own) = times.split_at_mut(paths.bits.start(index));
        let arrival = |origin: Origin| {
            let is_at_once =
                origin.age == 0 && netlist.signals[origin.index()].stage == signal.stage;
            is_at_once.then(|| earlier[paths.bits.place(origin)])
        };
        let own = &mut own[..signal.bits as usize];
        period = period.max(paths.settle(index, is_cells(index), arrival, own));
        if let (Op::Sum(addends), [.., below, top]) = (&signal.op, own) {
            let form = (addends.len() == 3).then(|| forms.of(index, addends));
            if Chains::new(netlist, signal, addends, form).top == Top::Lut {
                *top = (*below + paths.wire(2) + delays.lut).max(*top);
                period = period.max(paths.ending(*top));
            }
        }
    }
    // An output without a register still has to reach one.
    for origin in paths.outputs() {
        if origin.age == 0 && netlist.signals[origin.index()].stage == netlist.latency {
            let time = times[paths.bits.place(origin)].max(delays.clock_to_output);
            period = period.max(paths.ending(time + paths.wire(1) + delays.lut));
        }
    }
    period
}

/// The logic of a netlist and the loads on its bits. Nothing here depends on its stages.
pub struct Paths<'a> {
    netlist: &'a Netlist,
    device: &'static Device,
    delays: &'a Delays,
    bits: Bits,
    loads: Vec<Load>,
    /// In steps above a small circuit.
    size: u32,
    /// A wire's delay by its pins.
    wires: [u32; 256],
}

/// What reads one bit.
#[derive(Clone, Copy, Default)]
struct Load {
    pins: u8,
    /// Whether some pin needs it as it is, so that a register cannot hold its complement instead.
    is_read_plain: bool,
    is_inverted_carry: bool,
}

fn log2(value: u32) -> u32 {
    let whole = value.max(1).ilog2();
    let rest = (u64::from(value.max(1)) * u64::from(STEPS_PER_DOUBLING)) >> whole;
    whole * STEPS_PER_DOUBLING + rest as u32 - STEPS_PER_DOUBLING
}

/// What the wires into a signal of so many `bits` take beyond those into a narrow one.
fn spread(delays: &Delays, bits: u32) -> u32 {
    delays.wires.per_width * log2(bits).saturating_sub(log2(NARROW_SIGNAL)) / STEPS_PER_DOUBLING
}

impl<'a> Paths<'a> {
    /// Those of a valid `netlist`.
    pub fn new(netlist: &'a Netlist, delays: &'a Delays) -> Self {
        let adders = netlist.signals.iter().filter(|signal| signal.is_adder());
        let columns = adders.fold(0u32, |all, signal| all.saturating_add(signal.bits));
        let size = log2(columns).saturating_sub(log2(SMALL_CIRCUIT));
        let wires = &delays.wires;
        let wire = |pins| {
            wires.hop
                + (wires.per_fanout * log2(pins as u32) + wires.per_size * size)
                    / STEPS_PER_DOUBLING
        };
        let mut paths = Self {
            netlist,
            device: Device::of(netlist.target),
            delays,
            bits: Bits::new(netlist),
            loads: Vec::new(),
            size,
            wires: std::array::from_fn(wire),
        };
        let mut loads = vec![Load::default(); paths.bits.count()];
        let mut add = |origin: Origin, is_plain: bool| {
            let load = &mut loads[paths.bits.place(origin)];
            (load.pins, load.is_read_plain) =
                (load.pins.saturating_add(1), load.is_read_plain || is_plain);
        };
        for index in 0..netlist.signals.len() {
            paths.pins(index, false, |pin| add(pin.origin, pin.need == Need::Plain));
        }
        paths.outputs().for_each(|origin| add(origin, true));
        for (index, has_carry) in inverted_carries(netlist).into_iter().enumerate() {
            loads[paths.bits.start(index) + netlist.signals[index].bits as usize - 1]
                .is_inverted_carry = has_carry;
        }
        paths.loads = loads;
        paths
    }

    /// Calls `visit` with each bit that the logic of a signal reads.
    pub fn reads(&self, index: usize, mut visit: impl FnMut(Origin)) {
        self.pins(index, false, |pin| visit(pin.origin));
    }

    /// The bits of `y` that vary.
    pub fn outputs(&self) -> impl Iterator<Item = Origin> + '_ {
        let (netlist, bits) = (self.netlist, &self.bits);
        netlist.outputs.iter().flatten().flat_map(move |&operand| {
            (0..netlist.output.bits as i32)
                .filter_map(move |column| bits.origin(netlist, operand, column))
        })
    }

    /// The period that the handshake and the enables need, whatever the schedule.
    pub fn floor(&self, controls: Controls) -> u32 {
        let Delays {
            clock_to_output,
            lut,
            wires,
            ..
        } = *self.delays;
        let level = self.wire(2) + lut;
        let keeps_history = controls.has_gaps && self.netlist.stream.is_some();
        let flags = self.ending(clock_to_output + level * (1 + u32::from(controls.has_enable)));
        if !controls.has_enable && !keeps_history {
            return flags;
        }
        // A LUT joins the enable with a valid bit, or with the reset.
        let is_gated = controls.has_gaps && self.device.enable_gates_reset
            || keeps_history && controls.has_enable;
        let spread = wires.enable + wires.enable_per_size * self.size / STEPS_PER_DOUBLING;
        flags.max(clock_to_output + u32::from(is_gated) * level + spread)
    }

    /// Sets the `times` of a signal's bits, and returns the period that they need.
    ///
    /// `arrival` has the time of each bit that comes through no register. `is_cells` tells whether a
    /// sum of three is one chain.
    pub fn settle(
        &self,
        index: usize,
        is_cells: bool,
        arrival: impl Fn(Origin) -> Option<u32>,
        times: &mut [u32],
    ) -> u32 {
        let delays = self.delays;
        // The carries out of each column, from that below the lowest.
        let mut carries = [0; MAX_BITS as usize + 1];
        let (mut all, spread) = (0, spread(delays, times.len() as u32));
        times.fill(0);
        self.pins(index, is_cells, |pin| {
            let arrival = arrival(pin.origin);
            let time = arrival.unwrap_or(0).max(delays.clock_to_output)
                + self.way_to(&pin, arrival.is_some())
                + spread;
            match pin.reach {
                Reach::Chain(column) => {
                    let carry = &mut carries[(column + 1) as usize];
                    *carry = (time + delays.into_chain).max(*carry);
                    if let Some(own) = times.get_mut(column as usize) {
                        *own = (time + delays.lut).max(*own);
                    }
                }
                Reach::Column(column) => {
                    times[column as usize] = times[column as usize].max(time + delays.lut)
                }
                Reach::All => all = all.max(time + delays.lut),
            }
        });
        let (mut carry, mut latest) = (carries[0], 0);
        for (time, &own) in times.iter_mut().zip(&carries[1..]) {
            if carry > 0 {
                *time = (carry + delays.out_of_chain).max(*time);
                carry += delays.carry;
            }
            (*time, carry) = (all.max(*time), carry.max(own));
            latest = latest.max(*time);
        }
        if let Some(&top) = times.last().filter(|top| **top > 0)
            && carries[times.len()] == 0
            && self.is_bare_carry(index)
        {
            latest = latest.max(top + self.wire(1) + delays.lut);
        }
        if latest > 0 { self.ending(latest) } else { 0 }
    }

    /// The least period of any logic: what a path takes to leave one register and to enter the next.
    pub fn overhead(&self) -> u32 {
        self.ending(self.delays.clock_to_output)
    }

    /// Whether a top column without inputs has no LUT. Its carry then needs one cell to leave the
    /// chain, and another for its register. A borrow has a LUT, unless its complement is stored.
    fn is_bare_carry(&self, index: usize) -> bool {
        let (chain, signal) = (&self.device.chain, &self.netlist.signals[index]);
        let top = self.loads[self.bits.start(index) + signal.bits as usize - 1];
        chain.free_carry_out
            && chain.lut_in_every_column
            && signal.is_adder()
            && !top.is_inverted_carry
            && !(borrows(&signal.op) && top.is_read_plain)
    }

    fn ending(&self, time: u32) -> u32 {
        time + self.delays.setup + self.delays.wires.detour * self.size / STEPS_PER_DOUBLING
    }

    fn wire(&self, pins: u32) -> u32 {
        self.wires[(pins as usize).min(self.wires.len() - 1)]
    }

    /// `is_at_once` tells that no register stands between the bit's logic and the pin.
    fn way_to(&self, pin: &Pin, is_at_once: bool) -> u32 {
        let load = self.loads[self.bits.place(pin.origin)];
        let origin = pin.origin;
        // A LUT that is in no carry chain has a twin that gives the complement.
        let has_twin = is_at_once
            && matches!(
                self.netlist.signals[origin.index()].op,
                Op::Clamp(..) | Op::Select(_)
            );
        let is_seam = load.is_inverted_carry && !is_at_once;
        let has_inverter = is_seam
            || pin.need == Need::Complement
                && self.device.chain.subtracts_by_inverters
                && !has_twin
                && (load.is_read_plain
                    || origin.is_copy
                    || origin.age > 0
                    || origin.index() < self.netlist.input.count);
        let inverter = u32::from(has_inverter) * (self.wire(1) + self.delays.lut);
        let seam = u32::from(is_seam) * self.delays.wires.seam;
        self.wire(load.pins.into()) + inverter + seam + pin.logic
    }
}

/// About how many adders of so many `bits` fit in series into a `period`.
pub fn adders_in_series(delays: &Delays, bits: u32, period: u32) -> f64 {
    /// The doublings of a usual circuit's size, and the columns by which an adder lags its source.
    const USUAL_SIZE: u32 = 4;
    const USUAL_LAG: u32 = 2;
    let wires = &delays.wires;
    let once =
        delays.clock_to_output + delays.setup + USUAL_SIZE * wires.detour + bits * delays.carry;
    let wire = wires.hop + wires.per_fanout + USUAL_SIZE * wires.per_size + spread(delays, bits);
    let each = wire + delays.into_chain + USUAL_LAG * delays.carry + delays.out_of_chain;
    f64::from(period.saturating_sub(once)) / f64::from(each)
}
