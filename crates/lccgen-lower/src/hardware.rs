//! The choices about a circuit that do not change what it computes.

use lccgen_check::{Goal, OutputFormat, Pipeline, Promise};
use lccgen_device::{Delays, Device, Target};
use lccgen_netlist::Netlist;
use lccgen_rtl::timing::{self, Controls};

/// Where registers go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// Adders in series between registers; 0 is combinational. `None` is 1, or as many as
    /// `most_latency` takes.
    pub levels_per_stage: Option<u32>,
    /// Shorter pipelines are padded to this.
    pub least_latency: u32,
    /// Longer pipelines are refused.
    pub most_latency: Option<u32>,
    /// Whether x is registered.
    pub input_register: bool,
    /// Whether a clock may bring no beat, so that a stage and a beat of history are not the same.
    pub has_gaps: bool,
    /// The clock that decides where registers go, in place of `levels_per_stage`.
    pub clock: Option<Clock>,
}

/// A clock to meet with the fewest register bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    /// The longest that the delay model may find a path, in picoseconds.
    pub period: u32,
    /// Those of the chip.
    pub delays: Delays,
    /// Whether one signal can hold every register.
    pub has_enable: bool,
    /// The bits of each input, which are about those of a usual adder.
    pub input_bits: u32,
    /// The register bits of each stage beside the data.
    pub side_bits: u32,
    /// Whether no stage may be added to save register bits.
    pub keeps_least_latency: bool,
}

impl Clock {
    /// About how many adders fit into a stage.
    pub fn levels(&self) -> f64 {
        timing::adders_in_series(&self.delays, self.input_bits, self.period)
    }

    pub(crate) fn controls(&self, timing: &Timing) -> Controls {
        Controls {
            has_enable: self.has_enable,
            has_gaps: timing.has_gaps,
        }
    }
}

impl Timing {
    /// Whether the delay model expects a scheduled `netlist` to meet the clock, if there is one.
    pub fn is_in_time(&self, netlist: &Netlist) -> bool {
        self.clock.is_none_or(|clock| {
            timing::period(netlist, &clock.delays, clock.controls(self)) <= clock.period
        })
    }

    /// The share of the levels of adders that end in registers.
    pub(crate) fn registers_per_level(&self) -> f64 {
        if let Some(clock) = &self.clock {
            return 1.0 / clock.levels().max(1.0);
        }
        match self.levels_per_stage.unwrap_or(1) {
            0 => 0.0,
            levels => 1.0 / f64::from(levels),
        }
    }

    /// The most adders in series that fit, if there is a limit.
    pub fn most_levels(&self) -> Option<u32> {
        let stages = self
            .most_latency?
            .saturating_sub(self.input_register.into());
        let levels = self.levels_per_stage.filter(|&levels| levels > 0)?;
        Some(stages.saturating_mul(levels))
    }
}

/// The choices about the circuit that do not change what it computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hardware {
    /// The device family.
    pub target: Target,
    /// The operands of the widest adder, 2 or 3.
    pub adder_inputs: usize,
    /// The format of y.
    pub output: OutputFormat,
    /// Where registers go.
    pub timing: Timing,
    /// Levels beyond the least, which let adder trees keep small terms apart from large ones.
    pub spare_levels: u32,
    /// The moves that `regroup` tries for each adder.
    pub regroup_moves: usize,
    /// Whether the beats of a period take turns at the adders that sum up a filter.
    pub shares_adders: bool,
    /// Whether the passes may give up about 1% of the area to finish sooner.
    pub quick: bool,
}

impl Hardware {
    /// In LUTs: what it costs to hold one bit for one level of adders.
    pub fn register_price(&self) -> f64 {
        Device::of(self.target).prices.flip_flop * self.timing.registers_per_level()
    }

    /// That of the passes before a clock is fitted, which leave all signals in stage 0.
    pub(crate) fn before_fit(&self) -> Self {
        let timing = match self.timing.clock {
            Some(_) => Timing {
                levels_per_stage: Some(0),
                least_latency: 0,
                most_latency: None,
                ..self.timing
            },
            None => self.timing,
        };
        Self { timing, ..*self }
    }

    /// All that the checker holds a circuit for `goal` to.
    pub(crate) fn promise<'a>(&self, goal: &Goal<'a>) -> Promise<'a> {
        Promise {
            goal: *goal,
            output: self.output,
            pipeline: self.pipeline(),
        }
    }

    pub(crate) fn pipeline(&self) -> Pipeline {
        let timing = self.timing;
        let is_pipelined = timing.levels_per_stage != Some(0);
        let levels_per_stage = match timing.levels_per_stage {
            None if timing.most_latency.is_none() && timing.clock.is_none() => Some(1),
            levels => levels.filter(|_| is_pipelined),
        };
        Pipeline {
            least_latency: timing.least_latency,
            most_latency: if is_pipelined {
                timing.most_latency
            } else {
                Some(0)
            },
            levels_per_stage,
            input_register: timing.input_register && is_pipelined,
            adder_inputs: self.adder_inputs,
        }
    }
}
