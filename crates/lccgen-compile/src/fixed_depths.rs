//! Holds a circuit that was fitted to a clock against those of a fixed depth.
//!
//! The two searches price registers differently and so find other graphs. In a small circuit, that
//! chance can outweigh what fitting saves.

use crate::{Circuit, Failure, Settings, Timing};

/// With more adders, chance evens out, and the other searches would take long.
const MOST_ADDERS: usize = 400;

/// The circuit that `compile` makes for `settings`, unless a fixed depth meets their clock with fewer flip-flops.
pub fn or_fixed_depth(
    settings: &Settings,
    compile: impl Fn(&Settings) -> Result<Circuit, Failure>,
) -> Result<Circuit, Failure> {
    let (mut best, timing) = (compile(settings)?, settings.timing);
    let Some(clock) = timing.clock.filter(|_| best.price.adders() <= MOST_ADDERS) else {
        return Ok(best);
    };
    let rank = |circuit: &Circuit| {
        let Circuit { price, netlist, .. } = circuit;
        let (objective, _) = settings.search.optimize.rank(price, netlist, &timing);
        (objective, price.flip_flops)
    };
    let levels = clock.levels() as u32;
    for depth in levels.max(1)..=levels.saturating_add(1) {
        let fixed = Timing {
            clock: None,
            levels_per_stage: Some(depth),
            ..timing
        };
        match compile(&Settings {
            timing: fixed,
            ..*settings
        }) {
            Ok(other) if rank(&other) < rank(&best) && timing.is_in_time(&other.netlist) => {
                best = other;
            }
            Err(failure @ (Failure::Cancelled | Failure::Fault(_))) => return Err(failure),
            _ => {}
        }
    }
    Ok(best)
}
