"""Runs against the installed wheel. Expected values are AUTO-07p's, or in closed form."""

import math
import os
import signal
import subprocess
import sys
import threading
import time
from itertools import combinations
from pathlib import Path

import matplotlib
import nbformat
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.text import Text
from nbclient import NotebookClient

import continuation
import continuation_tool

matplotlib.use("Agg")
pytestmark = pytest.mark.filterwarnings("error")
DOCS = Path(__file__).parents[2] / "docs"
FIRST_HOPF = 10.29843766
CIRCLE = "par mu=1, w=2\nq=x^2+y^2\nx'=(mu-q)*x-w*y\ny'=(mu-q)*y+w*x\ninit x=0.5\n"
BURSTER = "par I=2, r=0.001\nx'=y-x^3+3*x^2-z+I\ny'=1-5*x^2-y\nz'=r*(4*(x+1.6)-z)\ninit x=-1.5, y=-10, z=2\n"


@pytest.fixture(scope="module")
def sodium():
    return continuation.load("morris-lecar-sodium").diagram({"gK": (1, 60)})


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def test_a_diagram_has_points_arrays_and_tables(sodium):
    assert sodium.complete
    assert sodium.special_points[0].label == "HB1"
    assert sodium.special_points[0].parameters["gK"] == pytest.approx(FIRST_HOPF)
    rest = sodium.branches[0]
    assert rest["V"].shape == rest["gK"].shape == (len(rest),)
    assert not rest["stable"][(rest["gK"] > 11) & (rest["gK"] < 46)].any()
    assert sodium.to_pandas("special-points")["gK"][0] == pytest.approx(FIRST_HOPF)
    with pytest.raises(KeyError, match="'U'"):
        rest["U"]


def test_it_draws_on_the_users_axes(sodium):
    figure, axes = pyplot.subplots()
    assert sodium.plot(axes, x_range=(5, 50)) is axes
    figure.canvas.draw()
    assert axes.get_xlim() == (5, 50)
    assert "unstable cycle" in axes.get_legend_handles_labels()[1]
    assert any(text.xy[0] == pytest.approx(FIRST_HOPF) for text in axes.texts)


def test_overlaid_diagrams_have_their_own_colours(sodium):
    axes = sodium.plot(name="control", x_range=[5, 50])
    sodium.restart(sodium["HB1"], {"gK": np.array([1, 30])}).plot(ax=axes, name="half")
    handles, names = axes.get_legend_handles_labels()
    assert (names, [handle.get_color() for handle in handles]) == (["control", "half"], ["C0", "C1"])


@pytest.mark.parametrize("window", [(1, 60), (-500, 500)])
def test_labels_keep_apart_however_the_axes_are_zoomed(sodium, window):
    axes = sodium.plot(name="once")
    sodium.plot(axes, name="again")
    axes.set_xlim(window)
    axes.figure.canvas.draw()
    boxes = [Text.get_window_extent(label) for label in axes.texts if label.get_visible()]
    assert len(boxes) == 8
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(axes.bbox.contains(*box.min) and axes.bbox.contains(*box.max) for box in boxes)


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({"vary": {"x": (1, 2)}}, "`freeze` x makes it one"),
        ({"vary": {"mu": (1, 2)}, "init": {"w": 1}}, "`with_parameters` changes it"),
        ({"vary": {"mu": (1, 2)}, "no_cycle": True}, "Did you mean 'no_cycles'"),
    ],
)
def test_messages_name_what_python_has(options, advice):
    with pytest.raises(continuation.InputError, match=advice):
        continuation.load(CIRCLE).diagram(**options)


def test_a_saved_diagram_opens_from_an_awkward_path(sodium, tmp_path):
    sodium.save(tmp_path / "Größe é 1")
    loaded = continuation.load_diagram(tmp_path / "Größe é 1")
    assert loaded.special_points == sodium.special_points
    assert "HB1" in loaded._repr_html_()


