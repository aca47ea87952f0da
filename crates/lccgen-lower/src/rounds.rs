//! Repeats the passes under new prices for noise, until the checker finds every promise kept with
//! little to spare. On a large draft the first prices are mostly right.

use crate::draft::Draft;
use crate::dump::Dump;
use crate::error::LowerError;
use crate::error_budget::ErrorBudget;
use crate::hardware::Hardware;
use crate::lsbs::{self, Allocator};
use crate::passes::Passes;
use crate::precision::Precision;
use crate::{fit, regroup, spans, text};
use lccgen_check::{Accuracy, Breakdown, Goal, Reached};
use lccgen_graph::{AdderGraph, pow2};
use lccgen_netlist::{Fault, Netlist};
use lccgen_rtl::Estimate;

/// Rounds that may be spent on trading spare accuracy for area.
const TUNING_ROUNDS: usize = 4;
/// Rounds after which no bit is dropped inside any more.
const MOST_ROUNDS: usize = 24;
/// Rounding that uses this share of its room leaves too little to be worth another round.
const ENOUGH_ROOM_USED: f64 = 0.95;
/// The same where time is short. It costs about 1% more area than it must.
const QUICK_ROOM_USED: f64 = 0.88;
/// In LUTs, for an offset of one LSB where no bit is dropped inside. Nothing else can make up for it.
const FINEST_OFFSET_COST: f64 = 1024.0;

/// A circuit that keeps every promise of its goal.
#[derive(Clone, Debug)]
pub struct Lowered {
    /// The circuit.
    pub netlist: Netlist,
    /// Its accuracy.
    pub reached: Reached,
    /// Its error, by entry and by row.
    pub breakdown: Breakdown,
    /// Its size.
    pub estimate: Estimate,
}

/// Makes the smallest circuit for `graph` that these passes find.
pub fn lower(graph: &AdderGraph, goal: &Goal, hardware: &Hardware) -> Result<Lowered, LowerError> {
    let dump = Dump::from_environment(|| {
        // `Debug` leaves out the middle of a large matrix.
        let entries: Vec<_> = goal.matrix.iter().collect();
        format!("{graph:?} {goal:?} {entries:?} {hardware:?}")
    });
    let promise = hardware.before_fit().promise(goal);
    let passes = Passes {
        goal,
        hardware,
        dump: &dump,
    };
    let mut lowered = lower_checked(graph, &passes, |netlist| {
        lccgen_check::check(netlist, &promise)
    })?;
    if let Some(clock) = &hardware.timing.clock {
        let netlist = fit::fit(&lowered.netlist, hardware, clock)?.netlist;
        dump.after("fit", || netlist.to_string());
        lowered.estimate = lccgen_rtl::price(&netlist);
        // A part stays whole, since the circuit that it joins is fitted as one.
        if goal.part.is_none() {
            lowered.netlist = netlist;
        }
    }
    Ok(lowered)
}

