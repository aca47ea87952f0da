"""Times lccgen's whole command beside alkaid's solver."""

import json
import os
import platform
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from accuracy import best_for_alkaid
from cases import Case, gaussian
from programs import HERE, alkaid_job, alkaid_python, run, write_csv
from tables import markdown

SQNR_DB, INPUT_BITS, SEED = 46, 8, 201
HEAD = ["Matrix", "Effort", "lccgen", "alkaid", "Speed-up", "Peak memory", "LUTs per entry"]


@dataclass(frozen=True)
class Trial:
    rows: int
    columns: int
    efforts: tuple[str, ...] = ("normal",)
    beside_alkaid: bool = True


TRIALS = [
    Trial(16, 4),
    Trial(64, 64, efforts=("normal", "fast")),
    Trial(256, 8),
    Trial(160, 160, beside_alkaid=False),
    Trial(512, 512, beside_alkaid=False),
]


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_bytes: int
    luts: int


def time_lccgen(lccgen: Path, matrix: Path, effort: str) -> Timing:
    options = f"--input-bits {INPUT_BITS} --sqnr {SQNR_DB} --effort {effort}".split()
    with TemporaryDirectory() as name:
        out = Path(name, "out")
        command = [lccgen, "generate", matrix, "-o", out, *options]
        printed = run(sys.executable, "-S", HERE / "stopwatch.py", *map(str, command))
        report = json.loads((out / "report.json").read_text())
    seconds, peak_bytes = printed.split()[-2:]
    return Timing(float(seconds), int(peak_bytes), report["estimate"]["luts"])


def time_alkaid(python: Path, folder: Path) -> float:
    return float(run(python, HERE / "run_alkaid.py", "--time", folder=folder).split()[-1])


def table_rows(trial: Trial, lccgen: Path, cache: Path, runs: int) -> list[list[str]]:
    case = Case("gauss", gaussian(trial.rows, trial.columns, SEED), INPUT_BITS, True, SQNR_DB)
    print(case.name, file=sys.stderr)
    ours: dict[str, list[Timing]] = {effort: [] for effort in trial.efforts}
    peer = []
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_csv(folder / "top.csv", case.matrix)
        if trial.beside_alkaid:
            (folder / "job.json").write_text(json.dumps(alkaid_job(case, best_for_alkaid(case))))
        # The tools take turns, so that a busy spell slows both.
        for _ in range(runs):
            for effort, timings in ours.items():
                timings.append(time_lccgen(lccgen, folder / "top.csv", effort))
            if trial.beside_alkaid:
                peer.append(time_alkaid(alkaid_python(cache), folder))

    rows = []
    for effort, timings in ours.items():
        seconds = median(timing.seconds for timing in timings)
        rows.append(
            [
                f"{trial.rows}×{trial.columns}",
                f"`{effort}`",
                f"{seconds:.2f} s",
                f"{median(peer):.2f} s" if peer else "",
                f"{median(peer) / seconds:.1f}×" if peer else "",
                f"{max(timing.peak_bytes for timing in timings) / 1e6:.0f} MB",
                f"{timings[0].luts / (trial.rows * trial.columns):.2f}",
            ]
        )
    return rows


def processor() -> str:
    if sys.platform == "linux":
        named = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
        name, cores = named[1] if named else platform.machine(), len(os.sched_getaffinity(0))
    else:
        name, cores = run("sysctl", "-n", "machdep.cpu.brand_string").strip(), os.cpu_count()
    return f"{name}, {cores} cores"


def measure(trials: list[Trial], lccgen: Path, cache: Path, runs: int) -> str:
    rows = [row for trial in trials for row in table_rows(trial, lccgen, cache, runs)]
    return f"Wall time on {processor()}, as the median of {runs} runs.\n\n{markdown(HEAD, rows)}"
