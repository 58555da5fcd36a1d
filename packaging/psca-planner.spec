# One folder with two programs that share their libraries. Run it through make_package.py.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

from psca.version import VERSION

HERE = Path(SPECPATH)
ROOT = HERE.parent
sys.path.insert(0, str(HERE))
import licences
import trimming

analysis = Analysis(
    [str(HERE / "launch.py")],
    pathex=[str(ROOT)],
    datas=[(str(ROOT / "resources"), "psca_gui/resources"), *copy_metadata("psca-planner")],
    # The picture writers are found through entry points, and compiled modules hide what they import.
    hiddenimports=[*collect_submodules("psca_gui.export"), *collect_submodules("pyscipopt")],
    excludes=trimming.UNUSED_MODULES,
)
analysis.binaries = trimming.trimmed_binaries(analysis.binaries)
analysis.datas = trimming.trimmed_data(analysis.datas, analysis.binaries)
binaries = trimming.stripped(analysis.binaries, Path(workpath, "stripped"))
modules = PYZ(analysis.pure)

icon = {"win32": str(ROOT / "build" / "icon.ico"), "darwin": str(ROOT / "build" / "icon.icns")}.get(sys.platform)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in (("psca", True), ("psca-planner", False))
]
folder = COLLECT(*programs, binaries, analysis.datas, name="psca-planner", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="PSCA Planner.app",
        icon=icon,
        version=VERSION,
        bundle_identifier="psca-planner",
        info_plist={"CFBundleExecutable": "psca-planner", "LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )

licences.write_notices(Path(DISTPATH, "psca-planner", "licences"), [*analysis.pure, *analysis.binaries])
