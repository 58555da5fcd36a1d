"""Gathering the licence of everything that the frozen program bundles."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

HERE = Path(__file__).parent
COMMON_LICENCES = Path("/usr/share/common-licenses")
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|authors", re.IGNORECASE)


def write_notices(folder: Path, bundled: list[tuple[str, str, str]]) -> None:
    """A folder for each Python distribution and system package, and `NOTICES.txt` to list them."""
    sources = {Path(source).resolve() for _, source, _ in bundled if source}
    folder.mkdir(parents=True, exist_ok=True)
    lines = [*_distributions(folder, sources), *_system_packages(folder, sources)]
    for root in (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix)):
        if (root / "LICENSE.txt").exists():
            shutil.copyfile(root / "LICENSE.txt", folder / "Python.txt")
    for name in ("LGPL-3", "GPL-3", "LGPL-2.1", "GPL-2", "Apache-2.0"):
        if (COMMON_LICENCES / name).exists():
            shutil.copyfile(COMMON_LICENCES / name, folder / f"{name}.txt")
    preface = (HERE / "NOTICES.txt").read_text(encoding="utf-8")
    (folder / "NOTICES.txt").write_text(
        preface + "\n" + "\n".join(sorted(lines, key=str.lower)) + "\n", encoding="utf-8"
    )


def _distributions(folder: Path, sources: set[Path]) -> list[str]:
    lines = set()
    for distribution in metadata.distributions():
        files = {Path(str(file.locate())).resolve(): file for file in distribution.files or ()}
        if distribution.name == "psca-planner" or sources.isdisjoint(files):
            continue
        for path, file in files.items():
            if _LICENCE_FILE.search(str(file)) and path.suffix not in (".py", ".pyc") and path.is_file():
                target = folder / distribution.name / "-".join(file.parts[1:])
                target.parent.mkdir(exist_ok=True)
                shutil.copyfile(path, target)
        stated = distribution.metadata.get_all("License-Expression") or distribution.metadata.get_all("License")
        licence = (stated or ["see its folder"])[0].splitlines()[0][:100]
        lines.add(f"{distribution.name} {distribution.version}: {licence}")
    return list(lines)


def _system_packages(folder: Path, sources: set[Path]) -> list[str]:
    """Debian keeps each package's terms in a known place."""
    names = [f"*/{path.name}" for path in sources if path.parts[1:3] in (("usr", "lib"), ("lib", "x86_64-linux-gnu"))]
    if not names or not shutil.which("dpkg"):
        return []
    owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True, check=False).stdout
    packages = sorted({line.split(":")[0] for line in owners.splitlines() if ".so" in line})
    for package in packages:
        if (terms := Path("/usr/share/doc", package, "copyright")).exists():
            (folder / "system").mkdir(exist_ok=True)
            shutil.copyfile(terms, folder / "system" / f"{package}.txt")
    return [f"{package}: see system/{package}.txt" for package in packages]
