//! The resources of each stage. The stages of a long pipeline are pooled.

use super::numbers::{grouped, percent, span};
use lccgen_rtl::{Estimate, Usage};
use serde::Serialize;

const MOST_LINES: usize = 40;

#[derive(Serialize)]
pub(super) struct Stages {
    lines: Vec<Line>,
    total: Line,
    adders: String,
    has_three_input: bool,
}

#[derive(Serialize)]
struct Line {
    name: String,
    two_input: String,
    three_input: String,
    luts: String,
    lut_percent: u32,
    flip_flops: String,
    flip_flop_percent: u32,
}

impl Stages {
    pub fn new(usage: &Usage) -> Self {
        let (stages, interface) = (&usage.stages, usage.interface);
        let block = stages.len().div_ceil(MOST_LINES);
        let mut parts: Vec<(String, Estimate)> = (stages.chunks(block).enumerate())
            .map(|(place, group)| (span(place * block, group.len()), group.iter().sum()))
            .collect();
        let datapath: Estimate = stages.iter().sum();
        if interface != Estimate::default() {
            parts.push(("Interface".to_owned(), interface));
        }
        let counts = parts.iter().map(|(_, part)| part.luts.max(part.flip_flops));
        let longest = counts.max().unwrap_or(0) as f64;
        let line = |(name, part): (String, Estimate)| Line {
            name,
            two_input: grouped(part.two_input_adders),
            three_input: grouped(part.three_input_adders),
            luts: grouped(part.luts),
            lut_percent: percent(part.luts as f64, longest),
            flip_flops: grouped(part.flip_flops),
            flip_flop_percent: percent(part.flip_flops as f64, longest),
        };
        Self {
            lines: parts.into_iter().map(line).collect(),
            total: line(("Total".to_owned(), [datapath, interface].iter().sum())),
            adders: grouped(datapath.adders()),
            has_three_input: datapath.three_input_adders > 0,
        }
    }
}
