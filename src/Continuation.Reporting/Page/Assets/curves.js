// The data, and the smooth curves through it.

// All of these belong to the diagram that is shown, and change when another is.
let data, inPlane, axes, xScale, yScale;

// JSON has the largest double in place of infinity. Looking at every value is slow, so it is done only if there is one.
const restoreInfinity = (_, value) => (typeof value === 'number' && Math.abs(value) === Number.MAX_VALUE ? value * Infinity : value);
const parseJson = text => JSON.parse(text, text.includes('E+308') ? restoreInfinity : undefined);

// Curves and windows are in places on the scales; `p` keeps the parameters' values.
const across = point => xScale.place(point.p[0]);

/** A diagram's points in the order of PageData.Points. */
const pointsOf = diagram => [...diagram.specials, ...diagram.branches.flatMap(branch => branch.points)];

function adoptCurves(diagram) {
  data = diagram;
  inPlane = data.parameters.length === 2;
  axes = inPlane ? [data.parameters[1]] : data.quantities;
  [xScale, yScale = EVEN] = data.parameters.map(range => scaleOf(range.logSide));
  pointsOf(data).forEach((point, number) => Object.assign(point, { number }));
  for (const branch of data.branches) branch.points.forEach((point, index) => Object.assign(point, { on: branch, index }));

  // A special point takes its place on the branch that it was found on, if it is one of that branch's points.
  // A branch that leaves the physical domain comes in pieces, the physical ones first.
  for (const special of data.specials) {
    const pieces = data.branches.filter(branch => branch.id === special.branch);
    special.on = pieces.find(piece => piece.points.some(point => point.label === special.label)) ?? pieces[0];
    special.index = special.on?.points.find(point => point.label === special.label)?.index;
  }
}

/** Whether a value of the parameter lies strictly between those of two points. */
const isBetween = (value, from, to) => (value - from.p[0]) * (value - to.p[0]) < 0;

/** Whether a branch or a special point is physical, or else asked for. */
const isShown = item => item.physical !== false || byId('unphysical').checked;
const shownSpecials = () => data.specials.filter(isShown);

/** A point's places on a vertical axis, highest first. */
const heights = (point, axis) => (inPlane ? [yScale.place(point.p[1])] : point.y[axis]);

/** The simulated attractors on a vertical axis: for each kind its legend, its colour and the places of its dots. */
const cloudsOf = axis => (axes[axis].dots ?? []).map(({ legend, colour, columns }) => (
  { legend, colour, dots: columns.flatMap(({ p, y }) => y.map(height => [xScale.place(p), height])) }));

/** The shape-preserving cubic of Numerics/Spline.cs, which explains it. The page needs its own, to resample at any zoom. */
function spline(knots, values, extremaAtKnots) {
  const last = knots.length - 1;
  const secant = i => (values[i + 1] - values[i]) / (knots[i + 1] - knots[i]);
  const bend = i => (secant(i) - secant(i - 1)) / (knots[i + 1] - knots[i - 1]);
  const alike = (a, b) => a / b > 0.25 && a / b < 4;
  const slopes = knots.map((knot, i) => {
    if (last === 1) return secant(0);
    const middle = Math.min(Math.max(i, 1), last - 1);
    let slope = secant(middle - 1) + bend(middle) * (2 * knot - knots[middle - 1] - knots[middle]);
    if (i > 1 && i < last - 1 && alike(bend(i - 1), bend(i)) && alike(bend(i + 1), bend(i))) {
      const [a, b, , c, d] = knots.slice(i - 2, i + 3), left = (bend(i) - bend(i - 1)) / (c - a), right = (bend(i + 1) - bend(i)) / (d - b);
      slope += (knot - b) * (knot - c) * (left + (right - left) * (knot - a) / (d - a));
      if (!extremaAtKnots) return slope;
    }
    const before = secant(Math.max(i - 1, 0)), after = secant(Math.min(i, last - 1));
    if (before * after <= 0 || slope * after <= 0) return 0;
    return Math.sign(after) * Math.min(Math.abs(slope), 3 * Math.abs(before), 3 * Math.abs(after));
  });
  return (i, s) => {
    const h = knots[i + 1] - knots[i], t = (s - knots[i]) / h, mean = secant(i);
    return values[i] + h * t * (mean + (1 - t) * ((1 - t) * (slopes[i] - mean) - t * (slopes[i + 1] - mean)));
  };
}

