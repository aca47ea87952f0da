#!/usr/bin/env python3
"""Fits the wires of the delay model to nextpnr, and prints them for crates/lccgen-device/src/delays.rs.

    cargo build --workspace --bins --examples && scripts/clock/calibrate.py

It needs SciPy, Yosys and both nextpnrs. Every circuit in the work folder counts, so a second run also
learns from the circuits that the new wires give.
"""

import argparse
import json
import re
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from runs import ROOT, Bench, Run, placed
from scipy.optimize import least_squares  # type: ignore[import-untyped]

# A slow, a usual and a fast clock for each device.
CLOCKS = {"hx8k": (75, 125, 200), "up5k": (36, 54, 75), "25k": (70, 100, 260)}
# The weight of doubling a parameter, against errors that are logarithms. It holds what no run decides.
RIDGE = 0.02
# A wire that is on no slowest path does not move, so the fit starts from so many places.
STARTS = 12
LIKE_A_LAYER = ["--output-min=0", "--output-max=127"]


def subjects(bench: Bench) -> list[list[str]]:
    """The arguments of circuits that measure.py does not use."""
    return [
        [bench.matrix(3, 3, 1), "--input-bits=8", "--sqnr=40"],
        [bench.matrix(6, 3, 2), "--input-bits=10", "--sqnr=45", "--interface=axis"],
        [bench.matrix(2, 2, 3), "--input-bits=20", "--sqnr=100"],
        [bench.matrix(4, 6, 4), "--input-bits=6", "--sqnr=25", "--output-bits=6", "--output-fraction-bits=-1"],
        ["--passband=0,0.1,1", "--stopband=0.25,0.5,35", "--input-bits=10", "--interface=axis"],
        [bench.matrix(10, 6, 5), "--input-bits=9", "--sqnr=42", "--clock-enable"],
        # At the fast clock, nearly every adder is cut, and nearly every path is the slowest.
        [bench.matrix(4, 3, 8), "--input-bits=18", "--sqnr=105"],
        [bench.matrix(2, 3, 9), "--input-bits=28", "--sqnr=115"],
        # Like a network's layers: many narrow adders, and a clamp behind each row.
        [bench.matrix(10, 10, 6), "--input-bits=6", "--sqnr=14", *LIKE_A_LAYER],
        [bench.matrix(6, 14, 7), "--input-bits=5", "--sqnr=18", *LIKE_A_LAYER],
    ]


def gather(bench: Bench, device: str) -> None:
    """Places each subject as it is by default, and for each clock."""
    for subject in subjects(bench):
        for timing in ([], *(["--fit-clock", f"--clock-mhz={clock}"] for clock in CLOCKS[device])):
            if folder := bench.generate([*subject, *timing, "--effort=fast", "--device", device], device):
                bench.place(folder, device)


def fit(model: Path, device: str, runs: list[Run]) -> None:
    """Prints the wires with the least squared error, and each circuit's error under them."""
    command = [str(model), device, *(str(run.folder / "netlist.json") for run in runs)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        questions, answers = process.stdin, process.stdout
        assert questions and answers
        known = {name: int(value) for name, value in re.findall(r"(\w+): (\d+)", answers.readline())}
        measured = np.array([1e6 / run.placed_mhz for run in runs])

        def wires(factors: NDArray[np.float64]) -> list[int]:
            return [round(max(value, 1) * factor) for value, factor in zip(known.values(), factors, strict=True)]

        def errors(factors: NDArray[np.float64]) -> NDArray[np.float64]:
            print(wires(factors), file=questions, flush=True)
            ratios = measured / np.array(json.loads(answers.readline()))
            return np.concatenate([np.log(ratios), RIDGE * (factors - 1)])

        starts = np.random.default_rng(1).uniform(0.6, 1.6, (STARTS, len(known)))
        fits = (least_squares(errors, start, bounds=(0, np.inf), diff_step=0.05) for start in starts)
        best = min(fits, key=lambda found: found.cost).x
        left = errors(best)[: len(runs)]
    for run, error in zip(runs, left, strict=True):
        print(f"  {run.folder.name:20} {run.placed_mhz:6.1f} MHz, estimated {np.expm1(error):+.1%}")
    print(f"{device}: {dict(zip(known, wires(best), strict=True))}, RMS error {np.sqrt(np.mean(left**2)):.1%}")


def main() -> None:
    """Runs the command."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("devices", nargs="*", default=list(CLOCKS))
    parser.add_argument("--lccgen", type=Path, default=ROOT / "target/debug/lccgen")
    parser.add_argument("--model", type=Path, default=ROOT / "target/debug/examples/periods")
    parser.add_argument("--work", type=Path, default=ROOT / "target/clock/calibrate")
    parser.add_argument("--no-new", action="store_true", help="only fit to the circuits that were placed before")
    options = parser.parse_args()
    for device in options.devices:
        if not options.no_new:
            gather(Bench(options.lccgen, options.work), device)
        results = sorted(options.work.glob(f"{device}-*/placed.json"))
        fit(options.model, device, [placed(result.parent) for result in results])


if __name__ == "__main__":
    main()