/// The same with any checker, so that a test can make it fail.
pub(crate) fn lower_checked(
    graph: &AdderGraph,
    passes: &Passes,
    mut check: impl FnMut(&Netlist) -> Result<Accuracy, Fault> + Send,
) -> Result<Lowered, LowerError> {
    let hardware = passes.hardware;
    let (draft, budget) = prepare(graph, passes);
    let mut judge = |netlist: Netlist| {
        let (accuracy, estimate) = rayon::join(|| check(&netlist), || lccgen_rtl::price(&netlist));
        let mut accuracy = accuracy?;
        let lowered = Lowered {
            estimate,
            reached: accuracy.reached,
            breakdown: std::mem::take(&mut accuracy.breakdown),
            netlist,
        };
        Ok::<_, Fault>((lowered, accuracy))
    };
    let enough = if hardware.quick {
        QUICK_ROOM_USED
    } else {
        ENOUGH_ROOM_USED
    };
    let mut best: Option<Lowered> = None;
    if let Some(mut budget) = budget {
        for round in 0..MOST_ROUNDS {
            let fit = Allocator::new(&draft, &budget.weights, hardware).fit(budget.noise);
            let netlist =
                match passes.netlist(&draft, fit.precision, &budget.row_weights(fit.price)) {
                    Ok(netlist) => netlist,
                    // Other LSBs may well need more bits or stages than there are.
                    Err(
                        LowerError::DoesNotFit | LowerError::TooWide | LowerError::Latency { .. },
                    ) if best.is_some() => break,
                    Err(error) => return Err(error),
                };
            let (lowered, accuracy) = judge(netlist)?;
            let is_smaller = |best: &Lowered| {
                lowered.estimate.area(hardware.target) < best.estimate.area(hardware.target)
            };
            if accuracy.holds() && best.as_ref().is_none_or(is_smaller) {
                best = Some(lowered);
            }
            let tuning = round + 1 < TUNING_ROUNDS;
            let is_close = accuracy.holds() && accuracy.room_used > enough;
            if !accuracy.matrix_holds || best.is_some() && (!tuning || is_close) {
                break;
            }
            budget.correct(&accuracy, fit.noise, fit.price, tuning);
        }
    }
    if let Some(best) = best {
        return Ok(best);
    }
    let (precision, weights) = finest(&draft, passes.goal, hardware);
    let (lowered, accuracy) = judge(passes.netlist(&draft, precision, &weights)?)?;
    if accuracy.holds() {
        Ok(lowered)
    } else {
        Err(LowerError::Accuracy(accuracy.reached))
    }
}

/// The size of the first circuit that [`lower`] would try, which is neither checked nor measured.
/// It is close to the final size if the goal is exact, or limits only the total noise.
pub fn sketch(
    graph: &AdderGraph,
    goal: &Goal,
    hardware: &Hardware,
) -> Result<Estimate, LowerError> {
    let passes = Passes {
        goal,
        hardware,
        dump: &Dump::off(),
    };
    let (draft, budget) = prepare(graph, &passes);
    let (precision, weights) = match budget {
        Some(budget) => {
            let fit = Allocator::new(&draft, &budget.weights, hardware).fit(budget.noise);
            (fit.precision, budget.row_weights(fit.price))
        }
        None => finest(&draft, goal, hardware),
    };
    Ok(lccgen_rtl::price(
        &passes.netlist(&draft, precision, &weights)?,
    ))
}

/// The draft, and its first budget if it may round at all.
fn prepare(graph: &AdderGraph, passes: &Passes) -> (Draft, Option<ErrorBudget>) {
    let goal = passes.goal;
    let (draft, errors) = rayon::join(
        || passes.draft(graph),
        || (!goal.is_exact()).then(|| spans::matrix(graph, goal.matrix.ncols()) - goal.matrix),
    );
    let budget = |draft: &Draft| Some(ErrorBudget::new(draft, errors.as_ref()?.view(), goal));
    let (hardware, first) = (passes.hardware, budget(&draft));
    if hardware.regroup_moves == 0 || !regroup::applies(&draft, goal.input.count) {
        return (draft, first);
    }
    let draft = match first {
        Some(budget) => {
            let allocator = Allocator::new(&draft, &budget.weights, hardware);
            let fit = allocator.fit(budget.noise);
            let gain = |index| allocator.gain(index, fit.price);
            regroup::regroup(&draft, &fit.precision, Some(&gain), hardware)
        }
        None => regroup::regroup(&draft, &lsbs::finest(&draft, None), None, hardware),
    };
    passes.dump.after("regroup", || text::draft(&draft));
    let budget = budget(&draft);
    (draft, budget)
}

/// The precision that drops no bit inside, and the weights of the rows' offsets for it.
fn finest(draft: &Draft, goal: &Goal, hardware: &Hardware) -> (Precision, Vec<f64>) {
    // A rounding that was asked for is left to `ports`.
    let lsb = hardware
        .output
        .lsb()
        .filter(|_| goal.finish.rounding.is_none());
    let weight = lsb.map_or(0.0, |lsb| FINEST_OFFSET_COST * pow2(-2 * lsb));
    (lsbs::finest(draft, lsb), vec![weight; draft.outputs.len()])
}
