"""What the benchmarks share: their inputs, running a command on one thread, and what that cost."""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryFile

import click

Command = Sequence[str | Path]
_ONE_THREAD = {"OMP_THREAD_LIMIT": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_IMAGES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".bmp", ".webp")


@dataclass(frozen=True)
class Run:
    output: str
    seconds: float  # by the clock
    cpu_seconds: float  # in all its processes
    peaks_mb: tuple[float, ...]  # the main process's memory, then each worker's; empty unless watched


def scriptnet(*arguments: str | Path) -> Command:
    return [sys.executable, "-m", "scriptnet", *arguments]


def identify(*arguments: str | Path, jobs: int = 1) -> Command:
    return scriptnet("identify", "--format", "jsonl", "--quiet", "--jobs", str(jobs), *arguments)


def run(command: Command, check: bool = True, watch: bool = False) -> Run:
    """`watch` reads the memory from Linux's /proc, which takes a little of the processor's time."""
    peaks: dict[int, float] = {}
    with TemporaryFile() as output, TemporaryFile() as errors:
        before, start = os.times(), time.perf_counter()
        with subprocess.Popen(command, stdout=output, stderr=errors, env=os.environ | _ONE_THREAD) as process:
            while watch and process.poll() is None:
                _note_peaks(process.pid, peaks)
                time.sleep(0.02)
        seconds, after = time.perf_counter() - start, os.times()
        output.seek(0)
        errors.seek(0)
        if check and process.returncode:
            cause = errors.read().decode(errors="replace").strip()
            raise click.ClickException(f"{command[0]} exited with status {process.returncode}: {cause}")
        cpu = after.children_user + after.children_system - before.children_user - before.children_system
        return Run(output.read().decode(errors="replace"), seconds, cpu, tuple(peaks.values()))


def _note_peaks(pid: int, peaks: dict[int, float]) -> None:
    with suppress(OSError, IndexError):  # the process has just ended
        peaks[pid] = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
        for listing in Path(f"/proc/{pid}/task").glob("*/children"):
            for child in listing.read_text().split():
                _note_peaks(int(child), peaks)


def images_in(*folders: Path) -> list[Path]:
    found = [sorted(p for p in folder.rglob("*") if p.suffix.lower() in _IMAGES) for folder in folders]
    if not all(found):
        raise click.UsageError(f"{folders[found.index([])]} holds no images")
    return [path.resolve() for paths in found for path in paths]


def repeated(files: Sequence[Path], count: int, scratch: Path) -> Path:
    """A folder of `count` links that take the files in turn."""
    folder = scratch / f"folder-{count}"
    if not folder.exists():
        folder.mkdir()
        for number, file in enumerate(islice(cycle(files), count)):
            (folder / f"{number:06d}{file.suffix}").symlink_to(file.resolve())
    return folder


def processor() -> str:
    """Its name, and whether it has VNNI, the instructions that speed up an int8 network."""
    facts = {}
    with suppress(OSError):
        rows = (line.partition(":") for line in Path("/proc/cpuinfo").read_text().splitlines())
        facts = {key.strip(): value.strip() for key, _, value in rows}
    name = facts.get("model name") or platform.processor() or platform.machine()
    if "cpu family" in facts:  # a virtual machine's name often leaves out the generation
        name += f" (family {facts['cpu family']}, model {facts.get('model')})"
    if "flags" not in facts:
        return f"{name}, VNNI not known"
    has_vnni = {"avx512_vnni", "avx_vnni"} & set(facts["flags"].split())
    return f"{name}, {'with' if has_vnni else 'without'} VNNI"
