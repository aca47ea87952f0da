//! Random netlists of every operator, fitted to clocks from slow to out of reach.

use super::*;
use crate::Timing;
use fastrand::Rng;
use lccgen_check::{OutputFormat, check_pieces};
use lccgen_device::{Chip, Target};
use lccgen_netlist::{Addend, Bus, Limits, Operand, Signal, Stream};
use lccgen_rtl::timing;

const INPUTS: usize = 2;

/// Its sums may wrap, which pieces must do alike.
fn random_netlist(random: &mut Rng, adders: usize, is_stream: bool) -> Netlist {
    let bus = |count, bits, signed| Bus {
        count,
        bits,
        signed,
        fraction_bits: 0,
    };
    let input = bus(INPUTS, random.u32(4..30), random.bool());
    let signal = |bits, signed, op| Signal {
        bits,
        signed,
        stage: 0,
        op,
    };
    let mut signals = vec![signal(input.bits, input.signed, Op::Input); INPUTS];
    for count in INPUTS..INPUTS + adders {
        let operand = |random: &mut Rng, shifts| Operand {
            age: u32::from(is_stream) * random.u32(..6).saturating_sub(3),
            ..Operand::new(
                SignalId(random.usize(count.saturating_sub(4)..count) as u32),
                random.i32(shifts),
            )
        };
        let (bits, signed) = (random.u32(3..40), random.bool());
        let op = match random.u8(..10) {
            0 => Op::Round(operand(random, -5..0)),
            1 => Op::Clamp(
                operand(random, -3..3),
                Box::new(Limits::of_word(bits, signed)),
            ),
            _ => {
                let terms = [1, 2, 2, 2, 3][random.usize(..5)];
                let addend = |place| {
                    let (operand, may_carry) = (operand(random, -9..9), place > 0 || terms == 1);
                    Addend {
                        operand,
                        negative: may_carry && random.bool(),
                        round: may_carry && operand.shift < 0 && random.bool(),
                    }
                };
                Op::Sum((0..terms).map(addend).collect())
            }
        };
        signals.push(signal(bits, signed, op));
    }
    let outputs = (1..3).map(|back| {
        Some(Operand::new(
            SignalId((signals.len() - back) as u32),
            random.i32(-2..2),
        ))
    });
    let mut netlist = Netlist {
        target: Target::Ice40,
        input,
        output: bus(2, 42, true),
        latency: 0,
        has_top_luts: false,
        stream: is_stream.then_some(Stream { period: 1 }),
        outputs: outputs.collect(),
        signals,
    };
    crate::ports::drop_dead_signals(&mut netlist);
    netlist
}

fn hardware(period: u32) -> (Hardware, Clock) {
    let clock = Clock {
        period,
        delays: Chip::of(Target::Ice40, None).unwrap().delays,
        has_enable: false,
        input_bits: 8,
        side_bits: 0,
        keeps_least_latency: false,
    };
    let timing = Timing {
        levels_per_stage: None,
        least_latency: 0,
        most_latency: None,
        input_register: true,
        has_gaps: false,
        clock: Some(clock),
    };
    let hardware = Hardware {
        target: Target::Ice40,
        adder_inputs: 3,
        output: OutputFormat::Free,
        timing,
        spare_levels: 0,
        regroup_moves: 0,
        shares_adders: false,
        quick: false,
    };
    (hardware, clock)
}

fn period_of(netlist: &Netlist) -> u32 {
    let (hardware, clock) = hardware(0);
    timing::period(netlist, &clock.delays, clock.controls(&hardware.timing))
}

fn fitted(whole: &Netlist, period: u32) -> Result<Netlist, LowerError> {
    let (hardware, clock) = hardware(period);
    fit(whole, &hardware, &clock).map(|fitted| fitted.netlist)
}

