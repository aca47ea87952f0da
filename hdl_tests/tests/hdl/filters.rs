//! Random filters under random gaps, stalls and resets, against a plain convolution.
//!
//! The traffic comes from `traffic.v`, and the answers from this file, so lccgen's model has no say.

use crate::circuit::{Circuit, OUT, Request, TOP};
use crate::tools;
use fastrand::Rng;
use serde_json::Value;
use std::fs;

#[derive(Debug)]
struct Case {
    taps: Vec<f64>,
    lanes: usize,
    up: usize,
    down: usize,
    channels: usize,
    flags: String,
}

/// One beat on either side: its elements, its side channel and its `tlast`.
#[derive(Debug)]
struct Beat(Vec<f64>, u32, bool);

impl Case {
    fn random(random: &mut Rng) -> Self {
        let rates = [
            (1, 1, 1),
            (1, 1, 1),
            (3, 1, 1),
            (1, 3, 1),
            (4, 1, 2),
            (2, 3, 2),
            (1, 1, 2),
            (1, 1, 5),
            (2, 1, 8),
            (1, 2, 6),
        ];
        let (lanes, up, down) = rates[random.usize(..rates.len())];
        let is_exact = random.bool();
        let tap = |random: &mut Rng| match (random.u8(..6), is_exact) {
            (0, _) => 0.0,
            (_, true) => random.i32(-99..100).into(),
            (_, false) => random.f64() - 0.3,
        };
        let mut taps: Vec<f64> = (0..random.usize(1..16)).map(|_| tap(random)).collect();
        taps[0] += f64::from(taps.iter().step_by(up).all(|tap| *tap == 0.0));
        if let Some(sign) = [None, Some(1.0), Some(-1.0)][random.usize(..3)] {
            taps.extend(taps.clone().iter().rev().map(|tap| tap * sign));
        }
        let mut pick = |choices: &[&'static str]| choices[random.usize(..choices.len())];
        let ports = [
            "--user-bits 4",
            "--user-bits 4 --clock-enable",
            "--user-bits 4 --interface axis",
            "--interface plain --clock-enable",
        ];
        let flags = [
            pick(&ports[..if down > lanes * up { 3 } else { 4 }]),
            pick(&[
                "--input-bits 7",
                "--input-bits 12",
                "--input-bits 5 --unsigned",
            ]),
            pick(if is_exact {
                &["--exact", "--output-min 0"]
            } else {
                &["--sqnr 50", "--max-error 0.3", "--output-bits 10"]
            }),
            pick(&["", "", "--target xilinx7", "--target ice40"]),
            pick(&[
                "",
                "",
                "--levels-per-stage 0",
                "--levels-per-stage 2",
                "--no-input-register",
                "--latency 9",
                "--fit-clock --clock-mhz 60",
                "--fit-clock --clock-mhz 130",
            ]),
        ];
        Self {
            taps,
            lanes,
            up,
            down,
            channels: random.usize(1..3),
            flags: flags.join(" "),
        }
    }

    fn generate(&self) -> Circuit {
        let Self {
            lanes,
            up,
            down,
            channels,
            flags,
            ..
        } = self;
        let rate =
            format!("--lanes {lanes} --interpolate {up} --decimate {down} --channels {channels}");
        let request = Request {
            matrix: self.taps.iter().map(|tap| vec![*tap]).collect(),
            bias: None,
            flags: format!("--filter --effort fast {rate} {flags}"),
        };
        request.generate()
    }

    /// The outputs that these `inputs` decide, as `scipy.signal.upfirdn` gives them.
    fn expected(&self, inputs: &[Beat]) -> Vec<Beat> {
        let (period, outputs) = (
            self.down.div_ceil(self.lanes * self.up),
            (self.lanes * self.up).div_ceil(self.down),
        );
        let sample = |channel: usize, time: usize| {
            let taken = (0..self.taps.len().min(time + 1))
                .filter(|tap| (time - tap).is_multiple_of(self.up));
            let product = |tap: usize| {
                let index = (time - tap) / self.up;
                self.taps[tap]
                    * inputs[index / self.lanes].0[channel * self.lanes + index % self.lanes]
            };
            let sum: f64 = taken.map(product).sum();
            if self.flags.contains("--output-min") {
                sum.max(0.0)
            } else {
                sum
            }
        };
        let beat = |(number, group): (usize, &[Beat])| {
            let elements = (0..self.channels * outputs).map(|place| {
                sample(
                    place / outputs,
                    (number * outputs + place % outputs) * self.down,
                )
            });
            Beat(
                elements.collect(),
                group[0].1,
                group.iter().any(|beat| beat.2),
            )
        };
        inputs.chunks_exact(period).enumerate().map(beat).collect()
    }

    fn check(&self) -> Circuit {
        let circuit = self.generate();
        let report = &circuit.report;
        self.check_taps(&report["filter"]["taps"]);
        let is_plain = report["interface"] == "plain";
        let (printed, bound) = (traffic(&circuit), report["max_error"].as_f64().unwrap());
        let runs: Vec<&str> = printed.split("reset\n").collect();
        for (number, run) in runs.iter().enumerate() {
            let beats = |side: &str| {
                let lines = run.lines().filter_map(|line| line.strip_prefix(side));
                Vec::from_iter(lines.map(|line| beat(line, &report[side])))
            };
            let (expected, got) = (self.expected(&beats("input")), beats("output"));
            let is_drained = number + 1 == runs.len();
            assert!(
                got.len() <= expected.len()
                    && (!is_drained || is_plain || got.len() == expected.len()),
                "{self:?}"
            );
            assert!(!is_drained || got.len() > self.taps.len(), "{self:?}");
            for (expected, got) in
                expected
                    .iter()
                    .zip(&got)
                    .skip(if is_plain { self.taps.len() } else { 0 })
            {
                let is_near = expected
                    .0
                    .iter()
                    .zip(&got.0)
                    .all(|(a, b)| (a - b).abs() <= bound + 1e-9);
                assert!(
                    is_near && (expected.1, expected.2) == (got.1, got.2),
                    "{self:?}: {got:?} is not {expected:?}"
                );
            }
        }
        for command in [
            &["verify", OUT, "--vectors", "20"][..],
            &["verify", OUT, "--formal"],
        ] {
            assert!(circuit.stdout(command).starts_with("PASS"), "{self:?}");
        }
        tools::lint(&circuit.folder(), TOP);
        circuit
    }

    fn check_taps(&self, realised: &Value) {
        let realised: Vec<f64> = serde_json::from_value(realised.clone()).unwrap();
        assert_eq!(realised.len(), self.taps.len());
        for (place, (given, own)) in self.taps.iter().zip(&realised).enumerate() {
            let mirror = realised.len() - 1 - place;
            assert!(*given != 0.0 || *own == 0.0, "{self:?}");
            assert!(
                given.abs() != self.taps[mirror].abs() || own.abs() == realised[mirror].abs(),
                "{self:?}"
            );
        }
    }
}

/// What `traffic.v` prints around the circuit.
fn traffic(circuit: &Circuit) -> String {
    let report = &circuit.report;
    let bits = |side: &str| {
        report[side]["count"].as_u64().unwrap() * report[side]["stride"].as_u64().unwrap()
    };
    let mut text = format!(
        "`define {}\n",
        report["interface"].as_str().unwrap().to_uppercase()
    );
    text += if report["clock_enable"] == true {
        "`define HAS_CE\n"
    } else {
        ""
    };
    text += &format!(
        "`define X_BITS {}\n`define Y_BITS {}\n`define LATENCY {}\n",
        bits("input"),
        bits("output"),
        report["latency"]
    );
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join(format!("{TOP}_tb.v")),
        text + include_str!("traffic.v"),
    )
    .unwrap();
    for source in ["sources", "simulation_sources"]
        .iter()
        .flat_map(|key| report[key].as_array().unwrap())
    {
        let name = source.as_str().unwrap();
        fs::copy(circuit.folder().join(name), folder.path().join(name)).unwrap();
    }
    tools::run_testbench(folder.path(), TOP)
}

