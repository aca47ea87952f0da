//! Ceilings on the estimated LUTs and slices, so that no change loses area unnoticed.
//!
//! Each is at most 3% above what was reached when it was set. Lower it after a gain.

use crate::{seeded, uniform};
use lccgen::{Matrix, Options, Target};

/// The ceilings on LUTs and on slices are each for `generic` and `xilinx7`. With no `sqnr`, integers are met exactly.
fn assert_within(matrix: &Matrix, sqnr: Option<f64>, luts: [usize; 2], slices: [usize; 2]) {
    let sizes = [Target::Generic, Target::Xilinx7].map(|target| {
        let mut options = Options::default();
        options.target = Some(target);
        options.sqnr = sqnr;
        let size = lccgen::generate(matrix, &options)
            .unwrap()
            .report()
            .estimate;
        (size.luts, size.cells.unwrap())
    });
    assert!(
        (0..2).all(|target| sizes[target].0 <= luts[target] && sizes[target].1 <= slices[target]),
        "{sizes:?} LUTs and slices, but the ceilings are {luts:?} and {slices:?}"
    );
}

#[test]
fn tall() {
    assert_within(&seeded(16, 3, uniform), Some(40.0), [332, 226], [93, 68]);
}

#[test]
fn square() {
    assert_within(&seeded(8, 8, uniform), Some(40.0), [603, 341], [175, 108]);
}

#[test]
fn sparse() {
    let matrix = seeded(12, 12, |random| match random.u32(..4) {
        0 => uniform(random),
        _ => 0.0,
    });
    assert_within(&matrix, Some(40.0), [519, 322], [157, 100]);
}

#[test]
fn exact() {
    let matrix = seeded(6, 6, |random| random.i32(-31..=31).into());
    assert_within(&matrix, None, [388, 231], [101, 67]);
}