def test_every_command_has_the_exact_answer():
    model = continuation.load(CIRCLE).with_parameters(mu=np.float64(4))
    assert model.parameters == {"mu": 4, "w": 2}
    assert model.equilibria()[0]["eigenvalues"] == pytest.approx([4 + 2j, 4 - 2j])
    run = model.with_initial(x=2).simulate(10, dt=0.5)
    assert run["x"] == pytest.approx(2 * np.cos(2 * run["t"]), abs=1e-7)
    results = prc, phase, slopes, screen, scan = (
        model.prc(),
        model.phase(),
        model.sensitivity(),
        continuation.load("par a=1\nx'=(a-2)*x-x^3").screen(),
        model.scan({"mu": (1, 2), "w": (1, 2)}, 2),
    )
    assert prc["period"] == pytest.approx(math.pi) == phase["cycles"][0]["period"]
    assert slopes["derivatives"]["w"]["period"] == pytest.approx(-math.pi / 2)
    assert screen["parameters"][0]["nearest"] == {"kind": "BP", "value": pytest.approx(2)}
    assert scan["period"] == pytest.approx(2 * math.pi / scan["w"])
    for result in (run, *results):
        assert np.ravel(result.plot())[0].has_data()
    assert model.sweep({"mu": (-1, 1)}, grid={"w": [1, 2]}).to_pandas()["mu"].tolist() == pytest.approx([0, 0], abs=1e-8)
    assert continuation.load("x'=x*(x-0.3)*(1-x)").threshold({"x": (0, 0.8)}, "x>0.9") == pytest.approx(0.3, abs=1e-6)
    assert continuation.load(BURSTER).dissect("z")["class"] == "fold/homoclinic"


@pytest.mark.parametrize(
    ("call", "reason"),
    [
        (lambda: continuation.load("morris-lecra"), "morris-lecar"),
        (lambda: continuation.load("x'=-k*x"), "Unknown name 'k'"),
        (lambda: continuation.load(CIRCLE).diagram({"nu": (0, 1)}), "no parameter 'nu'"),
        (lambda: continuation.load(CIRCLE).simulate(1, colour="red"), "Unknown option 'colour'"),
        (lambda: continuation.load(CIRCLE).with_parameters(nu=1), "no parameter 'nu'"),
        (lambda: continuation.load_diagram("nowhere.json"), "nowhere.json"),
    ],
)
def test_bad_input_raises_one_type(call, reason):
    with pytest.raises(continuation.InputError, match=reason):
        call()


def test_doubts_are_warnings_at_the_users_line():
    with pytest.warns(continuation.ContinuationWarning, match="not smooth") as caught:
        model = continuation.load("par a=1\nx'=a-abs(x)")
    assert caught[0].filename == __file__
    with pytest.warns(continuation.ContinuationWarning, match="incomplete"):
        assert not model.diagram({"a": (1, 2)}, no_search=True).complete


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_long_work_shows_progress_and_stops_at_ctrl_c(tmp_path, capsys):
    def interrupt():
        while len(list(tmp_path.glob("rows/*/*.txt"))) < 12:
            time.sleep(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    def scan(**options):
        return continuation.load(BURSTER).scan({"I": (1.5, 3), "r": (0.001, 0.002)}, 300, out=tmp_path, **options)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        scan()
    with pytest.raises(ChildProcessError):
        os.waitpid(-1, os.WNOHANG)
    with pytest.warns(continuation.ContinuationWarning):
        assert "pending" in scan(time_limit=0.5)["kinds"]
    assert "Resuming" in capsys.readouterr().err


def test_the_command_and_every_executable_work(tmp_path):
    programs = [
        Path(sys.executable).with_name("continuation"),
        *Path(continuation_tool.executable()).parent.glob("continuation*"),
    ]
    for program in (path for path in programs if path.suffix in ("", ".exe")):
        words = [program, "diagram", "morris-lecar-sodium", "--out", tmp_path]
        assert "10.298437" in subprocess.run(words, check=True, capture_output=True, text=True).stdout


def test_the_manuals_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    blocks = (DOCS / "python.md").read_text("utf-8").split("```python\n")[1:]
    exec("\n".join(block.split("```")[0] for block in blocks), {})
    assert "HB1 10.2984" in capsys.readouterr().out


@pytest.mark.filterwarnings("default")
def test_the_example_notebook_shows_the_page_and_figures(tmp_path):
    notebook = NotebookClient(nbformat.read(DOCS / "example.ipynb", 4), resources={"metadata": {"path": tmp_path}}).execute()
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})}
    assert {"text/html", "image/png"} <= shown
