import json
import shutil
import subprocess
import sys
import zipfile

import pytest

from tests.shipped.conftest import ROOT

pytestmark = [
    pytest.mark.shipped,
    pytest.mark.skipif(sys.platform != "linux", reason="the window is driven through X11"),
]


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    """A new virtual environment, so that only the declared dependencies are there."""
    folder = tmp_path_factory.mktemp("installed")
    subprocess.check_call([sys.executable, "-m", "venv", folder])
    yield folder / "bin"
    shutil.rmtree(folder)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_gives_working_commands(source, fresh, desktop, bare, tmp_path):
    requirement = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.check_call(
            [sys.executable, "-m", "build", "--outdir", tmp_path / "built", ROOT], stdout=subprocess.DEVNULL
        )
        (requirement,) = (tmp_path / "built").glob("*.whl")
        with zipfile.ZipFile(requirement) as wheel:
            assert {"psca/py.typed", "psca_gui/resources/icons/app.svg"} <= set(wheel.namelist())
            assert {name.split("/")[0] for name in wheel.namelist() if "dist-info" not in name} == {"psca", "psca_gui"}
    pip = [fresh / "python", "-m", "pip", "--quiet"]
    subprocess.check_call([*pip, "uninstall", "--yes", "psca-planner"])
    subprocess.check_call([*pip, "install", "--constraint", ROOT / "constraints.txt", requirement])

    out = subprocess.check_output(
        [fresh / "psca", "plan", "field.csv", "--json", "--out", "r.pdf"], env=bare, cwd=tmp_path
    )
    assert json.loads(out).items() >= {"energy_j": 5, "proven": True, "notices": []}.items()
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")
    desktop.start(fresh / "psca-gui")
    desktop.focus("Example.*PSCA Planner")
    desktop.do("key", "F1")
    desktop.focus("PSCA Planner help")
