//! The nets of the top module's ports, by what they do.

use crate::{Expr, Interface, Module, NetId, Nets, Unit};
use lccgen_netlist::Netlist;

/// One side of the module.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub data: NetId,
    pub valid: Option<NetId>,
    pub ready: Option<NetId>,
    pub last: Option<NetId>,
    pub user: Option<NetId>,
}

pub(super) struct Ports {
    pub clock: Option<NetId>,
    pub reset: Option<Expr>,
    pub reset_pin: Option<NetId>,
    /// What lets the pipeline's registers move, if they can be held.
    pub enable: Option<NetId>,
    pub input: Side,
    pub output: Side,
    /// The distance between the elements of the input, in bits.
    pub input_stride: u32,
}

impl Ports {
    /// Adds the nets, and makes them the ports of `top`.
    pub fn new(netlist: &Netlist, module: &Module, nets: &mut Nets, top: &mut Unit) -> Self {
        let (x, y) = module.buses();
        let mut all = Vec::new();
        for pin in module.pins(netlist) {
            let net = match pin.name {
                "x" | "y" => nets.add(&[pin.name], 0..pin.bits as u32, None),
                _ => nets.add_control(pin.name, pin.bits as u32),
            };
            if pin.output {
                &mut top.outputs
            } else {
                &mut top.inputs
            }
            .push(net);
            all.push((pin.name, net));
        }
        let find = |name: &str| all.iter().find(|pin| pin.0 == name).map(|pin| pin.1);
        let side = |data: &str, simple: &str, stream: &str| {
            let pin =
                |what: &str| find(&[simple, what].concat()).or(find(&[stream, what].concat()));
            Side {
                data: find(data).expect("a netlist has inputs and outputs"),
                valid: pin("valid"),
                ready: pin("ready"),
                last: pin("last"),
                user: pin("user"),
            }
        };
        let active_low = find("aresetn").map(|net| Expr::Net(net).inverted());
        Self {
            clock: module.clock(netlist).and_then(find),
            reset: find("rst").map(Expr::Net).or(active_low),
            reset_pin: find("rst").or(find("aresetn")),
            enable: match module.interface {
                Interface::Axis => Some(nets.add_control("advance", 1)),
                Interface::Plain | Interface::Valid => find("ce"),
            },
            input: side(x, "in_", "s_axis_t"),
            output: side(y, "out_", "m_axis_t"),
            input_stride: module.stride(netlist.input),
        }
    }

    pub fn is_reset_active_low(&self) -> bool {
        matches!(self.reset, Some(Expr::Not(_)))
    }

    /// What clears the history that moves with `beat`. Yosys gives each flip-flop of an active-low
    /// reset an inverter of its own, unless a term that changes nothing hides the polarity.
    pub fn history_reset(&self, beat: Option<NetId>) -> Option<Expr> {
        let reset = self.reset.clone()?;
        Some(match beat.filter(|_| self.is_reset_active_low()) {
            Some(beat) => reset.clone().or(reset.and(Expr::Net(beat))),
            None => reset,
        })
    }
}
