//! What a user can ask of a circuit. Each option is a flag, a key of a spec and a field.

pub(crate) mod clock;
pub(crate) mod command;
pub(crate) mod entries;
mod reading;
pub(crate) mod threads;

pub use reading::ReadOptions;

use crate::{Effort, Error, Interface, Language, Optimize, Rounding, Solver, Target};
use lccgen_compile::{Accuracy, InputFormat, SearchSettings, Settings, Timing};
use lccgen_device::Device;
use serde::{Deserialize, Serialize};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::PathBuf;

#[cfg(feature = "cli")]
const NUMBERS: &str = "Numbers";
#[cfg(feature = "cli")]
const FILTER: &str = "Filter";
#[cfg(feature = "cli")]
const SEARCH: &str = "Search";
#[cfg(feature = "cli")]
const HARDWARE: &str = "Hardware";

const DEFAULT_INPUT_BITS: u32 = 8;
const MAX_SQNR_DB: f64 = 240.0;
const FRACTION_BITS: RangeInclusive<i32> = -200..=200;
const MAX_COUNT: u32 = 10_000;
const CLOCK_MHZ: RangeInclusive<f64> = 0.001..=10_000.0;

/// The formats, accuracy, search and timing of a circuit. `None` leaves the choice to lccgen.
///
/// Each field is the flag of the same name. Start from [`Options::default`] and set what you need.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Bits of each input, 1 to 32 (default: 8, or for a network from its samples or its quantiser)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = NUMBERS))]
    pub input_bits: Option<u32>,
    /// Inputs are unsigned, not two's complement
    #[cfg_attr(feature = "cli", arg(long, help_heading = NUMBERS))]
    pub unsigned: bool,
    /// An input's value is its integer times 2^-F (default: 0)
    #[cfg_attr(feature = "cli", arg(long, value_name = "F", allow_negative_numbers = true, help_heading = NUMBERS))]
    pub input_fraction_bits: Option<i32>,
    /// Bits of each output. With --output-fraction-bits too, outputs that do not fit saturate
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = NUMBERS))]
    pub output_bits: Option<u32>,
    /// An output's value is its integer times 2^-F (default: as few as the accuracy needs)
    #[cfg_attr(feature = "cli", arg(long, value_name = "F", allow_negative_numbers = true, help_heading = NUMBERS))]
    pub output_fraction_bits: Option<i32>,
    /// Clamp every output from below. 0 is a ReLU, and makes the outputs unsigned
    #[cfg_attr(feature = "cli", arg(long, value_name = "V", allow_negative_numbers = true, help_heading = NUMBERS))]
    pub output_min: Option<f64>,
    /// Clamp every output from above
    #[cfg_attr(feature = "cli", arg(long, value_name = "V", allow_negative_numbers = true, help_heading = NUMBERS))]
    pub output_max: Option<f64>,
    /// Each output is exactly A·x + b, rounded this way to its LSB. Needs an output format
    #[cfg_attr(feature = "cli", arg(long, value_name = "MODE", help_heading = NUMBERS))]
    pub rounding: Option<Rounding>,
    /// Least signal-to-quantisation-noise ratio, of the matrix and of the outputs, in dB
    #[cfg_attr(feature = "cli", arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = NUMBERS))]
    pub sqnr: Option<f64>,
    /// Every row reaches the SQNR by itself
    #[cfg_attr(feature = "cli", arg(long, help_heading = NUMBERS))]
    pub per_row: bool,
    /// No output is ever further than E from A·x + b
    #[cfg_attr(feature = "cli", arg(long, value_name = "E", allow_negative_numbers = true, help_heading = NUMBERS))]
    pub max_error: Option<f64>,
    /// No error at all. Entries are integers, or have at most 32 significant bits
    #[cfg_attr(feature = "cli", arg(long, help_heading = NUMBERS))]
    pub exact: bool,

    /// Input samples per clock. Lane 0 is the earliest (default: 1)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = FILTER))]
    pub lanes: Option<usize>,
    /// Raise the rate by this factor before the taps (default: 1)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = FILTER))]
    pub interpolate: Option<usize>,
    /// Lower the rate by this factor behind the taps (default: 1)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = FILTER))]
    pub decimate: Option<usize>,
    /// Signals side by side on the buses (default: 1, or I and Q for complex taps)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = FILTER))]
    pub channels: Option<usize>,
    /// A band to pass, and its ripple from peak to peak. There may be several
    #[cfg_attr(feature = "cli", arg(long, value_name = "FROM,TO,DB", value_parser = crate::filter::bands::parse, allow_hyphen_values = true, help_heading = FILTER))]
    pub passband: Vec<[f64; 3]>,
    /// A band to stop, and its attenuation. There may be several
    #[cfg_attr(feature = "cli", arg(long, value_name = "FROM,TO,DB", value_parser = crate::filter::bands::parse, allow_hyphen_values = true, help_heading = FILTER))]
    pub stopband: Vec<[f64; 3]>,
    /// The rate at which the taps run, in the unit of the bands (default: 1, so they end at 0.5)
    #[cfg_attr(feature = "cli", arg(long, value_name = "F", allow_negative_numbers = true, help_heading = FILTER))]
    pub sample_rate: Option<f64>,
    /// The number of taps to design from the bands (default: the cheapest)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = FILTER))]
    pub length: Option<usize>,
    /// Within the bands, the gain may be 0.5 to 2 times the nominal one
    #[cfg_attr(feature = "cli", arg(long, help_heading = FILTER))]
    pub free_gain: bool,

    /// What to make small (default: area)
    #[cfg_attr(feature = "cli", arg(long, value_name = "GOAL", help_heading = SEARCH))]
    pub optimize: Option<Optimize>,
    /// How long to search (default: normal)
    #[cfg_attr(feature = "cli", arg(long, help_heading = SEARCH))]
    pub effort: Option<Effort>,
    /// The search (default: auto)
    #[cfg_attr(feature = "cli", arg(long, help_heading = SEARCH))]
    pub solver: Option<Solver>,
    /// Terms in each row of a wiring matrix (default: 3, or 2 for dmp)
    #[cfg_attr(feature = "cli", arg(long, value_name = "S", help_heading = SEARCH))]
    pub terms: Option<usize>,
    /// Partial sums that a beam search keeps (default: 10, or by effort for graph)
    #[cfg_attr(feature = "cli", arg(long, value_name = "M", help_heading = SEARCH))]
    pub beam: Option<usize>,
    /// Wiring matrices, the two opening steps included (default: until the accuracy is met)
    #[cfg_attr(feature = "cli", arg(long, value_name = "I", help_heading = SEARCH))]
    pub steps: Option<usize>,
    /// Columns per slice (default: chosen from the shape)
    #[cfg_attr(feature = "cli", arg(long, value_name = "W", help_heading = SEARCH))]
    pub slice_width: Option<usize>,
    /// Threads. The result is the same for any number (default: all)
    #[cfg_attr(feature = "cli", arg(short, long, value_name = "N", help_heading = SEARCH))]
    pub jobs: Option<usize>,

    /// The language of the circuit and its testbench (default: verilog)
    #[cfg_attr(feature = "cli", arg(long, help_heading = HARDWARE))]
    pub language: Option<Language>,
    /// Name of the module (default: from the file's name)
    #[cfg_attr(feature = "cli", arg(long, value_name = "TOP", help_heading = HARDWARE))]
    pub name: Option<String>,
    /// Device family (default: generic)
    #[cfg_attr(feature = "cli", arg(long, help_heading = HARDWARE))]
    pub target: Option<Target>,
    /// Inputs of the widest adder (default: 3 for a pipeline on xilinx7 or ultrascale, else 2)
    #[cfg_attr(feature = "cli", arg(long, value_name = "2|3", help_heading = HARDWARE))]
    pub adder_inputs: Option<u32>,
    /// Adders in series between two registers. 0 is combinational (default: 1)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = HARDWARE))]
    pub levels_per_stage: Option<u32>,
    /// Exactly N clock cycles from x to y, port registers included
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = HARDWARE))]
    pub latency: Option<u32>,
    /// At most N clock cycles from x to y, port registers included
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = HARDWARE))]
    pub max_latency: Option<u32>,
    /// x feeds the first adders directly
    #[cfg_attr(feature = "cli", arg(long, help_heading = HARDWARE))]
    pub no_input_register: bool,
    /// The ports around x and y (default: valid)
    #[cfg_attr(feature = "cli", arg(long, help_heading = HARDWARE))]
    pub interface: Option<Interface>,
    /// A `ce` port that holds the whole plain or valid pipeline
    #[cfg_attr(feature = "cli", arg(long, help_heading = HARDWARE))]
    pub clock_enable: bool,
    /// Bits of a side channel that travels with each vector, 0 to 1024 (default: 0)
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = HARDWARE))]
    pub user_bits: Option<u32>,
    /// The clock in MHz, for the constraints files and for --fit-clock (default: 100)
    #[cfg_attr(feature = "cli", arg(long, value_name = "F", allow_negative_numbers = true, help_heading = HARDWARE))]
    pub clock_mhz: Option<f64>,
    /// Put registers only where --clock-mhz needs them, and cut adders that are too slow
    #[cfg_attr(feature = "cli", arg(long, help_heading = HARDWARE))]
    pub fit_clock: bool,
    /// The part whose delays count, such as up5k, 45k or xc7a35tcpg236-1 (default: as for synth or Vivado)
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME", help_heading = HARDWARE))]
    pub device: Option<String>,
}