/// A line of the bus in binary, the side channel and `tlast`. An unknown element is not a number.
fn beat(line: &str, port: &Value) -> Beat {
    let words: Vec<&str> = line.split_whitespace().collect();
    let [bits, stride, fraction] =
        ["bits", "stride", "fraction_bits"].map(|key| port[key].as_i64().unwrap());
    let element = |digits: &[u8]| {
        let digits = str::from_utf8(&digits[(stride - bits) as usize..]).unwrap();
        let wrap = i64::from(port["signed"] == true && digits.starts_with('1')) << bits;
        i64::from_str_radix(digits, 2).map_or(f64::NAN, |raw| {
            (raw - wrap) as f64 * 2f64.powi(-fraction as i32)
        })
    };
    let elements = words[0].as_bytes().rchunks(stride as usize).map(element);
    Beat(
        elements.collect(),
        words[1].parse().unwrap(),
        words[2] == "1",
    )
}

#[test]
fn random_filters_match_a_plain_convolution() {
    let cases = std::env::var("PROPTEST_CASES").map_or(50, |cases| cases.parse().unwrap());
    for seed in 0..cases {
        Case::random(&mut Rng::with_seed(seed)).check();
    }
}

#[test]
fn a_decimator_of_one_lane_shares_its_adders() {
    let lobe =
        |place: i32| (f64::from(place) * 0.19).cos() * (1.0 - f64::from(place * place) / 1000.0);
    for (down, flags) in [
        (12, "--sqnr 55 --interface axis"),
        (12, "--sqnr 55 --target xilinx7 --adder-inputs 2"),
    ] {
        let case = Case {
            taps: (-30..=30).map(lobe).collect(),
            lanes: 1,
            up: 1,
            down,
            channels: 1,
            flags: format!("--input-bits 12 --user-bits 4 {flags}"),
        };
        assert!(
            case.check()
                .json("netlist.json")
                .to_string()
                .contains("select"),
            "{case:?}"
        );
    }
}

#[test]
fn an_active_low_reset_takes_no_inverter_for_each_bit_of_the_history() {
    let taps = format!("1,{}1", "0,".repeat(20));
    for flags in [
        "--target ecp5",
        "--target generic",
        "--target ecp5 --language vhdl",
    ] {
        let circuit = Circuit::of_file(
            &format!("--taps={taps}"),
            &format!("--interface axis {flags}"),
        );
        let counted: Value =
            serde_json::from_str(&circuit.stdout(&["synth", OUT, "--json"])).unwrap();
        let [luts, flip_flops] = ["luts", "flip_flops"].map(|name| counted[name].as_u64().unwrap());
        assert!(flip_flops > 21 * 8 && luts < 50, "{flags}: {counted}");
    }
}
