//! The expected clock, `--fit-clock` and `--device`.

use crate::sandbox::{REALS, Sandbox};
use serde_json::Value;

fn sandbox() -> Sandbox {
    Sandbox::with(&[("a.csv", REALS)])
}

/// The report and the notes.
fn generate(sandbox: &Sandbox, flags: &str) -> (Value, String) {
    let line = format!("generate a.csv --input-bits 12 --effort fast {flags}");
    let output = sandbox.command(&line).output().unwrap();
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{flags}: {notes}");
    (sandbox.report("a"), notes)
}

fn estimate(report: &Value, key: &str) -> f64 {
    report["estimate"][key].as_f64().unwrap()
}

#[test]
fn a_slower_clock_takes_fewer_flip_flops_and_no_fixed_depth_takes_fewer() {
    let sandbox = sandbox();
    for chip in [
        "--target ice40 --device up5k",
        "--target ecp5",
        "--device xc7z020clg400-2",
    ] {
        let mut before = f64::INFINITY;
        for levels in [1, 2, 4] {
            let fixed = generate(&sandbox, &format!("{chip} --levels-per-stage {levels}")).0;
            let clock = estimate(&fixed, "fmax_mhz") / 1.1;
            let fitted = generate(&sandbox, &format!("{chip} --fit-clock --clock-mhz {clock}")).0;
            let flip_flops = estimate(&fitted, "flip_flops");
            assert!(estimate(&fitted, "fmax_mhz") > clock, "{chip} {levels}");
            assert!(
                flip_flops <= estimate(&fixed, "flip_flops"),
                "{chip} {levels}"
            );
            assert!(flip_flops < before, "{chip} {levels}");
            before = flip_flops;
        }
    }
}

#[test]
fn on_an_ice40_a_clamp_with_a_constant_low_bit_is_slower() {
    let sandbox = Sandbox::with(&[("a.csv", "1,1\n")]);
    let clock = |format: &str| {
        let report = generate(
            &sandbox,
            &format!("--exact --target ice40 --levels-per-stage 2 {format}"),
        )
        .0;
        estimate(&report, "fmax_mhz")
    };
    let plain = clock("--output-bits 11 --output-fraction-bits 0");
    assert!(clock("--output-bits 12 --output-fraction-bits 1") < 0.9 * plain);
}

#[test]
fn without_the_flag_a_clock_changes_no_circuit_but_may_get_a_note() {
    let sandbox = sandbox();
    let (usual, notes) = generate(&sandbox, "--target ice40 --device up5k");
    assert_eq!(notes, "");
    let near = estimate(&usual, "fmax_mhz") * 0.9;
    for (clock, note) in [
        (10.0, Some("fewer flip-flops")),
        (near, None),
        (500.0, Some("miss 500 MHz")),
    ] {
        let (report, notes) = generate(
            &sandbox,
            &format!("--target ice40 --device up5k --clock-mhz {clock}"),
        );
        assert_eq!(report["estimate"], usual["estimate"]);
        assert_eq!(notes.contains("--fit-clock"), note.is_some(), "{notes}");
        assert!(notes.contains(note.unwrap_or_default()), "{notes}");
    }
}

#[test]
fn a_clock_out_of_reach_names_one_that_is_in_reach() {
    let sandbox = sandbox();
    sandbox.write("taps.txt", "0.11 0.37 0.52 0.37 0.11");
    sandbox.copy("networks/quantised.onnx", "model.onnx");
    for input in [
        "a.csv --target ice40 --input-bits 24",
        "a.csv --target ecp5 --interface axis",
        "a.csv --target xilinx7",
        "taps.txt --filter",
        "model.onnx --target ecp5",
    ] {
        let line = format!("generate {input} --effort fast --fit-clock --clock-mhz");
        let output = sandbox.command(&format!("{line} 5000")).output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{said}");
        let most = said
            .split("the most is ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap();
        sandbox.run(&format!("{line} {most}"));
    }
}

#[test]
fn the_latency_holds_or_is_refused() {
    let (sandbox, fit) = (sandbox(), "--target ice40 --fit-clock --clock-mhz");
    assert_eq!(generate(&sandbox, &format!("{fit} 20")).0["latency"], 2);
    assert_eq!(
        generate(&sandbox, &format!("{fit} 20 --no-input-register")).0["latency"],
        1
    );
    assert_eq!(
        generate(&sandbox, &format!("{fit} 150 --latency 1700")).0["latency"],
        1700
    );
    sandbox.refuses(
        &format!("generate a.csv {fit} 200 --max-latency 2"),
        1,
        &["at 200 MHz the least is"],
    );
}

#[test]
fn the_device_reaches_the_vivado_script_and_amd_is_marked_as_unchecked() {
    let sandbox = sandbox();
    let summary = sandbox.run("generate a.csv --target xilinx7 --device xc7k160tffg676-2");
    assert!(
        summary.contains("on the xc7k160tffg676-2 (unchecked against Vivado)"),
        "{summary}"
    );
    assert!(
        sandbox
            .read("a/a_vivado.tcl")
            .contains("set part xc7k160tffg676-2\n")
    );
    let summary = sandbox.run("generate a.csv --target ice40 --device up5k");
    assert!(summary.contains("MHz on the up5k\n"), "{summary}");
    assert!(sandbox.read("a/a_vivado.tcl").contains("set part xc7a100t"));
}

#[test]
fn wrong_devices_and_rival_flags_are_refused() {
    let sandbox = sandbox();
    for (flags, expected) in [
        ("--device up5k", "--target ice40"),
        ("--target ecp5 --device 12k", "25k, 45k"),
        ("--target xilinx7 --device xc7a35t", "speed grade"),
        ("--device xc7a35t-1[exit]", "speed grade"),
        ("--fit-clock --levels-per-stage 2", "only one"),
    ] {
        sandbox.refuses(&format!("generate a.csv {flags}"), 2, &[expected]);
    }
}

#[test]
fn a_spec_has_the_keys_and_a_flag_overrides_its_rival() {
    let sandbox = sandbox();
    sandbox.write(
        "s.yaml",
        "matrix: a.csv\ntarget: ecp5\ndevice: 45k\nfit_clock: yes\nclock_mhz: 10\n",
    );
    sandbox.run("generate s.yaml");
    let report = sandbox.report("s");
    assert_eq!(
        (&report["device"], &report["latency"]),
        (&"45k".into(), &2.into())
    );
    sandbox.run("generate s.yaml --levels-per-stage 0");
    assert_eq!(sandbox.report("s")["latency"], 0);
}