/// All that a command line can say about a circuit.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
pub(crate) struct Flags {
    #[cfg_attr(feature = "cli", command(flatten))]
    pub reading: ReadOptions,
    /// Read the file as the taps of a FIR filter
    #[cfg_attr(feature = "cli", arg(long, help_heading = FILTER))]
    pub filter: bool,
    /// The taps of a FIR filter: a file, or numbers such as 1,2,1 (default: designed from the bands)
    #[cfg_attr(feature = "cli", arg(long, value_name = "FILE|LIST", allow_hyphen_values = true, help_heading = FILTER))]
    pub taps: Option<PathBuf>,
    #[cfg_attr(feature = "cli", command(flatten))]
    pub options: Options,
}

impl Options {
    /// Refuses values past their limits, and options that contradict each other.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        self.validate_part()?;
        self.chip()?;
        self.validate_name(self.target.unwrap_or_default())
    }

    /// The same for flags, or keys of a spec, to which more may be added.
    pub(crate) fn validate_part(&self) -> Result<(), Error> {
        within("input-bits", self.input_bits, 1..=32)?;
        within(
            "input-fraction-bits",
            self.input_fraction_bits,
            FRACTION_BITS,
        )?;
        within(
            "output-bits",
            self.output_bits,
            1..=lccgen_netlist::MAX_BITS,
        )?;
        within(
            "output-fraction-bits",
            self.output_fraction_bits,
            FRACTION_BITS,
        )?;
        within("terms", self.terms, 2..=64)?;
        within("beam", self.beam, 1..=1024)?;
        within("steps", self.steps, 1..=1000)?;
        within("slice-width", self.slice_width, 1..=1 << 20)?;
        within("jobs", self.jobs, 1..=1024)?;
        within("adder-inputs", self.adder_inputs, 2..=3)?;
        within("levels-per-stage", self.levels_per_stage, 0..=MAX_COUNT)?;
        within("latency", self.latency, 0..=MAX_COUNT)?;
        within("max-latency", self.max_latency, 0..=MAX_COUNT)?;
        self.validate_ports()?;
        self.validate_clock()?;
        self.validate_outputs()?;
        if let Some(db) = self.sqnr.filter(|db| !(*db > 0.0 && *db <= MAX_SQNR_DB)) {
            let message = format!("--sqnr is {db}, but must be above 0 and at most {MAX_SQNR_DB}");
            return Err(Error::input(message)
                .with_help("each bit is worth 6 dB; for no error at all, use --exact"));
        }
        if let Some(bound) = self
            .max_error
            .filter(|bound| !(bound.is_finite() && *bound > 0.0))
        {
            let message = format!("--max-error is {bound}, but must be a finite number above 0");
            return Err(Error::input(message).with_help("for no error at all, use --exact"));
        }
        // A name that some target takes must wait until the target is known.
        let mut names = Device::ALL
            .iter()
            .map(|(_, target, _)| self.validate_name(*target));
        if names.all(|outcome| outcome.is_err()) {
            self.validate_name(Target::Generic)?;
        }
        match (self.latency, self.max_latency) {
            (Some(latency), Some(most)) if latency > most => {
                let message = format!("--latency {latency} is more than --max-latency {most}");
                Err(Error::input(message).with_help("give only one of them"))
            }
            _ => Ok(()),
        }
    }

    fn validate_outputs(&self) -> Result<(), Error> {
        for (flag, limit) in [("min", self.output_min), ("max", self.output_max)] {
            if let Some(limit) = limit.filter(|limit| !limit.is_finite()) {
                let message = format!("--output-{flag} is {limit}, but must be a finite number");
                return Err(Error::input(message).with_help("for no limit, leave it out"));
            }
        }
        if let Some((low, high)) = self
            .output_min
            .zip(self.output_max)
            .filter(|(low, high)| low >= high)
        {
            let message = format!("--output-min {low} is not below --output-max {high}");
            return Err(Error::input(message).with_help("give the lower limit as --output-min"));
        }
        if self.rounding.is_some() && !self.settings().has_output_format() {
            return Err(Error::input("--rounding has no LSB to round to")
                .with_help("add --output-fraction-bits, or --output-bits"));
        }
        Ok(())
    }

    fn validate_name(&self, target: Target) -> Result<(), Error> {
        let language = self.language.unwrap_or_default();
        let check = |name| lccgen_rtl::check_module_name(name, target, language);
        self.name.as_deref().map_or(Ok(()), check).map_err(bad_name)
    }

    pub(crate) fn validate_filter_name(&self) -> Result<(), Error> {
        let check = |name| lccgen_rtl::check_filter_name(name, self.language.unwrap_or_default());
        self.name.as_deref().map_or(Ok(()), check).map_err(bad_name)
    }

    fn validate_ports(&self) -> Result<(), Error> {
        within("user-bits", self.user_bits, 0..=lccgen_rtl::MAX_USER_BITS)?;
        within("clock-mhz", self.clock_mhz, CLOCK_MHZ)?;
        match self.interface.unwrap_or_default() {
            Interface::Axis if self.clock_enable => Err(Error::input(
                "--clock-enable does not go with --interface axis",
            )
            .with_help("a stream stops while m_axis_tready is low; leave out --clock-enable")),
            Interface::Plain if self.user_bits.is_some_and(|bits| bits > 0) => Err(Error::input(
                "--user-bits does not go with --interface plain, which has no side channel",
            )
            .with_help("use --interface valid or axis")),
            _ => Ok(()),
        }
    }

    pub(crate) fn input_width(&self) -> u32 {
        self.input_bits.unwrap_or(DEFAULT_INPUT_BITS)
    }

    /// The input format, if it is given. A network has no default for it.
    pub(crate) fn given_input(&self) -> Option<InputFormat> {
        self.input_bits.map(|_| self.settings().input)
    }

    /// Those that decide the netlist.
    pub(crate) fn settings(&self) -> Settings {
        Settings {
            input: InputFormat {
                bits: self.input_width(),
                signed: !self.unsigned,
                fraction_bits: self.input_fraction_bits.unwrap_or(0),
            },
            output_bits: self.output_bits,
            output_fraction_bits: self.output_fraction_bits,
            output_min: self.output_min,
            output_max: self.output_max,
            rounding: self.rounding,
            accuracy: Accuracy {
                sqnr_db: self.sqnr,
                per_row: self.per_row,
                max_error: self.max_error,
                exact: self.exact,
            },
            search: SearchSettings {
                optimize: self.optimize.unwrap_or_default(),
                effort: self.effort.unwrap_or_default(),
                solver: self.solver.unwrap_or_default(),
                terms: self.terms,
                beam: self.beam,
                steps: self.steps,
                slice_width: self.slice_width,
            },
            target: self.target.unwrap_or_default(),
            adder_inputs: self.adder_inputs.map(|inputs| inputs as usize),
            timing: Timing {
                levels_per_stage: self.levels_per_stage,
                least_latency: self.latency.unwrap_or(0),
                most_latency: self.latency.or(self.max_latency),
                input_register: !self.no_input_register,
                has_gaps: self.interface != Some(Interface::Plain),
                clock: self.fitted_clock(),
            },
        }
    }

    /// Runs `work` on as many threads as `jobs` asks for.
    pub(crate) fn on_threads<T: Send>(
        &self,
        work: impl FnOnce() -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let Some(jobs) = self.jobs else {
            return work();
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads::affordable(jobs))
            .build()
            .map_err(|cause| {
                Error::failed(format!("cannot start {jobs} threads: {cause}"))
                    .with_help("lower --jobs")
            })?;
        pool.install(work)
    }
}

fn bad_name(fault: lccgen_rtl::BadName) -> Error {
    Error::input(fault.to_string()).with_help("choose another name with --name")
}

fn within<T: PartialOrd + Display>(
    flag: &str,
    value: Option<T>,
    limits: RangeInclusive<T>,
) -> Result<(), Error> {
    match value {
        Some(value) if !limits.contains(&value) => Err(Error::input(format!(
            "--{flag} is {value}, but must be from {} to {}",
            limits.start(),
            limits.end()
        ))),
        _ => Ok(()),
    }
}
