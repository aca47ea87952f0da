use super::*;
use crate::{Accuracy, Clock, InputFormat, SearchSettings, Solver, Timing, or_fixed_depth};
use lccgen_device::{Chip, Target};
use lccgen_lower::{LowerError, lower};
use lccgen_netlist::Fault;
use lccgen_solve::Silent;
use ndarray::{Array2, array};
use std::sync::atomic::{AtomicUsize, Ordering};

fn matrix() -> Array2<f64> {
    array![[0.71, -0.33], [0.19, 0.93], [-0.57, 0.41]]
}

fn settings(solver: Solver) -> Settings {
    Settings {
        input: InputFormat {
            bits: 4,
            signed: true,
            fraction_bits: 0,
        },
        output_bits: None,
        output_min: None,
        output_max: None,
        rounding: None,
        output_fraction_bits: None,
        accuracy: Accuracy {
            sqnr_db: Some(20.0),
            ..Accuracy::default()
        },
        search: SearchSettings {
            solver,
            beam: Some(2),
            ..SearchSettings::default()
        },
        target: Default::default(),
        adder_inputs: None,
        timing: Timing {
            levels_per_stage: None,
            clock: None,
            least_latency: 0,
            most_latency: None,
            input_register: true,
            has_gaps: false,
        },
    }
}

/// The result if lowering number `faulty` fails the checker, and the number of lowerings.
fn with_fault(solver: Solver, faulty: usize) -> (Result<Circuit, Failure>, usize) {
    let (matrix, settings) = (matrix(), settings(solver));
    let scaled = ScaledMatrix::new(matrix.view(), None, &settings).unwrap();
    let calls = AtomicUsize::new(0);
    let result = run(
        scaled,
        &settings,
        &Runner::new(&Silent, &|graph, goal, hardware| {
            if calls.fetch_add(1, Ordering::Relaxed) == faulty {
                return Err(LowerError::Fault(Fault::at("signal", faulty, "is wrong")));
            }
            lower(graph, goal, hardware)
        }),
    );
    (result, calls.into_inner())
}

#[test]
fn a_fault_in_any_one_candidate_fails_the_run() {
    for solver in [Solver::Graph, Solver::Dmp] {
        let (sound, lowerings) = with_fault(solver, usize::MAX);
        assert!(sound.is_ok() && lowerings >= 3);
        // A quick trial, a long one, the deeper trees and the baseline.
        for faulty in [0, lowerings - 3, lowerings - 2, lowerings - 1] {
            let fault = Failure::Fault(Fault::at("signal", faulty, "is wrong"));
            assert_eq!(with_fault(solver, faulty).0.err(), Some(fault));
        }
    }
}

#[test]
fn a_fixed_depth_stands_in_only_with_fewer_flip_flops_and_in_time() {
    const PADDED: u32 = 20;
    let mut asked = settings(Solver::Auto);
    asked.target = Target::Ecp5;
    asked.timing.clock = Some(Clock {
        period: 3500,
        delays: Chip::of(asked.target, None).unwrap().delays,
        has_enable: false,
        input_bits: asked.input.bits,
        side_bits: 0,
        keeps_least_latency: false,
    });
    // The fitted circuit is padded, and `handicap` changes the others.
    let latency = |handicap: fn(&mut Timing)| {
        let circuit = or_fixed_depth(&asked, |&(mut settings)| {
            match settings.timing.clock {
                Some(_) => settings.timing.least_latency = PADDED,
                None => handicap(&mut settings.timing),
            }
            compile(matrix().view(), None, None, &settings, &Silent)
        });
        circuit.unwrap().netlist.latency
    };
    assert!(latency(|_| ()) < PADDED);
    assert_eq!(latency(|timing| timing.least_latency = 2 * PADDED), PADDED);
    assert_eq!(latency(|timing| timing.levels_per_stage = Some(9)), PADDED);
}
