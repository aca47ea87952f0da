//! How long each chip's cells and wires take, in picoseconds.
//!
//! Lattice's cells are as nextpnr times them (`--sdf`), and `scripts/clock/calibrate.py` fits their
//! wires. AMD's figures are rounded from published timing reports, and no tool has checked them.

use crate::{Device, Target};
use serde::Deserialize;

/// The delays of one chip at one speed grade.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delays {
    /// From the clock's edge to a flip-flop's output.
    pub clock_to_output: u32,
    /// From a look-up table's output into the flip-flop beside it.
    pub setup: u32,
    /// Through a look-up table.
    pub lut: u32,
    /// From an adder's input to the carry out of that column.
    pub into_chain: u32,
    /// The carry through one column, on average over the chain's cells.
    pub carry: u32,
    /// From a column's carry input to its sum.
    pub out_of_chain: u32,
    /// In percent: how much longer than expected a circuit takes whose paths are all made as long as they may be.
    pub crowding: u32,
    /// Its routing.
    pub wires: Wires,
}

/// The wires on a circuit's slowest path. Its size counts in doublings of its adders' columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub struct Wires {
    /// To a single pin.
    pub hop: u32,
    /// More for each doubling of the pins.
    pub per_fanout: u32,
    /// More for each doubling of the size.
    pub per_size: u32,
    /// More for each doubling of the reader's width: a long carry chain has few places to stand.
    pub per_width: u32,
    /// Once in a path, for each doubling of the size: among more paths, one is less lucky.
    pub detour: u32,
    /// To all registers' enables.
    pub enable: u32,
    /// More of that for each doubling of the size.
    pub enable_per_size: u32,
    /// From a look-up table to a register's reset.
    pub reset: u32,
    /// More for an inverted carry, from the top of one piece of a cut adder to the foot of the next.
    pub seam: u32,
}

/// The chip whose delays count.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chip {
    /// As its placer, or else Vivado, knows it.
    pub name: String,
    /// Its delays.
    pub delays: Delays,
    /// Whether those were held against a placer's results.
    pub is_calibrated: bool,
}

impl Chip {
    /// The chip of this `name` if it suits `target`, or without a name the target's default.
    pub fn of(target: Target, name: Option<&str>) -> Option<Self> {
        let device = Device::of(target);
        if let Some(placer) = &device.placer {
            let mut parts = placer.parts.iter();
            let part =
                parts.find(|part| name.is_none_or(|name| name.eq_ignore_ascii_case(part.name)))?;
            return Some(Self {
                name: part.name.to_owned(),
                delays: *part.delays,
                is_calibrated: true,
            });
        }
        let name = name.unwrap_or(device.vivado_part);
        let (own, delays) = amd(&name.to_ascii_lowercase())?;
        (target == own || target == Target::Generic).then(|| Self {
            name: name.to_owned(),
            delays,
            is_calibrated: false,
        })
    }
}

pub(crate) const ICE40_HX: Delays = Delays {
    clock_to_output: 540,
    setup: 20,
    lut: 340,
    into_chain: 259,
    carry: 150,
    out_of_chain: 574,
    crowding: 4,
    wires: Wires {
        hop: 417,
        per_fanout: 209,
        per_size: 22,
        per_width: 6,
        detour: 154,
        enable: 3148,
        enable_per_size: 7,
        reset: 887,
        seam: 678,
    },
};

/// Each of its cells takes 1.47 times as long as an HX's.
pub(crate) const ICE40_LP: Delays = ICE40_HX.times(147);

pub(crate) const ICE40_UP: Delays = Delays {
    clock_to_output: 1390,
    setup: 0,
    lut: 950,
    into_chain: 675,
    carry: 348,
    out_of_chain: 1536,
    crowding: 4,
    wires: Wires {
        hop: 1331,
        per_fanout: 232,
        per_size: 153,
        per_width: 255,
        detour: 7,
        enable: 3899,
        enable_per_size: 832,
        reset: 2428,
        seam: 748,
    },
};

/// Speed grade 6, which is nextpnr's default.
pub(crate) const ECP5: Delays = Delays {
    clock_to_output: 525,
    setup: 130,
    lut: 236,
    into_chain: 447,
    carry: 36,
    out_of_chain: 420,
    crowding: 0,
    wires: Wires {
        hop: 906,
        per_fanout: 94,
        per_size: 7,
        per_width: 46,
        detour: 116,
        enable: 1520,
        enable_per_size: 99,
        reset: 21,
        seam: 0,
    },
};

/// Its cells take 0.6 times as long, and its wires about 0.7 times.
pub(crate) const ECP5_5G: Delays = Delays {
    wires: ECP5.times(72).wires,
    ..ECP5.times(60)
};

/// Artix-7 at speed grade 1. A chain is entered through a look-up table.
const SERIES_7: Delays = Delays {
    clock_to_output: 480,
    setup: 50,
    lut: 124,
    into_chain: 620,
    carry: 29,
    out_of_chain: 310,
    crowding: 0,
    wires: Wires {
        hop: 550,
        per_fanout: 100,
        per_size: 25,
        per_width: 0,
        detour: 60,
        enable: 1200,
        enable_per_size: 200,
        reset: 0,
        seam: 0,
    },
};

