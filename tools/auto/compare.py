#!/usr/bin/python3
"""Sets a diagram's special points beside AUTO-07p's: compare.py EXECUTABLE MODEL.ode P=LOW:HIGH [DSMAX [NTST]].

AUTO is started on each branch of equilibria that the product found, and at each Hopf point that AUTO finds there,
with a fine mesh and short steps. Its repeats of one point are shown once; its spurious points are left in.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from auto_oracle import Auto

OUR_KINDS = {"LP": "SN", "LPC": "SNC", "HB": "HB", "BP": "BP", "PD": "PD", "NS": "NS", "BPC": "BPC"}
SAME = 1e-6  # of the range


def product(executable, model, vary):
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([executable, "diagram", model, "--vary", vary, "--doublings", "0", "--no-plots", "--out", out], capture_output=True)
        return json.loads(Path(out, "diagram.json").read_text("utf-8"))


def auto_points(model, name, low, high, diagram, step, intervals):
    """Yields the kind, value and period of AUTO's points. A branch that ends with a long period counts as HC or SNIC."""
    for branch in (b for b in diagram["branches"] if b["kind"] == "equilibrium"):
        start = branch["points"][len(branch["points"]) // 2 + 1]
        auto = Auto(model, **start["parameters"], **start["state"])
        for sign in (1, -1):
            equilibria = auto.equilibria(name, low, high, DS=sign * step / 100, DSMAX=step, NMX=5000)
            yield from ((OUR_KINDS[p["kind"]], p[name.lower()], None) for p in equilibria.of("LP", "HB", "BP"))
            for index in range(len(equilibria.of("HB"))):
                cycles = auto.cycles(equilibria.label("HB", index), DS=step / 100, NTST=intervals, NMX=1200, max_period=1e5)
                yield from ((OUR_KINDS[p["kind"]], p[name.lower()], p["period"]) for p in cycles.of("LPC", "PD", "NS", "BPC"))
                yield "end", cycles.points[-1][name.lower()], cycles.points[-1]["period"]


def main():
    executable, model, vary = sys.argv[1:4]
    name, ends = vary.split("=")
    low, high = map(float, ends.split(":"))
    step = float(sys.argv[4]) if len(sys.argv) > 4 else (high - low) / 100
    diagram = product(executable, model, vary)
    theirs = []
    for kind, value, period in auto_points(model, name, low, high, diagram, step, int(sys.argv[5]) if len(sys.argv) > 5 else 100):
        if not any(kind == k and abs(value - v) < SAME * (high - low) for k, v, _ in theirs):
            theirs.append((kind, value, period))

    for point in diagram["specialPoints"]:
        value = next(iter(point["parameters"].values()))
        kind = "end" if point["kind"] in ("HC", "SNIC") else point["kind"]
        match = next((t for t in theirs if t[0] == kind and abs(t[1] - value) < SAME * (high - low)), None)
        print(f"{point['label']:6} {value:<18.11g} AUTO {f'{match[1]:.11g}' if match else 'none'}")
        theirs = [t for t in theirs if t is not match]
    for kind, value, period in theirs:
        print(f"only AUTO: {kind} {value:.11g}" + (f", period {period:.6g}" if period else ""))
    for branch in diagram["branches"]:
        print(f"branch {branch['id']}, {branch['kind']}: {branch['start']['reason']} to {branch['end']['reason']}", *branch.get("warnings", []))


if __name__ == "__main__":
    main()
