//! What lccgen knows of each FPGA family. No other crate names one.
//!
//! An internal crate of `lccgen`, with no stable interface of its own.

mod delays;
mod families;
mod libraries;

pub use delays::{Chip, Delays, Wires};
pub use families::Target;

/// One family.
#[derive(Debug)]
pub struct Device {
    /// The inputs of a look-up table.
    pub lut_inputs: u32,
    /// How its adders are built.
    pub chain: Chain,
    /// The unit by which it fills up.
    pub slice: Slice,
    /// What the searches pay for each part of a circuit.
    pub prices: Prices,
    /// The cells from which three-input adders are built, at one LUT per bit if the sum goes only
    /// to a register.
    pub adder_cells: Option<AdderCells>,
    /// Whether a flip-flop's enable also gates its reset, so that a LUT must join the two.
    pub enable_gates_reset: bool,
    /// The vendor libraries whose names no module may take.
    libraries: &'static [&'static str],
    /// How Yosys synthesises for it.
    pub yosys: Yosys,
    /// The nextpnr that places it, if there is one.
    pub placer: Option<Placer>,
    /// A part for the Vivado script that needs no paid licence.
    pub vivado_part: &'static str,
}

/// A carry chain, as Yosys maps to it.
#[derive(Debug)]
pub struct Chain {
    /// Whether a column that adds only one varying bit still takes a LUT.
    pub lut_in_every_column: bool,
    /// The columns that share a cell, and so take their LUTs together.
    pub columns_per_cell: u32,
    /// By their columns, the LUTs of adders that are so short that they get no chain.
    pub short_adder_luts: &'static [u32],
    /// Whether a column that only passes a carry out needs no LUT.
    pub free_carry_out: bool,
    /// Whether the carry logic has no inverter, so that what is subtracted needs its own.
    pub subtracts_by_inverters: bool,
    /// Whether nextpnr's router can loop for ever on a cell with one net on two inputs.
    pub needs_distinct_inputs: bool,
}

/// A slice or a logic cell.
#[derive(Debug)]
pub struct Slice {
    /// The vendor's word for it.
    pub name: &'static str,
    /// Its look-up tables, each with a column of the carry chain. A chain takes whole slices.
    pub luts: u32,
    /// Its flip-flops.
    pub flip_flops: u32,
    /// Whether a flip-flop is fed only through the LUT beside it, which is then lost to other logic.
    pub flip_flop_takes_lut: bool,
}

impl Slice {
    /// Whether it is so wide that a chain's lone top bit is better left to a LUT.
    pub fn suits_top_luts(&self) -> bool {
        self.luts >= 4
    }

    /// Whether the last of a chain's `columns` would be alone in such a slice.
    pub fn has_lone_top(&self, columns: u32) -> bool {
        self.suits_top_luts() && columns > self.luts && columns % self.luts == 1
    }
}

/// Weights that make one figure of a circuit's parts. A bit of a registered adder comes to about 1.2.
#[derive(Clone, Copy, Debug)]
pub struct Prices {
    /// For a look-up table.
    pub lut: f64,
    /// For each column of the slices that a carry chain takes, used or not.
    pub column: f64,
    /// For a flip-flop.
    pub flip_flop: f64,
}

/// A look-up table with two outputs, and the carry cell that it drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AdderCells {
    /// The look-up table's name.
    pub lut: &'static str,
    /// The carry cell's name.
    pub carry: &'static str,
    /// The columns of a carry cell.
    pub carry_bits: u32,
    /// The pin for the carry from the cell below, and the cell's other carry input.
    pub carry_pins: [&'static str; 2],
    /// Which of those pins takes the carry into a chain's first cell.
    pub first_carry_pin: usize,
}

/// A family as Yosys knows it.
#[derive(Debug)]
pub struct Yosys {
    /// What follows `synth_`, and the folder of its cell models.
    pub family: &'static str,
    /// Options that leave out pad and clock buffers, shift registers and DSP blocks.
    pub options: &'static [&'static str],
    /// What each kind of cell takes, by the start of its name.
    pub cells: &'static [(&'static str, Cell)],
}

/// What a synthesised cell is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// A look-up table or an inverter.
    Lut,
    /// A register bit.
    FlipFlop,
    /// A carry cell that holds so many look-up tables.
    Carry(usize),
    /// A multiplier.
    Dsp,
}

/// The nextpnr of one family.
#[derive(Debug)]
pub struct Placer {
    /// Its file name.
    pub command: &'static str,
    /// Its name in messages.
    pub product: &'static str,
    /// How to get it.
    pub install: &'static str,
    /// What the cells that fill a chip are called.
    pub cell: &'static str,
    /// The kinds of site in those cells, and how many of each a cell has. Releases of nextpnr differ.
    pub sites: &'static [(&'static str, usize)],
    /// The chips to choose from. The first is the default.
    pub parts: &'static [Part],
}

/// A chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// Its name, as in nextpnr's flag.
    pub name: &'static str,
    /// A package that it comes in.
    pub package: &'static str,
    /// How fast it is.
    pub delays: &'static Delays,
}

impl Device {
    /// The inputs of its widest adder that takes one LUT per bit, in a circuit with registers or without.
    pub fn adder_inputs(&self, has_registers: bool) -> usize {
        if self.adder_cells.is_some() && has_registers {
            3
        } else {
            2
        }
    }

    /// Whether the vendor's library has, or may have, a module of this name.
    pub fn reserves(&self, name: &str) -> bool {
        self.libraries
            .iter()
            .flat_map(|library| library.split(' '))
            .any(|reserved| match reserved.strip_suffix('*') {
                Some(start) => name.starts_with(start),
                None => name == reserved,
            })
    }
}

impl Yosys {
    /// The command that synthesises the module `top`, which has been read.
    pub fn command(&self, top: &str) -> String {
        let words = [self.options, &["-top", top]].concat();
        format!("synth_{} {}", self.family, words.join(" "))
    }

    /// What the cell `name` is, if it counts towards the area.
    pub fn cell(&self, name: &str) -> Option<Cell> {
        let mut cells = self.cells.iter();
        cells.find_map(|(start, cell)| name.starts_with(start).then_some(*cell))
    }
}
