//! What `report.json` says about each layer of a network.

use crate::design::report::shown_db;
use crate::{Estimate, Target};
use lccgen_compile::network::LayerFacts;
use serde::Serialize;

/// One layer of a network, as it was built.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LayerReport {
    /// From the model's nodes.
    pub name: String,
    /// Its outputs, and then its inputs.
    pub shape: [usize; 2],
    /// The outputs that need no logic, such as neurons that never fire.
    pub removed_rows: usize,
    /// The bits of its values.
    pub formats: LayerFormats,
    /// The clock cycles that it adds.
    pub latency: u32,
    /// About its share of the circuit.
    pub estimate: Estimate,
    /// Its adders, negations included.
    pub adders: usize,
    /// The SQNR of the network's outputs, with this and all earlier layers as built. `None` without
    /// an error, or where it was not measured.
    pub sqnr_db: Option<f64>,
    /// The share of its values that saturate on the samples, from 0 to 1.
    pub saturation: Option<f64>,
}

/// Each value of a layer has a format of its own. These are the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct LayerFormats {
    /// The bits of its widest input.
    pub input_bits: u32,
    /// The bits of its widest output.
    pub output_bits: u32,
}

impl LayerReport {
    pub(crate) fn new(layer: &LayerFacts, target: Target) -> Self {
        Self {
            name: layer.name.clone(),
            shape: [layer.rows, layer.columns],
            removed_rows: layer.removed_rows,
            formats: LayerFormats {
                input_bits: layer.input_bits,
                output_bits: layer.output_bits,
            },
            latency: layer.latency,
            estimate: Estimate::new(&layer.price, target),
            adders: layer.price.adders(),
            sqnr_db: layer.sqnr_db.map(shown_db),
            saturation: layer.saturation,
        }
    }
}