#[test]
fn the_clock_is_met_with_the_same_outputs_or_else_the_least_period_is() {
    let (mut random, mut cut) = (Rng::with_seed(1), 0);
    for case in 0..400 {
        let whole = random_netlist(&mut random, 10, case % 2 == 0);
        let mut period = [1000, 5000, 6000, 9000, 20_000][case % 5];
        let netlist = fitted(&whole, period).unwrap_or_else(|error| {
            let LowerError::Clock { least } = error else {
                panic!("{error}\n{whole}")
            };
            assert!(least > period);
            period = least;
            fitted(&whole, least).unwrap_or_else(|error| panic!("{error}, not {least}\n{whole}"))
        });
        assert!(period_of(&netlist) <= period, "{netlist}");
        let vectors = Vec::from_iter((0..50).map(|_| vec![random.i64(..), random.i64(..)]));
        assert_eq!(
            netlist.eval(&vectors),
            whole.eval(&vectors),
            "{whole}{netlist}"
        );
        cut += usize::from(netlist.signals.len() > whole.signals.len());
    }
    assert!((100..350).contains(&cut), "{cut}");
}

/// The flip-flops of `whole` in these stages, if that is a schedule within the `period`.
fn flip_flops(whole: &Netlist, stages: &[u32], period: u32) -> Option<usize> {
    let mut signals = whole.signals.iter().zip(stages);
    signals
        .all(|(signal, stage)| {
            signal
                .reads()
                .all(|(operand, _)| stages[operand.signal.index()] <= *stage)
        })
        .then_some(())?;
    let mut netlist = whole.clone();
    schedule::apply(
        &mut netlist,
        |index| stages[index],
        stages.iter().max()? + 1,
    );
    (period_of(&netlist) <= period).then(|| register_bits(&netlist))
}

/// For each bit, the stages up to its last reader.
fn register_bits(netlist: &Netlist) -> usize {
    let delays = hardware(0).1.delays;
    let (paths, mut ends) = (
        Paths::new(netlist, &delays),
        std::collections::HashMap::new(),
    );
    let mut read = |origin: timing::Origin, stage: u32| {
        let end = ends.entry((origin.signal, origin.bit)).or_insert(0);
        *end = (stage - netlist.signals[origin.index()].stage + u32::from(origin.age)).max(*end);
    };
    for (index, signal) in netlist.signals.iter().enumerate() {
        paths.reads(index, |origin| read(origin, signal.stage));
    }
    paths
        .outputs()
        .for_each(|origin| read(origin, netlist.latency));
    ends.values().sum::<u32>() as usize
}

#[test]
fn no_other_schedule_has_fewer_register_bits() {
    const STAGES: u32 = 4;
    const PERIOD: u32 = 11_000;
    // Less an iCE40's crowding, which the fit leaves free.
    const AIMED_AT: u32 = PERIOD * 96 / 100;
    let (mut random, mut pipelined) = (Rng::with_seed(2), 0);
    for case in 0..80 {
        let whole = random_netlist(&mut random, 6, case % 4 == 0);
        let netlist = fitted(&whole, PERIOD).unwrap();
        if netlist.signals.len() != whole.signals.len() || netlist.latency > STAGES + 1 {
            continue;
        }
        let movable = (whole.signals.len() - INPUTS) as u32;
        let counts = (0..STAGES.pow(movable)).filter_map(|number| {
            let stages = (0..movable).map(|place| 1 + number / STAGES.pow(place) % STAGES);
            flip_flops(
                &whole,
                &Vec::from_iter([0; INPUTS].into_iter().chain(stages)),
                AIMED_AT,
            )
        });
        assert_eq!(Some(register_bits(&netlist)), counts.min(), "{netlist}");
        pipelined += usize::from(netlist.latency > 2);
    }
    assert!(pipelined > 20, "{pipelined}");
}

#[test]
fn the_checker_refuses_pieces_that_lose_a_carry() {
    let (mut random, mut refused) = (Rng::with_seed(3), 0);
    for _ in 0..100 {
        let whole = random_netlist(&mut random, 3, false);
        let Ok(netlist) = fitted(&whole, 6000) else {
            continue;
        };
        let vectors = Vec::from_iter((0..50).map(|_| vec![random.i64(..), random.i64(..)]));
        for index in 0..netlist.signals.len() {
            let mut broken = netlist.clone();
            if let Op::Sum(addends) = &mut broken.signals[index].op {
                addends.iter_mut().for_each(|addend| addend.round = false);
            }
            if broken.eval(&vectors) != whole.eval(&vectors) {
                assert!(
                    check_pieces(&whole, &broken, &hardware(0).0.pipeline()).is_err(),
                    "{broken}"
                );
                refused += 1;
            }
        }
    }
    assert!(refused > 50, "{refused}");
}
