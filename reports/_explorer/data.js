// The numbers behind the page: clouds of points, selections and histograms. Nothing here draws.
"use strict";

const content = JSON.parse(document.getElementById("content").textContent);
const { variables, fluids, jobs } = content;
const BINS = 20;

function unpack(columns) {
  const floats = (text) => new Float32Array(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
  return Object.fromEntries(Object.entries(columns).map(([variable, text]) => [variable, floats(text)]));
}

const clouds = content.clouds.map((cloud) => ({
  ...cloud,
  factors: unpack(cloud.factors),
  outputs: cloud.outputs.map(unpack),
}));
const NO_CLOUD = { count: 0, total: 0, factors: {}, outputs: fluids.map(() => ({})) };

/** By case. A factor with levels holds each level's index. Undefined if the cloud lacks the variable. */
function stored(cloud, variable, fluid) {
  return cloud.factors[variable] ?? cloud.outputs[fluid][variable];
}

/** The same, as positions along an axis. */
function positions(cloud, variable, fluid) {
  const values = stored(cloud, variable, fluid);
  const { numbers } = variables[variable];
  return values && numbers ? Float64Array.from(values, (level) => numbers[level]) : values;
}

function extent(columns) {
  let low = Infinity,
    high = -Infinity;
  for (const column of columns) {
    for (const value of column ?? []) {
      if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }
  if (low > high) return [0, 1];
  const room = low < high ? 0 : Math.abs(low) / 20 || 0.5;
  return [low - room, high + room];
}

/** Over every job, so that the axes stand still while a slider moves. */
function axisLimits(variable, withZero) {
  const { levels, numbers } = variables[variable];
  if (levels && !numbers) return [-0.5, levels.length - 0.5];
  const [low, high] = extent([
    ...clouds.flatMap((cloud) => fluids.map((_, fluid) => positions(cloud, variable, fluid))),
    ...jobs.flatMap((job) => job.marks.map((own) => own[variable])),
    withZero ? [0] : [],
  ]);
  return [low - (high - low) / 20, high + (high - low) / 20];
}

/** The points that have both values. The fluids take turns, so that none is drawn over the others. */
function pointsOf(cloud, x, y, hiddenFluids) {
  const points = { x: [], y: [], fluid: [], row: [], missing: 0 };
  const columns = fluids.map((_, fluid) => [positions(cloud, x, fluid), positions(cloud, y, fluid)]);
  for (let row = 0; row < cloud.count; row++) {
    columns.forEach(([across, up], fluid) => {
      if (hiddenFluids.has(fluid)) return;
      if (Number.isFinite(across?.[row]) && Number.isFinite(up?.[row])) {
        points.x.push(across[row]);
        points.y.push(up[row]);
        points.fluid.push(fluid);
        points.row.push(row);
      } else points.missing++;
    });
  }
  return points;
}

function isInside({ x: xs, y: ys }, x, y) {
  let inside = false;
  for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
    const crosses = ys[i] > y !== ys[j] > y;
    if (crosses && x < xs[i] + ((xs[j] - xs[i]) * (y - ys[i])) / (ys[j] - ys[i])) inside = !inside;
  }
  return inside;
}

/** The indices of the points that lie in the outline, if there is one, and in every range of a factor. */
function select(cloud, points, outline, ranges) {
  const limits = [...ranges].filter(([variable]) => variable in cloud.factors);
  const chosen = [];
  points.row.forEach((row, point) => {
    if (outline && !isInside(outline, points.x[point], points.y[point])) return;
    const holds = ([variable, [low, high]]) =>
      cloud.factors[variable][row] >= low && cloud.factors[variable][row] <= high;
    if (limits.every(holds)) chosen.push(point);
  });
  return chosen;
}

function binsOf(cloud, variable) {
  const { levels } = variables[variable];
  const [low, high] = levels ? [-0.5, levels.length - 0.5] : extent([cloud.factors[variable]]);
  const count = levels ? levels.length : BINS;
  return { low, high, count, width: (high - low) / count };
}

/** The number of the chosen points in each bin, by fluid. */
function histogram(values, bins, points, chosen) {
  const counts = fluids.map(() => new Array(bins.count).fill(0));
  for (const point of chosen) {
    const bin = Math.floor((values[points.row[point]] - bins.low) / bins.width);
    counts[points.fluid[point]][Math.min(bin, bins.count - 1)]++;
  }
  return counts;
}

function percentiles(values, points, chosen, shares) {
  const sorted = Float32Array.from(chosen, (point) => values[points.row[point]]).sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))]);
}

function numberText(value, digits = 4) {
  if (!Number.isFinite(value)) return "no value";
  const rounded = Math.abs(value) >= 10 ** digits ? Math.round(value) : Number(value.toPrecision(digits));
  return String(rounded).replaceAll("-", "−");
}

function valueText(variable, value, digits) {
  return variables[variable].levels?.[value] ?? numberText(value, digits);
}
