"""Find the system libraries and tools that are missing. As root, install them; otherwise print how."""

import argparse
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

QT_FILES = ("plugins/platforms/libqxcb.so", "plugins/platforms/libqoffscreen.so", "lib/libQt6Widgets.so.6")
TOOLS = {"run": {}, "package": {"objdump": "binutils"}, "check": {"Xvfb": "xvfb", "xdotool": "xdotool", "git": "git"}}
IRREGULAR = {
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
    "libGL.so.1": "libgl1",
}


def missing_libraries() -> list[str]:
    """Qt's own error often blames the wrong library, so ask the loader."""
    spec = find_spec("PySide6")
    assert spec and spec.origin, "PySide6 is not installed"
    files = [str(Path(spec.origin).parent / "Qt" / name) for name in QT_FILES]
    listing = subprocess.run(["ldd", *files], capture_output=True, text=True, check=False).stdout
    return sorted(set(re.findall(r"(\S+) => not found", listing)))


def debian_name(library: str) -> str:
    """Debian names a package after its library and version: libxcb-icccm.so.4 is in libxcb-icccm4."""
    stem, _, version = library.lower().partition(".so.")
    return IRREGULAR.get(library, stem + "-" * stem[-1].isdigit() + version)


def has_fonts() -> bool:
    return any(
        next(Path(folder).rglob("*.[ot]t[fc]"), None) for folder in ("/usr/share/fonts", "/usr/local/share/fonts")
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--for", dest="purpose", choices=list(TOOLS), default="run")
    purpose = parser.parse_args().purpose
    if sys.platform != "linux":
        return 0
    libraries = missing_libraries()
    tools = {tool: package for tool, package in TOOLS[purpose].items() if not shutil.which(tool)}
    if shutil.which("apt-get"):
        packages = [*map(debian_name, libraries), *tools.values(), *["fonts-dejavu-core"] * (not has_fonts())]
        steps = [
            ["apt-get", "update", "-qq"],
            ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages],
        ]
    elif shutil.which("dnf"):
        packages = [*(f"{library}()(64bit)" for library in libraries), *(f"/usr/bin/{tool}" for tool in tools)]
        steps = [["dnf", "install", "-y", *packages]]
    else:
        packages, steps = [*libraries, *tools], []
    if not packages:
        return 0
    if not steps:
        print(f"Install these with your package manager, then try again: {' '.join(packages)}", file=sys.stderr)
        return 1
    if os.geteuid() != 0:
        line = " && ".join("sudo " + shlex.join(step) for step in steps)
        print(f"Some system packages are missing. Run this, then try again:\n\n    {line}\n", file=sys.stderr)
        return 1
    statuses = [subprocess.call(step, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}) for step in steps]
    return statuses[-1]


if __name__ == "__main__":
    sys.exit(main())
