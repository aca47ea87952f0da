//! A finished circuit with its files, and the way to it from a matrix, a filter or a network.

mod clock;
mod description;
pub(crate) mod failure;
mod page;
pub(crate) mod report;
mod subject;
mod wide_ports;

#[cfg(feature = "cli")]
pub(crate) use description::filter::rate as rate_in_words;
pub(crate) use subject::Subject;

use crate::filter::Filter;
use crate::folder::{self, NETLIST_FILE, REPORT_FILE, Stored};
use crate::options::{Flags, command};
use crate::read::vectors;
use crate::{Error, FilterReport, Matrix, Network, Options, Taps};
use lccgen_emit::{Role, Testbench};
use lccgen_netlist::Netlist;
use lccgen_rtl::{Module, Rtl, Usage};
use lccgen_solve::{Progress, Silent};
use report::{Estimate, Report};
use std::path::Path;

/// Finds a circuit for y = A·x + b that meets `options`. It runs no other program and writes no file.
///
/// The module is named `matrix` unless [`Options::name`] is set.
pub fn generate(matrix: &Matrix, options: &Options) -> Result<Design, Error> {
    generate_with(matrix, options, &Silent)
}

/// [`generate`], which tells `progress` how far it is.
///
/// Once [`Progress::is_cancelled`] is true, the searches stop and the error is of the kind
/// [`Cancelled`](crate::ErrorKind::Cancelled).
///
/// ```
/// use lccgen::{ErrorKind, Matrix, Options, Progress};
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// struct Stop(AtomicBool);
///
/// impl Progress for Stop {
///     fn begin(&self, _what: &str, _units: u64) {}
///     fn advance(&self, _units: u64) {}
///     fn is_cancelled(&self) -> bool {
///         self.0.load(Ordering::Relaxed)
///     }
/// }
///
/// let matrix = Matrix::from_rows(&[[0.3, -0.7]])?;
/// let result = lccgen::generate_with(&matrix, &Options::default(), &Stop(true.into()));
/// assert_eq!(result.unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), lccgen::Error>(())
/// ```
pub fn generate_with(
    matrix: &Matrix,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Design, Error> {
    let flags = Flags {
        options: options.clone(),
        ..Flags::default()
    };
    let command = command::remake(Some(Path::new("MATRIX")), &flags);
    let subject = Subject::matrix(matrix.clone(), options)?;
    Design::new(&subject, options, &command, progress)
}

/// Finds a circuit for a FIR filter. Without `taps`, they are designed from [`Options::passband`]
/// and [`Options::stopband`].
///
/// The module is named `filter` unless [`Options::name`] is set.
///
/// ```
/// use lccgen::{Options, Taps};
///
/// let mut options = Options::default();
/// options.decimate = Some(2);
/// let design = lccgen::generate_filter(Some(&Taps::new(&[1.0, 2.0, 1.0])?), &options)?;
/// assert_eq!(design.eval(&[10, 20, 30, 40])?, [10, 80]);
/// # Ok::<(), lccgen::Error>(())
/// ```
pub fn generate_filter(taps: Option<&Taps>, options: &Options) -> Result<Design, Error> {
    generate_filter_with(taps, options, &Silent)
}

/// [`generate_filter`], with `progress` as for [`generate_with`].
pub fn generate_filter_with(
    taps: Option<&Taps>,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Design, Error> {
    let flags = Flags {
        taps: taps.map(|_| "TAPS".into()),
        options: options.clone(),
        ..Flags::default()
    };
    let subject = Subject::Filter(Filter::new(taps.cloned(), options)?);
    Design::new(&subject, options, &command::remake(None, &flags), progress)
}

/// Finds one pipeline for a whole neural network.
///
/// The module is named `network` unless [`Options::name`] is set. Without [`Options::input_bits`],
/// the input format comes from the samples, or from the model's first quantiser.
///
/// ```no_run
/// use lccgen::{Network, Options};
///
/// # let samples = [[0.0; 4]];
/// let network = Network::from_path("model.onnx").with_samples(&samples)?;
/// let mut options = Options::default();
/// options.sqnr = Some(30.0);
/// let design = lccgen::generate_network(&network, &options)?;
/// for layer in &design.report().layers {
///     println!("{}: about {} LUTs", layer.name, layer.estimate.luts);
/// }
/// # Ok::<(), lccgen::Error>(())
/// ```
pub fn generate_network(network: &Network, options: &Options) -> Result<Design, Error> {
    generate_network_with(network, options, &Silent)
}

/// [`generate_network`], with `progress` as for [`generate_with`].
pub fn generate_network_with(
    network: &Network,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Design, Error> {
    let mut flags = Flags {
        options: options.clone(),
        ..Flags::default()
    };
    flags.reading.samples = network.has_samples().then(|| "SAMPLES".into());
    let command = command::remake(Some(Path::new("MODEL")), &flags);
    let subject = Subject::Network(network.import(options)?);
    Design::new(&subject, options, &command, progress)
}

/// A circuit that has passed the checker, with its Verilog and its bit-accurate model.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub struct Design {
    netlist: Netlist,
    report: Report,
    /// The output folder, as relative paths and their text.
    files: Vec<(String, String)>,
    notes: Vec<String>,
    pub(crate) method: String,
    pub(crate) plain_luts: Option<usize>,
}

impl Design {
    pub(crate) fn new(
        subject: &Subject,
        options: &Options,
        command: &str,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        options.validate()?;
        if subject.as_filter().is_some() {
            options.validate_filter_name()?;
        }
        let interface = options.interface.unwrap_or_default();
        let samples = subject.samples(options)?;
        let circuit = options.on_threads(|| {
            let compile = |options: &Options| subject.compile(samples.as_ref(), options, progress);
            compile(options)
                .map_err(|cause| match subject {
                    Subject::Network(_) => clock::of_all_layers(cause, options, compile),
                    _ => cause,
                })
                .map_err(|cause| failure::explain(cause, subject, options))
        })?;
        let filter = subject.as_filter().zip(circuit.filter.as_ref());
        let filter = filter.map(|(filter, response)| FilterReport::new(filter, response));
        let mut module = module(subject, options);
        module.command = command.to_owned();
        let clock = clock::Expected::new(&circuit.netlist, &module, options.chip()?);
        module.description =
            description::of(subject, filter.as_ref(), options, &circuit, &module, &clock);
        let (netlist, notes) = (
            &circuit.netlist,
            Vec::from_iter(
                (subject.notes().into_iter())
                    .chain(samples.and_then(|samples| samples.note))
                    .chain(circuit.notes.iter().map(ToString::to_string))
                    .chain(wide_ports::notes(&circuit.netlist, &module))
                    .chain(clock.note(&circuit.netlist, options)),
            ),
        );
        // Plain multipliers would need the same interface.
        let plain_luts =
            |usage: &Usage| circuit.plain.map(|plain| plain.luts + usage.interface.luts);
        let (usage, ((netlist_json, page), rendered)) = options.on_threads(|| {
            // Counting and printing both take much memory, so they take turns.
            let mapped = || {
                let rtl = Rtl::new(netlist, &module);
                (rtl.estimate(), rtl)
            };
            let ((usage, rtl), testbench) =
                rayon::join(mapped, || Testbench::shipped(netlist, &module));
            // The jobs that cannot be divided start first, and idle threads share the Verilog.
            let json = || Stored::netlist_json(netlist);
            let page = || {
                page::render(
                    subject,
                    &circuit,
                    &module,
                    &usage,
                    plain_luts(&usage),
                    &notes,
                )
            };
            let printed = rayon::join(
                || rayon::join(json, page),
                || lccgen_emit::render(&rtl, testbench?),
            );
            // Freeing a large design's statements takes a while, and need not hold up its files.
            let parts = rtl.parts;
            rayon::spawn(move || drop(parts));
            Ok((usage, printed))
        })?;
        let plain_luts = plain_luts(&usage);
        let estimate = Estimate {
            fmax_mhz: Some(clock.mhz),
            ..Estimate::new(&usage.total(), netlist.target)
        };
        let rendered = rendered.map_err(cannot_render)?;
        let names = rendered.iter().map(|file| file.path.as_str()).chain([
            NETLIST_FILE,
            REPORT_FILE,
            page::FILE,
        ]);
        let paths = |role| {
            let files = rendered.iter().filter(|file| file.role == role);
            files.map(|file| file.path.clone()).collect()
        };
        let stored = Stored {
            format_version: Stored::version(netlist, module.language),
            language: module.language,
            top: module.name.clone(),
            interface,
            clock_enable: module.clock_enable,
            user_bits: module.user_bits,
            clock_mhz: module.clock_mhz,
            device: module.device.clone(),
            sources: paths(Role::Source),
            simulation_sources: paths(Role::Models),
            files: names.map(str::to_owned).collect(),
            netlist: (),
        };
        let report = Report::new(&circuit, &stored, module.description, estimate, filter);
        let mut files: Vec<_> = rendered
            .into_iter()
            .map(|file| (file.path, file.text))
            .collect();
        files.push((
            NETLIST_FILE.to_owned(),
            netlist_json
                .and_then(|netlist| stored.to_json(netlist))
                .map_err(cannot_render)?,
        ));
        files.push((
            REPORT_FILE.to_owned(),
            serde_json::to_string_pretty(&report).map_err(cannot_render)? + "\n",
        ));
        files.push((page::FILE.to_owned(), page.map_err(cannot_render)?));
        Ok(Self {
            method: description::method(&circuit),
            netlist: circuit.netlist,
            report,
            files,
            notes,
            plain_luts,
        })
    }

    /// The netlist, and the output folder's files.
    #[cfg(feature = "cli")]
    pub(crate) fn into_parts(self) -> (Netlist, Vec<(String, String)>) {
        (self.netlist, self.files)
    }

    /// Its ports, accuracy and cost.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What its user should know, such as that outputs can saturate.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The same as [`Design::source`], which is Verilog unless [`Options::language`] is set.
    pub fn verilog(&self) -> String {
        self.source()
    }

    /// The Verilog or VHDL for synthesis.
    pub fn source(&self) -> String {
        let sources = self
            .files
            .iter()
            .filter(|(name, _)| self.report.sources.contains(name));
        sources.map(|(_, text)| text.as_str()).collect()
    }

    /// The bit-accurate model: the raw integers on `y` for these raw integers on `x`.
    ///
    /// For a filter, `x` is a stream of whole beats after a reset, and the result holds all their outputs.
    pub fn eval(&self, x: &[i64]) -> Result<Vec<i128>, Error> {
        let input = &self.netlist.input;
        let checked = |x: &[i64]| vectors::checked(x.iter().map(|value| *value as f64), input);
        let beat = |(number, x)| checked(x).map_err(|error| error.at(format!("beat {number}")));
        let vectors = match self.netlist.stream {
            None => vec![checked(x)?],
            Some(_) => (1_usize..)
                .zip(x.chunks(input.count))
                .map(beat)
                .collect::<Result<_, _>>()?,
        };
        Ok(self.netlist.eval(&vectors).concat())
    }

    /// Writes the output folder. It replaces only files that lccgen made, and none if it fails.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        folder::replace_files(folder.as_ref(), &self.files)
    }
}

/// What `options` put around a circuit, with no words about it.
pub(crate) fn module(subject: &Subject, options: &Options) -> Module {
    Module {
        name: options.name.as_deref().unwrap_or(subject.noun()).to_owned(),
        language: options.language.unwrap_or_default(),
        interface: options.interface.unwrap_or_default(),
        clock_enable: options.clock_enable,
        user_bits: options.user_bits.unwrap_or(0),
        clock_mhz: options.clock(),
        device: options
            .device
            .as_ref()
            .and(options.chip().ok())
            .map(|chip| chip.name),
        ..Module::default()
    }
}

fn cannot_render(cause: impl std::fmt::Display) -> Error {
    Error::failed(format!("cannot make the output files: {cause}"))
}
