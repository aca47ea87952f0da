//! Area against accuracy: one search for each SQNR of a range, and no Verilog.

mod files;
mod plot;
mod range;
mod table;

pub(crate) use files::Destination;
pub(crate) use range::Range;

use crate::design::{self, Subject};
use crate::{Error, Options};
use lccgen_compile::Circuit;
use lccgen_device::Device;
use lccgen_rtl::Estimate;
use lccgen_solve::Progress;

/// At least one of its points has a circuit.
pub(crate) struct Sweep {
    /// The module's name.
    name: String,
    /// The name of the family that the estimates are for.
    target: &'static str,
    kind: Kind,
    points: Vec<Point>,
}

/// It decides which figures there are: only a matrix has a plain circuit, and a network has only an output SQNR.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Matrix,
    Filter,
    Network,
}

struct Point {
    /// What was asked for.
    sqnr_db: f64,
    /// Why there is none, if the SQNR is out of reach.
    figures: Result<Figures, Error>,
}

/// What is kept of a circuit.
struct Figures {
    matrix_sqnr_db: Option<f64>,
    output_sqnr_db: Option<f64>,
    output_bits: u32,
    latency: u32,
    size: Size,
    plain: Option<Size>,
}

#[derive(Clone, Copy)]
struct Size {
    adders: usize,
    luts: usize,
    flip_flops: usize,
}

impl Figures {
    fn of(subject: &Subject, circuit: &Circuit, options: &Options) -> Self {
        let module = design::module(subject, options);
        let usage = lccgen_rtl::Rtl::new(&circuit.netlist, &module).estimate();
        let interface = usage.interface;
        let size = |estimate: Estimate| Size {
            adders: estimate.adders(),
            luts: estimate.luts + interface.luts,
            flip_flops: estimate.flip_flops + interface.flip_flops,
        };
        Self {
            matrix_sqnr_db: circuit.matrix_sqnr_db,
            output_sqnr_db: circuit.output_sqnr_db,
            output_bits: circuit.netlist.output.bits,
            latency: circuit.netlist.latency,
            size: size(usage.stages.iter().sum()),
            plain: circuit.plain.map(size),
        }
    }
}

/// Takes out the options that would fix the accuracy, and says what the user should know.
pub(crate) fn free_accuracy(options: &mut Options) -> Vec<String> {
    let given = [
        ("--sqnr", options.sqnr.take().is_some()),
        ("--max-error", options.max_error.take().is_some()),
        ("--exact", std::mem::take(&mut options.exact)),
    ];
    let mut notes: Vec<String> = (given.iter().filter(|(_, is_given)| *is_given))
        .map(|(flag, _)| format!("{flag} is ignored: --from, --to and --step set the accuracy"))
        .collect();
    if options.output_bits.is_some() || options.output_fraction_bits.is_some() {
        notes.push("every point keeps the given output format, which limits the SQNR".to_owned());
    }
    notes
}

impl Sweep {
    /// Searches as `generate --sqnr` does for each of `sqnrs`. Fails if none is in reach.
    pub(crate) fn run(
        subject: &Subject,
        options: &Options,
        sqnrs: &[f64],
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        let search = |(place, &sqnr_db): (usize, &f64)| {
            let options = Options {
                sqnr: Some(sqnr_db),
                ..options.clone()
            };
            options.validate()?;
            let samples = subject.samples(&options)?;
            let progress = Labelled {
                label: format!("{sqnr_db} dB ({} of {})", place + 1, sqnrs.len()),
                progress,
            };
            let explain = |cause| design::failure::explain(cause, subject, &options);
            let figures = match subject.compile(samples.as_ref(), &options, &progress) {
                Ok(circuit) => Ok(Figures::of(subject, &circuit, &options)),
                Err(cause) if cause.is_out_of_reach() => {
                    Err(explain(cause).at(format!("{sqnr_db} dB")))
                }
                Err(cause) => return Err(explain(cause)),
            };
            Ok(Point { sqnr_db, figures })
        };
        let points: Vec<Point> =
            options.on_threads(|| sqnrs.iter().enumerate().map(search).collect())?;
        let sweep = Self {
            name: design::module(subject, options).name,
            kind: match subject {
                Subject::Matrix(_) => Kind::Matrix,
                Subject::Filter(_) => Kind::Filter,
                Subject::Network(_) => Kind::Network,
            },
            target: Device::name(options.target.unwrap_or_default()),
            points,
        };
        if let (None, Some(error)) = (sweep.reached().next(), sweep.refusals().next()) {
            return Err(error.clone().at("no point of the sweep has a circuit"));
        }
        Ok(sweep)
    }

    /// Why each point that is out of reach is so.
    pub(crate) fn refusals(&self) -> impl Iterator<Item = &Error> {
        (self.points.iter()).filter_map(|point| point.figures.as_ref().err())
    }

    /// What kind of figures the LUTs and flip-flops are.
    fn caveat(&self) -> String {
        format!(
            "LUTs and flip-flops are estimates for --target {}",
            self.target
        )
    }

    fn reached(&self) -> impl Iterator<Item = (f64, &Figures)> {
        (self.points.iter()).filter_map(|point| Some((point.sqnr_db, point.figures.as_ref().ok()?)))
    }
}

/// The progress of one point's search, under the point's name.
struct Labelled<'a> {
    label: String,
    progress: &'a dyn Progress,
}

impl Progress for Labelled<'_> {
    fn begin(&self, what: &str, units: u64) {
        (self.progress).begin(&format!("{}: {what}", self.label), units);
    }

    fn advance(&self, units: u64) {
        self.progress.advance(units);
    }

    fn is_cancelled(&self) -> bool {
        self.progress.is_cancelled()
    }
}
