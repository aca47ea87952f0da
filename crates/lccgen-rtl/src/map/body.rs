//! The data path of one module: wires and registers, grouped by stage.

use super::beats::Beats;
use super::logic::Logic;
use super::ports::Ports;
use super::reads::Reads;
use super::words::Words;
use super::{adder, clamp, concat, round, select};
use crate::{Block, Expr, Heading, NetId, Nets, Process, Statement};
use lccgen_netlist::{Op, SignalId};
use std::collections::BTreeMap;
use std::ops::Range;

/// A shift register takes this many stages in a row, so keeping every such stage breaks them all.
const SHIFT_REGISTER_STAGES: u32 = 3;

#[derive(Default)]
struct Stage {
    registers: Vec<Statement>,
    updates: Vec<(NetId, Expr)>,
    logic: Vec<Statement>,
}

/// The wires and registers of a run of signals.
pub(super) struct Body<'a> {
    words: &'a Words<'a>,
    ports: &'a Ports,
    beats: &'a Beats,
    has_history: bool,
    pub reads: Reads,
    constants: Vec<Statement>,
    stages: Vec<Stage>,
    unused: Vec<Expr>,
}

impl<'a> Body<'a> {
    pub fn new(
        words: &'a Words<'a>,
        (ports, beats): (&'a Ports, &'a Beats),
        nets: &mut Nets,
        signals: Range<u32>,
    ) -> Self {
        let mut body = Self {
            words,
            ports,
            beats,
            has_history: false,
            reads: Reads::new(words.nets(&signals)),
            constants: Vec::new(),
            stages: (0..=words.netlist.latency)
                .map(|_| Stage::default())
                .collect(),
            unused: Vec::new(),
        };
        for signal in signals.map(SignalId) {
            body.drive(nets, signal);
            body.add_registers(nets, signal);
        }
        for stage in &mut body.stages {
            stage.registers.shrink_to_fit();
            stage.updates.shrink_to_fit();
            stage.logic.shrink_to_fit();
        }
        body
    }

    pub fn logic<'b>(&'b mut self, nets: &'b mut Nets, signal: SignalId) -> Logic<'b> {
        let stage = self.words.netlist.signals[signal.index()].stage;
        Logic {
            words: self.words,
            signal,
            nets,
            reads: &mut self.reads,
            statements: &mut self.stages[stage as usize].logic,
            unused: &mut self.unused,
        }
    }

    fn drive(&mut self, nets: &mut Nets, id: SignalId) {
        let (words, ports, beats) = (self.words, self.ports, self.beats);
        let (signal, net) = (&words.netlist.signals[id.index()], words.net(id, 0));
        let mut logic = self.logic(nets, id);
        match &signal.op {
            Op::Input => {
                let (start, next) = (id.0 * ports.input_stride, (id.0 + 1) * ports.input_stride);
                let (bus, end) = (ports.input.data, start + signal.bits);
                logic
                    .unused
                    .extend((end < next).then_some(Expr::Select(bus, end..next)));
                logic.wire(net, Expr::Select(bus, start..end), None);
            }
            Op::Constant(value) => {
                let value = Expr::number(signal.bits, *value);
                self.constants.push(Statement::Wire(net, value, None));
            }
            Op::Sum(addends) => adder::map(&mut logic, net, signal, addends),
            Op::Clamp(operand, limits) => clamp::map(&mut logic, net, signal, *operand, limits),
            Op::Select(choices) => {
                let phase = beats
                    .phase(signal.stage)
                    .expect("a period needs ports with gaps");
                select::map(&mut logic, net, signal, choices, phase)
            }
            Op::Concat(runs) => concat::map(&mut logic, net, runs),
            Op::Round(operand) => round::map(&mut logic, net, signal, *operand),
        }
    }

