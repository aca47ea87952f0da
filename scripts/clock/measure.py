#!/usr/bin/env python3
"""Holds --fit-clock and the estimated clock against nextpnr, on circuits that calibrate.py does not use.

    cargo build && scripts/clock/measure.py

It needs Yosys and both nextpnrs, and prints the figures of docs/clock.md.
"""

import argparse
import json
import statistics
from pathlib import Path

from runs import ROOT, Bench, Run

# A fixed depth counts as a rival if it beats the clock by this factor.
SPARE = 1.1
DEPTHS = (1, 2, 3, 4, 5, 6, 8)
# A rival whose estimate is below this share of its goal is not placed.
HOPELESS = 0.85


def cases(bench: Bench) -> list[tuple[str, list[str], dict[str, list[int]]]]:
    """Each name, its arguments, and its clocks on each device."""
    examples = ROOT / "examples"
    return [
        ("rgb_to_ycbcr", [str(examples / "rgb_to_ycbcr.yaml")], {"hx8k": [60, 140], "up5k": [75], "25k": [120, 280]}),
        (
            "3×3, 24 bits",
            [bench.matrix(3, 3, 11), "--input-bits=24"],
            {"hx8k": [100, 180, 210], "up5k": [60], "25k": [60, 200]},
        ),
        (
            "8×4, axis",
            [bench.matrix(8, 4, 12), "--input-bits=8", "--sqnr=40", "--interface=axis"],
            {"hx8k": [80, 170], "up5k": [66], "25k": [160]},
        ),
        (
            "5×7, 12 bits",
            [bench.matrix(5, 7, 13), "--input-bits=12", "--sqnr=55"],
            {"hx8k": [70, 150], "up5k": [64], "25k": [100, 240]},
        ),
        (
            "halfband",
            [str(examples / "halfband.yaml"), "--channels=1"],
            {"hx8k": [120], "up5k": [60], "25k": [90, 180]},
        ),
        (
            "trigger",
            [str(examples / "trigger.yaml"), "--sqnr=15", "--effort=fast"],
            {"hx8k": [90, 160], "up5k": [70], "25k": [75, 230]},
        ),
    ]


def best_fixed(bench: Bench, arguments: list[str], device: str, mhz: float, placed: dict[Path, Run]) -> int | None:
    """The fewest flip-flops of any --levels-per-stage that reaches `mhz`."""
    folders = (bench.generate([*arguments, f"--levels-per-stage={depth}"], device) for depth in DEPTHS)
    estimates = {folder: json.loads((folder / "report.json").read_text())["estimate"] for folder in folders if folder}
    for folder, estimate in sorted(estimates.items(), key=lambda item: item[1]["flip_flops"]):
        if estimate["fmax_mhz"] >= HOPELESS * mhz:
            placed[folder] = bench.place(folder, device)
            if placed[folder].placed_mhz >= mhz:
                return placed[folder].flip_flops
    return None


def main() -> None:
    """Runs the command."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--lccgen", type=Path, default=ROOT / "target/debug/lccgen")
    parser.add_argument("--work", type=Path, default=ROOT / "target/clock/measure")
    options = parser.parse_args()
    bench = Bench(options.lccgen, options.work)
    placed: dict[Path, Run] = {}
    reached, savings = [], []
    print("| Circuit | Device | Asked, MHz | Estimated | nextpnr | Flip-flops | Best fixed depth |")
    print("| --- " * 7 + "|")
    for name, subject, clocks in cases(bench):
        for device, clock in ((device, clock) for device, own in clocks.items() for clock in own):
            arguments = [*subject, f"--device={device}", f"--clock-mhz={clock}"]
            folder = bench.generate([*arguments, "--fit-clock"], device)
            if not folder:
                print(f"| {name} | {device} | {clock} | out of reach | | | |")
                continue
            run = placed[folder] = bench.place(folder, device)
            fixed = best_fixed(bench, arguments, device, SPARE * clock, placed)
            reached.append(run.placed_mhz / clock)
            savings += [run.flip_flops / fixed] if fixed else []
            figures = f"{run.report['estimate']['fmax_mhz']:.0f} | {run.placed_mhz:.0f} | {run.flip_flops}"
            print(f"| {name} | {device} | {clock} | {figures} | {fixed or 'none'} |", flush=True)
    errors = [abs(run.report["estimate"]["fmax_mhz"] / run.placed_mhz - 1) for run in placed.values()]
    met, near = (sum(share >= least for share in reached) for least in (1, 0.97))
    print(f"\nOf {len(reached)} clocks, {met} are met and {near} reach 0.97. The least is {min(reached):.2f}.")
    print(f"Error of {len(errors)} estimates: mean {statistics.mean(errors):.1%}, most {max(errors):.1%}.")
    print(f"Flip-flops against {len(savings)} fixed depths: {statistics.geometric_mean(savings):.2f}, most {max(savings):.2f}.")


if __name__ == "__main__":
    main()
