//! Which stages hold a beat, and that beat's place in its period.

use super::ports::Ports;
use crate::{Block, Expr, NetId, Nets, Process, Statement, Term};
use lccgen_netlist::{Netlist, Op, Registers, SignalId};
use std::collections::{BTreeMap, BTreeSet};

/// The nets that follow the beats through the pipeline. Without gaps there are none.
#[derive(Default)]
pub(super) struct Beats {
    /// Bit n says that stage n holds one.
    valid_bits: Option<NetId>,
    /// For each stage that has state: whether a beat passes it on this clock.
    arrivals: BTreeMap<u32, NetId>,
    /// For each stage that needs it: how many beats of the period have passed it.
    phases: BTreeMap<u32, NetId>,
}

impl Beats {
    pub fn new(netlist: &Netlist, registers: &Registers, ports: &Ports, nets: &mut Nets) -> Self {
        if ports.input.valid.is_none() {
            return Self::default();
        }
        let (latency, period) = (netlist.latency, netlist.period());
        let selectors = netlist
            .signals
            .iter()
            .filter(|signal| matches!(signal.op, Op::Select(_)));
        let counted = selectors
            .map(|signal| signal.stage)
            .chain((period > 1).then_some(latency));
        let counted = BTreeSet::from_iter(counted);
        let all = (0..netlist.signals.len() as u32).flat_map(|id| registers.of(SignalId(id)));
        let mut stages = counted.clone();
        stages.extend(all.filter(|one| one.is_history).map(|one| one.loads_in));
        let arrival = |stage| (stage, nets.add_control(&format!("s{stage}_beat"), 1));
        let arrivals = stages.into_iter().map(arrival).collect();
        let bits = period.next_power_of_two().ilog2();
        let phase = |stage| {
            (
                stage,
                nets.add(&[&format!("s{stage}_phase")], 0..bits, None),
            )
        };
        Self {
            phases: counted.into_iter().map(phase).collect(),
            arrivals,
            valid_bits: (latency > 0).then(|| nets.add(&["stage_valid"], 1..latency + 1, None)),
        }
    }

    pub fn arrives(&self, stage: u32) -> Option<NetId> {
        self.arrivals.get(&stage).copied()
    }

    pub fn phase(&self, stage: u32) -> Option<NetId> {
        self.phases.get(&stage).copied()
    }

    pub fn has_state(&self) -> bool {
        !self.arrivals.is_empty()
    }

    /// Whether the beat in `stage` is at this place of its period.
    pub fn is_at(&self, nets: &Nets, stage: u32, place: u32) -> Option<Expr> {
        let phase = self.phase(stage)?;
        Some(Expr::Net(phase).equals(Expr::number(nets[phase].bits.end, place.into())))
    }

    /// Whether `stage` holds a beat. Stage 0 is the port.
    pub fn holds(&self, ports: &Ports, stage: u32) -> Option<Expr> {
        match stage {
            0 => ports.input.valid.map(Expr::Net),
            _ => Some(Expr::Select(self.valid_bits?, stage..stage + 1)),
        }
    }

    /// Declares and drives all these nets.
    pub fn blocks(&self, netlist: &Netlist, ports: &Ports, nets: &Nets) -> Vec<Block> {
        let (Some(clock), Some(offered)) = (ports.clock, ports.input.valid) else {
            return Vec::new();
        };
        let cleared = |enable: Option<NetId>, net, next| {
            let process = Process {
                clock,
                reset: ports.reset.clone(),
                enable: enable.map(Expr::Net),
                is_kept: false,
                updates: vec![(net, next)],
            };
            vec![
                Statement::Register(net),
                Statement::Process(Box::new(process)),
            ]
        };
        let mut blocks = Vec::new();
        if let Some(bits) = self.valid_bits {
            let earlier = (netlist.latency > 1).then_some(Expr::Select(bits, 1..netlist.latency));
            let next = Expr::concat(earlier.into_iter().chain([Expr::Net(offered)]));
            blocks.push(Block::new(cleared(ports.enable, bits, next)).remarked(
                match self.has_state() {
                    true => "Bit n says that stage n holds a beat.",
                    false => "Bit n says that stage n holds a vector. No data is reset.",
                },
            ));
        }
        let arrival = |(&stage, &net): (&u32, &NetId)| {
            let moves = ports.enable.map(Expr::Net).into_iter();
            let value = moves.chain(self.holds(ports, stage)).reduce(Expr::and)?;
            Some(Statement::Wire(net, value, None))
        };
        if self.has_state() {
            let block = Block::new(self.arrivals.iter().filter_map(arrival).collect());
            blocks.push(block.remarked(match ports.is_reset_active_low() {
                true => "History moves only with a beat. Its reset has an idle term, which saves Yosys an inverter per bit.",
                false => "The history of a stage moves only with a beat, and a reset clears it.",
            }));
        }
        for (&stage, &phase) in &self.phases {
            let bits = nets[phase].bits.end;
            let terms = [Expr::Net(phase), Expr::number(bits, 1)].map(Term::plus);
            let mut next = Expr::sum(bits, terms.into(), None);
            let is_last = self.is_at(nets, stage, netlist.period() - 1);
            if let Some(is_last) = is_last.filter(|_| !netlist.period().is_power_of_two()) {
                next = is_last.chooses(Expr::Zeros(bits), next);
            }
            let block = Block::new(cleared(self.arrives(stage), phase, next));
            blocks.push(block.remarked("Counts the beats of one output."));
        }
        blocks
    }
}
