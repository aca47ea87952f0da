//! Which names a module may have.

use crate::Language;
use lccgen_device::{Device, Target};

/// A name that would not compile.
#[derive(Debug, thiserror::Error)]
#[error("{name:?} cannot name a module: {reason}")]
pub struct BadName {
    name: String,
    reason: &'static str,
}

/// Leaves room for a suffix in a file name, and is below the length at which Verilator renames.
const LONGEST_NAME: usize = 100;

/// Verilator refuses a top module that has the name of one of its own signals.
const SIGNALS: &str = "\
    clk rst ce x y in_valid out_valid in_user out_user aclk aresetn s_axis_tdata s_axis_tvalid \
    s_axis_tready s_axis_tlast s_axis_tuser m_axis_tdata m_axis_tvalid m_axis_tready m_axis_tlast \
    m_axis_tuser advance stalled skid_valid skid_y skid_last skid_user beat_y stage_valid unused";

/// The same of a filter alone.
const FILTER_SIGNALS: &str = "earlier_last any_last first_user";
const TAKEN_BY_SIGNAL: &str = "a signal of the module has that name";

/// Those of Verilog-2005 and of SystemVerilog, as many tools read every file as the latter, and
/// the three that Icarus adds.
const KEYWORDS: &str = "\
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic \
    before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell \
    chandle checker class clocking cmos config const constraint context continue cover covergroup \
    coverpoint cross deassign default defparam design disable dist do edge else end endcase \
    endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable \
    endtask enum event eventually expect export extends extern final first_match for force foreach \
    forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library \
    local localparam logic longint macromodule matches medium modport module nand negedge nettype \
    new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed \
    parameter pmos posedge primitive priority program property protected pull0 pull1 pulldown \
    pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real \
    realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 \
    s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal \
    showcancelled signed small soft solve specify specparam static string strong strong0 strong1 \
    struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout \
    time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type \
    typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual \
    void wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor \
    xor";

/// Those of VHDL up to 2019, with the ones that it takes from PSL.
const VHDL_KEYWORDS: &str = "\
    abs access after alias all and architecture array assert assume assume_guarantee attribute \
    begin block body buffer bus case component configuration constant context cover default \
    disconnect downto else elsif end entity exit fairness file for force function generate generic \
    group guarded if impure in inertial inherit inout is label library linkage literal loop map mod \
    nand new next nor not null of on open or others out package parameter port postponed private \
    procedure process property protected pure range record register reject release rem report \
    restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra \
    srl strong subtype then to transport type unaffected units until use variable view vmode vpkg \
    vprop vunit wait when while with xnor xor";

/// An entity's name hides any other within it. These are the libraries, what it uses of them, and
/// what it declares beside the [`SIGNALS`].
const VHDL_NAMES: &str = "\
    std ieee work unisim std_logic std_logic_vector unsigned positive rising_edge rtl zeros copies \
    is_equal choose how_many all_bits one_bit left_word right_word if_set if_clear \
    m_axis_tvalid_inner";

/// Refuses a name that cannot stand as it is in Verilog, in a script and in a file's name.
///
/// This is all that a stored folder is held to, as the release that made it may have reserved less.
pub fn check_identifier(name: &str) -> Result<(), BadName> {
    let reason = if !name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
        "it must begin with a letter or `_`"
    } else if !name
        .chars()
        .all(|next| next.is_ascii_alphanumeric() || next == '_')
    {
        "it may hold only ASCII letters, digits and `_`"
    } else if name.len() > LONGEST_NAME {
        "it is longer than 100 characters"
    } else if is_among(KEYWORDS, name) {
        "it is a keyword of Verilog or SystemVerilog"
    } else {
        return Ok(());
    };
    refuse(name, reason)
}

/// Refuses a name for a new module that a simulator or a synthesis tool for `target` would not take.
pub fn check_module_name(name: &str, target: Target, language: Language) -> Result<(), BadName> {
    // VHDL becomes Verilog on its way to Yosys, so both sets of rules hold for it.
    check_identifier(name)?;
    let (lower, upper) = (name.to_ascii_lowercase(), name.to_ascii_uppercase());
    let spellings = match language {
        Language::Verilog => &[name][..],
        Language::Vhdl => &[name, &lower, &upper],
    };
    let is_signal = |name: &&str| {
        is_among(SIGNALS, name) || is_node_name(name, "s_x s_n const_n s_last s_user")
    };
    if spellings
        .iter()
        .any(|name| Device::of(target).reserves(name))
    {
        refuse(name, "a vendor's cell library has, or reserves, that name")
    } else if spellings.iter().any(is_signal) {
        refuse(name, TAKEN_BY_SIGNAL)
    } else if let (Language::Vhdl, Some(reason)) = (language, fault_in_vhdl(&lower)) {
        refuse(name, reason)
    } else {
        Ok(())
    }
}