/** Stretches of a branch with the same number of values. Points without any are bridged. */
function runsOf(branch, axis) {
  const runs = [];
  for (const point of branch.points) {
    const values = heights(point, axis);
    if (!values.length || !values.every(Number.isFinite)) continue;
    if (!runs.length || heights(runs.at(-1)[0], axis).length !== values.length) runs.push([]);
    runs.at(-1).push(point);
  }
  return runs.filter(run => run.length > 1);
}

const isDrawn = (branch, axis) => isShown(branch) && (!branch.equilibria || ['extremes', 'mean'].includes(axes[axis].measure));

/** Every step of every curve, in order: the point it starts from, which of its values it follows, and its position for t from 0 to 1. */
function stepsOf(axis) {
  const steps = [];
  for (const branch of data.branches) {
    if (branch.points.length < 2 || !isDrawn(branch, axis)) continue;
    const x = spline(branch.lengths, branch.points.map(across), !inPlane);
    for (const run of runsOf(branch, axis)) {
      heights(run[0], axis).forEach((_, rank) => {
        const y = spline(run.map(point => branch.lengths[point.index]), run.map(point => heights(point, axis)[rank]), false);
        for (let i = run[0].index, knot = 0; i < run.at(-1).index; i++) {
          if (i === run[knot + 1].index) knot++;
          const piece = knot, [from, to] = branch.lengths.slice(i, i + 2);
          steps.push({ from: branch.points[i], rank, at: t => [x(i, from + t * (to - from)), y(piece, from + t * (to - from))] });
        }
      });
    }
  }
  return steps;
}

/** Halves a step until its pieces are short, dropping those outside the box; `emit` gets the ends of each piece that is left. */
function subdivide(position, box, longest, emit) {
  const DEEPEST = 44;
  (function halve(t0, a, t1, b, depth) {
    const reach = Math.hypot(b[0] - a[0], b[1] - a[1]), slack = reach / 2;
    if (!(Math.max(a[0], b[0]) + slack >= box.left && Math.min(a[0], b[0]) - slack <= box.right
      && Math.max(a[1], b[1]) + slack >= box.top && Math.min(a[1], b[1]) - slack <= box.bottom)) return;
    if (reach <= longest || depth === DEEPEST) return emit(a, b);
    const t = (t0 + t1) / 2, middle = position(t);
    halve(t0, a, t, middle, depth + 1);
    halve(t, middle, t1, b, depth + 1);
  })(0, position(0), 1, position(1), 0);
}

/** The pieces of a step on a chart. `emit` gets the two ends of each as text for a path, and its last pixel. */
function tracePieces(at, chart, longest, emit) {
  const position = t => { const [x, y] = at(t); return [chart.toX(x), chart.toY(y)]; };
  const text = pixel => pixel.map(value => value.toFixed(1)).join(' ');
  subdivide(position, chart, longest, (a, b) => emit(text(a), text(b), b));
}

/** The heights of the given steps over an interval of the parameter. */
function heightsWithin(steps, [low, high]) {
  const found = [];
  for (const step of steps) {
    // The height rides along as a third coordinate, so that only the parameter decides the subdivision.
    const position = t => { const [x, y] = step.at(t); return [(x - low) / (high - low), 0, y]; };
    subdivide(position, { left: 0, right: 1, top: 0, bottom: 0 }, 0.01, (...ends) => {
      for (const [x, , y] of ends) if (x >= 0 && x <= 1) found.push([low + x * (high - low), y]);
    });
  }
  return found;
}
