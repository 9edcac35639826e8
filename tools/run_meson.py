"""Build Meson targets for the Makefile, and copy them out: run_meson.py FOLDER TARGET=PATH...

Meson reads the compiler and its flags only when it sets a folder up, so the folder starts afresh
whenever they change. With no target, the folder is only set up, with its generated headers.
"""

import fcntl
import filecmp
import json
import os
import platform
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VARIABLES = ["CC", "CFLAGS", "CPPFLAGS", "LDFLAGS", "ARCHFLAGS", "SANGI_WARNINGS_ARE_ERRORS"]
CPU_FAMILIES = {"arm64": "aarch64", "amd64": "x86_64"}
SYSTEMS = {"mingw": "windows", "windows": "windows", "darwin": "darwin", "macos": "darwin"}
CROSS_FILE = """[host_machine]
system = '{system}'
cpu_family = '{family}'
cpu = '{family}'
endian = 'little'
"""


def ask_compiler(question: str) -> str:
    """Empty if the compiler does not run, which meson.build then explains."""
    command = shlex.split(f"{os.environ.get('CC', 'cc')} {os.environ.get('ARCHFLAGS', '')}")
    try:
        return subprocess.run([*command, question], capture_output=True, text=True).stdout
    except OSError:
        return ""


def cross_options(folder: Path) -> list[str]:
    """Meson must be told when the compiler's programs cannot run here."""
    target = ask_compiler("-dumpmachine").strip()
    processor, here = target.partition("-")[0], platform.machine()
    family, own_system = CPU_FAMILIES.get(processor, processor), platform.system().lower()
    system = next((name for word, name in SYSTEMS.items() if word in target), own_system)
    if not target or (family, system) == (CPU_FAMILIES.get(here, here), own_system):
        return []
    path = folder / "cross.ini"
    path.write_text(CROSS_FILE.format(system=system, family=family))
    os.environ.setdefault("CC", "cc")
    return ["--cross-file", str(path)]


def set_up(folder: Path, *options: str) -> None:
    command = [sys.executable, "-m", "mesonbuild.mesonmain", "setup", *options, str(folder)]
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(done.stdout)


def target_files(folder: Path) -> dict[str, Path]:
    targets = json.loads((folder / "meson-info" / "intro-targets.json").read_text())
    return {
        target["name"].partition(".")[0]: Path(target["filename"][0])
        for target in targets
        if target["type"] != "custom"
    }


def configure(folder: Path, needs_extension: bool) -> None:
    settings = {name: os.environ.get(name) for name in VARIABLES}
    wanted = repr([settings, ask_compiler("--version"), sys.version, sys.prefix, str(folder)])
    record = folder / "settings.txt"
    options = ["-Dextension=true"] if needs_extension else []
    if not record.exists() or record.read_text() != wanted:
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        set_up(folder, *options, *(cross_options(folder) or ["-Dhost_only=true"]))
        record.write_text(wanted)
    elif needs_extension and "_native" not in target_files(folder):
        set_up(folder, "--reconfigure", *options)


def copy_out(source: Path, destination: Path) -> None:
    """By renaming, since a running process may have the old file mapped."""
    if not destination.exists() or not filecmp.cmp(source, destination):
        partial = destination.with_name(f".{destination.name}")
        shutil.copy2(source, partial)
        partial.replace(destination)


def prepare_environment() -> None:
    os.environ["PATH"] = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for name in VARIABLES:
        if not os.environ.get(name):
            os.environ.pop(name, None)
    if architecture := os.environ.get("ARCHFLAGS"):
        os.environ["CFLAGS"] = f"{os.environ.get('CFLAGS', '')} {architecture}"


def main(folder: Path, destinations: dict[str, str]) -> None:
    prepare_environment()
    folder.parent.mkdir(parents=True, exist_ok=True)
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # two runs of make may want the same folder
        configure(folder, "_native" in destinations)
        if not destinations:  # Ninja reconfigures when the generator or a meson.build has changed
            subprocess.check_call(["ninja", "--quiet", "-C", folder, "build.ninja"])
        files = target_files(folder)
        for target, destination in destinations.items():
            if subprocess.call(["ninja", "-C", folder, files[target].relative_to(folder)]):
                sys.exit(1)
            copy_out(files[target], Path(destination))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), dict(pair.split("=", 1) for pair in sys.argv[2:]))
