//! Maps a netlist to the registers, carry chains and cells of a device, and counts them.
//!
//! An internal crate of `lccgen`, with no stable interface of its own. Every netlist that it is
//! given must keep the invariants of [`Netlist`](lccgen_netlist::Netlist).

mod carries;
mod chains;
mod count;
mod description;
mod estimate;
mod expr;
mod map;
mod module;
mod name;
mod net;
mod polarity;
mod price;
mod rtl;
mod three_inputs;
pub mod timing;

pub use description::{Description, Elements, Line};
pub use estimate::{Estimate, FLIP_FLOP_COST, Usage};
pub use expr::{Expr, Padded, Sum, Term};
pub use map::LARGEST_PART;
pub use module::{Interface, Language, MAX_USER_BITS, Module, PORTABLE_BITS, Pin};
pub use name::{BadName, check_filter_name, check_identifier, check_module_name};
pub use net::{Net, NetId, Nets};
pub use price::price;
pub use rtl::{
    Block, CarryCell, Cells, Comment, Heading, Lut, Process, Rtl, Shown, Statement, Unit,
};
pub use three_inputs::{cell_names, has_cells};