/// Refuses the names that a filter cannot have, beyond those of [`check_module_name`].
pub fn check_filter_name(name: &str, language: Language) -> Result<(), BadName> {
    let spelling = match language {
        Language::Verilog => name,
        Language::Vhdl => &name.to_ascii_lowercase(),
    };
    if is_among(FILTER_SIGNALS, spelling) || is_node_name(spelling, "s_beat s_phase") {
        return refuse(name, TAKEN_BY_SIGNAL);
    }
    Ok(())
}

fn fault_in_vhdl(lower_case: &str) -> Option<&'static str> {
    if lower_case.split('_').any(str::is_empty) {
        Some("in VHDL, each `_` must stand between two letters or digits")
    } else if is_among(VHDL_KEYWORDS, lower_case) {
        Some("it is a keyword of VHDL")
    } else if is_among(VHDL_NAMES, lower_case) || is_node_name(lower_case, "part") {
        Some("the VHDL needs that name for something else")
    } else {
        None
    }
}

fn refuse(name: &str, reason: &'static str) -> Result<(), BadName> {
    let name = name.to_owned();
    Err(BadName { name, reason })
}

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether it is one of the numbered names, such as `s2_n7`, or one beside it, such as `s2_n7_wide`.
fn is_node_name(name: &str, shapes: &str) -> bool {
    let words = name.split('_').take(2).collect::<Vec<_>>().join("_");
    let shape = words.replace(|next: char| next.is_ascii_digit(), "");
    shape != words && is_among(shapes, &shape)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_identifiers_and_nothing_else() {
        for name in [
            "dct8", "_a", "Module", "wire_1", "c3", "s1", "DSP", "fdre", "FDCT8",
        ] {
            assert!(
                check_module_name(name, Target::Generic, Language::Verilog).is_ok(),
                "{name}"
            );
        }
        let long = "a".repeat(LONGEST_NAME + 1);
        for name in [
            "",
            "8x8",
            "a-b",
            "a b",
            "é",
            "../a",
            "module",
            "logic",
            "xor",
            "y",
            "s1_x0",
            "CARRY4",
            "s2_n7_stored",
            "s1_n2_lut0_o6",
            &long,
        ] {
            assert!(
                check_module_name(name, Target::Generic, Language::Verilog).is_err(),
                "{name}"
            );
        }
    }

    #[test]
    fn vhdl_has_rules_of_its_own_and_no_letter_case() {
        let is_taken = |name, language| check_module_name(name, Target::Generic, language).is_ok();
        for name in [
            "_a",
            "a_",
            "a__b",
            "entity",
            "Signal",
            "Y",
            "CLK",
            "S1_x0",
            "fdre",
            "lut6_2",
            "ieee",
            "Work",
            "std_logic",
            "Unsigned",
            "choose",
            "part0",
        ] {
            assert!(is_taken(name, Language::Verilog), "{name}");
            assert!(!is_taken(name, Language::Vhdl), "{name}");
        }
        for name in ["dct8", "Mixer_2", "part", "matrix", "filter", "network"] {
            assert!(is_taken(name, Language::Vhdl), "{name}");
        }
    }

    #[test]
    fn only_a_filter_loses_the_names_of_a_filter_s_signals() {
        for name in ["any_last", "first_user", "s2_beat", "s10_phase"] {
            assert!(check_module_name(name, Target::Generic, Language::Verilog).is_ok());
            assert!(
                check_filter_name(name, Language::Verilog).is_err(),
                "{name}"
            );
        }
        assert!(check_filter_name("S2_Beat", Language::Verilog).is_ok());
        assert!(check_filter_name("S2_Beat", Language::Vhdl).is_err());
    }

    #[test]
    fn a_library_reserves_names_for_its_own_targets_and_for_portable_verilog() {
        for (name, own, other) in [
            ("FDRE", Target::Xilinx7, Target::Ice40),
            ("glbl", Target::Ultrascale, Target::Ecp5),
            ("SB_LUT4", Target::Ice40, Target::Xilinx7),
            ("BB", Target::Ecp5, Target::Ultrascale),
        ] {
            assert!(
                check_module_name(name, own, Language::Verilog).is_err(),
                "{name}"
            );
            assert!(
                check_module_name(name, Target::Generic, Language::Verilog).is_err(),
                "{name}"
            );
            assert!(
                check_module_name(name, other, Language::Verilog).is_ok(),
                "{name}"
            );
            assert!(check_identifier(name).is_ok(), "{name}");
        }
    }
}