    /// A pipeline register opens the next stage. History follows its signal, in the stage that loads it.
    fn add_registers(&mut self, nets: &mut Nets, signal: SignalId) {
        let words = self.words;
        let complements = words
            .complemented(signal)
            .iter()
            .copied()
            .chain(std::iter::repeat(0));
        let mut history = BTreeMap::<u32, Stage>::new();
        for ((register, word), complemented) in
            words.registers.of(signal).iter().zip(1..).zip(complements)
        {
            let net = words.net(signal, word);
            let bits = nets[net].bits.clone();
            let value = self
                .reads
                .select(nets, words.net(signal, register.source), bits.clone());
            let Stage {
                registers, updates, ..
            } = match register.is_history {
                true => history.entry(register.loads_in).or_default(),
                false => &mut self.stages[register.loads_in as usize + 1],
            };
            if complemented == 0 {
                registers.push(Statement::Register(net));
                updates.push((net, value));
            } else {
                let mask = Expr::number(bits.len() as u32, (complemented >> bits.start) as i128);
                let stored = nets.add_beside(net, &["_stored"], bits);
                registers.push(Statement::Complemented(stored));
                registers.push(Statement::Wire(
                    net,
                    Expr::Net(stored).xor(mask.clone()),
                    None,
                ));
                updates.push((stored, value.xor(mask)));
            }
        }
        for (
            stage,
            Stage {
                registers, updates, ..
            },
        ) in history
        {
            let beat = self.beats.arrives(stage);
            let borrowed = beat.into_iter().chain(beat.and(self.ports.reset_pin));
            borrowed.for_each(|net| self.reads.note(net, 0..1));
            let process = Process {
                clock: self.ports.clock.expect("a stream has a clock"),
                reset: self.ports.history_reset(beat),
                enable: beat.or(self.ports.enable).map(Expr::Net),
                is_kept: beat.is_none() && self.ports.enable.is_some(),
                updates,
            };
            let logic = &mut self.stages[stage as usize].logic;
            logic.extend(
                registers
                    .into_iter()
                    .chain([Statement::Process(Box::new(process))]),
            );
            self.has_history = true;
        }
    }

    /// Carries a port through every stage, and returns it as the last one has it.
    pub fn side_channel(&mut self, nets: &mut Nets, name: &str, port: NetId) -> NetId {
        let stages = self.stages.iter_mut().enumerate().skip(1);
        stages.fold(port, |before, (number, stage)| {
            let net = nets.add(
                &[&format!("s{number}_{name}")],
                nets[port].bits.clone(),
                None,
            );
            stage.registers.push(Statement::Register(net));
            stage.updates.push((net, Expr::Net(before)));
            net
        })
    }

    pub fn has_registers(&self) -> bool {
        self.has_history || self.has_pipeline()
    }

    /// With gaps, the history moves by its stage's beats instead.
    pub fn reads_enable(&self) -> bool {
        self.has_pipeline() || self.has_history && !self.beats.has_state()
    }

    fn has_pipeline(&self) -> bool {
        self.stages.iter().any(|stage| !stage.updates.is_empty())
    }

    /// The statements, and the bits that nothing has read.
    pub fn finish(mut self, nets: &Nets) -> (Vec<Block>, Vec<Expr>) {
        let mut blocks = Vec::new();
        if !self.constants.is_empty() {
            blocks.push(Block::new(self.constants).under(Heading::Titled("Constants")));
        }
        let enable = self.ports.enable;
        for (
            number,
            Stage {
                registers,
                updates,
                logic,
            },
        ) in (0..).zip(self.stages)
        {
            let process = self
                .ports
                .clock
                .filter(|_| !updates.is_empty())
                .map(|clock| Process {
                    clock,
                    reset: None,
                    enable: enable.map(Expr::Net),
                    is_kept: enable.is_some() && number % SHIFT_REGISTER_STAGES == 0,
                    updates,
                });
            let process = Vec::from_iter(process.map(Box::new).map(Statement::Process));
            let mut heading = Some(Heading::Stage(number));
            for statements in [registers, process, logic]
                .into_iter()
                .filter(|all| !all.is_empty())
            {
                blocks.push(Block {
                    heading: heading.take(),
                    remark: None,
                    statements,
                });
            }
        }
        self.unused.extend(self.reads.unread(nets));
        (blocks, self.unused)
    }
}