/// UltraScale+ at speed grade 1.
const ULTRASCALE_PLUS: Delays = Delays {
    clock_to_output: 96,
    setup: 60,
    lut: 120,
    into_chain: 340,
    carry: 7,
    out_of_chain: 130,
    crowding: 0,
    wires: Wires {
        hop: 250,
        per_fanout: 45,
        per_size: 12,
        per_width: 0,
        detour: 30,
        enable: 600,
        enable_per_size: 100,
        reset: 0,
        seam: 0,
    },
};

/// Rough ratios in percent: Kintex-7 and Virtex-7 to Artix-7, and UltraScale to UltraScale+.
const FAST_SERIES_7: u32 = 68;
const FIRST_ULTRASCALE: u32 = 130;
/// The same for the speed grades 1 to 3.
const GRADES: [u32; 3] = [100, 84, 74];
/// The largest Zynq-7000 with the fabric of an Artix.
const LAST_SLOW_ZYNQ: u32 = 20;
const LONGEST_NAME: usize = 40;

/// The family and the delays of a part such as `xc7a35tcpg236-1` or `xczu3eg-sbva484-1-e`.
fn amd(name: &str) -> Option<(Target, Delays)> {
    let is_plain = |next: char| next.is_ascii_alphanumeric() || next == '-';
    let name =
        Some(name).filter(|name| name.len() <= LONGEST_NAME && name.chars().all(is_plain))?;
    let mut words = name.split('-');
    let first = words.next()?;
    let chip = ["xc", "xa", "xqr", "xq"]
        .iter()
        .find_map(|start| first.strip_prefix(start))?;
    let grade = words.find_map(|word| word.trim_start_matches('l').chars().next()?.to_digit(10))?;
    let grade = *GRADES.get((grade as usize).checked_sub(1)?)?;
    let (family, rest) = chip.split_at_checked(2)?;
    let suffix = rest.trim_start_matches(|next: char| next.is_ascii_digit());
    let size = rest[..rest.len() - suffix.len()].parse::<u32>();
    let (target, delays) = match family {
        "7a" | "7s" => (Target::Xilinx7, SERIES_7),
        "7z" if size.ok()? <= LAST_SLOW_ZYNQ => (Target::Xilinx7, SERIES_7),
        "7z" | "7k" | "7v" => (Target::Xilinx7, SERIES_7.times(FAST_SERIES_7)),
        "ku" | "vu" if !suffix.starts_with('p') => {
            (Target::Ultrascale, ULTRASCALE_PLUS.times(FIRST_ULTRASCALE))
        }
        "ku" | "vu" | "zu" | "au" | "su" | "k2" => (Target::Ultrascale, ULTRASCALE_PLUS),
        _ => return None,
    };
    Some((target, delays.times(grade)))
}

impl Delays {
    const fn times(self, percent: u32) -> Self {
        let wires = self.wires;
        Self {
            clock_to_output: self.clock_to_output * percent / 100,
            setup: self.setup * percent / 100,
            lut: self.lut * percent / 100,
            into_chain: self.into_chain * percent / 100,
            carry: self.carry * percent / 100,
            out_of_chain: self.out_of_chain * percent / 100,
            crowding: self.crowding,
            wires: Wires {
                hop: wires.hop * percent / 100,
                per_fanout: wires.per_fanout * percent / 100,
                per_size: wires.per_size * percent / 100,
                per_width: wires.per_width * percent / 100,
                detour: wires.detour * percent / 100,
                enable: wires.enable * percent / 100,
                enable_per_size: wires.enable_per_size * percent / 100,
                reset: wires.reset * percent / 100,
                seam: wires.seam * percent / 100,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_target_has_a_default_chip() {
        for (name, target, _) in Device::ALL {
            assert!(Chip::of(*target, None).is_some(), "{name}");
        }
    }

    #[test]
    fn family_and_speed_grade_come_from_the_name() {
        let entry = |name| {
            Chip::of(Target::Generic, Some(name))
                .unwrap()
                .delays
                .into_chain
        };
        let slowest_first = [
            "xc7a35ticsg324-1L",
            "xc7z020clg400-2",
            "XC7A200T-3FBG484",
            "xcku040-ffva1156-1-c",
            "xc7vx485tffg1761-2",
            "xczu3eg-sbva484-1-e",
            "xcvu9p-flga2104-2L-e",
        ];
        assert!(slowest_first.map(entry).is_sorted_by(|a, b| a > b));
        assert_eq!(entry("xc7z045ffg900-2"), entry("xc7k325tffg900-2"));
    }

    #[test]
    fn other_families_and_other_text_are_refused() {
        for (target, name) in [
            (Target::Xilinx7, "xcku5p-ffvb676-2-e"),
            (Target::Ultrascale, "xc7a100tcsg324-1"),
            (Target::Generic, "up5k"),
            (Target::Ecp5, "up5k"),
            (Target::Generic, "xc7a35t"),
            (Target::Generic, "xc7a35t-0"),
            (Target::Generic, "xc7a35t-1; exit"),
            (Target::Generic, "xcé-1"),
            (Target::Generic, ""),
        ] {
            assert_eq!(Chip::of(target, Some(name)), None, "{name}");
        }
    }
}
