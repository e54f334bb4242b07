// The controls and the sentences, and what ties them to the plots. Users' text is only ever set as text.
"use strict";

const byId = (id) => document.getElementById(id);
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
const indexOfKey = (key) => variables.findIndex((variable) => variable.key === key && !variable.isFactor);

function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const state = {
  job: undefined,
  x: 0,
  y: 0,
  hiddenFluids: new Set(),
  outline: null,
  ranges: new Map(),
  tracked: 0,
};
// What is on the screen now.
const view = { cloud: NO_CLOUD, points: undefined, marks: [] };
const isAvo = () => state.x === indexOfKey("intercept") && state.y === indexOfKey("gradient");

const crossplot = new Crossplot(byId("crossplot"), {
  brush(outline) {
    state.outline = outline;
    showSelection();
  },
  hover: (x, y) => showTip(markRows(x, y) ?? pointRows(x, y)),
  tap(x, y) {
    const point = crossplot.nearest(view.points.x, view.points.y, x, y);
    if (content.casesAreJobs && point >= 0) return goTo(jobs[view.points.row[point]]);
    state.outline = null;
    showSelection();
  },
});

const panels = new Map();
variables.forEach(({ key, label, isFactor, levels }, variable) => {
  if (!isFactor) return;
  const spread = make("span", { className: "quiet" }),
    holder = make("div", {});
  const element = make(
    "figure",
    { title: key },
    make("figcaption", {}, make("b", {}, label), spread),
    holder,
  );
  byId("factors").append(element);
  const setBrush = (range) => {
    if (range)
      state.ranges.set(
        variable,
        levels ? range.map((edge, end) => Math.round(edge) + 0.49 * (2 * end - 1)) : range,
      );
    else state.ranges.delete(variable);
    showSelection();
  };
  const plot = new Histogram(holder, variable, {
    brush: setBrush,
    tap: (x) => setBrush(levels && !state.ranges.has(variable) ? [x, x] : null),
    hover: (x) => showTip(binRows(variable, x)),
  });
  panels.set(variable, { element, spread, plot });
});

const sliders = content.sliders.map(({ keys, stops }, slider) => {
  const input = make("input", { type: "range", min: 0, max: stops.length - 1, step: 1 });
  input.oninput = () => {
    state.tracked = slider;
    slide();
  };
  const values = keys.map(() => make("b", {}));
  const lines = keys.map(({ key, label }, index) =>
    make("span", { title: key }, `${label}: `, values[index]),
  );
  byId("sliders").append(make("label", {}, ...lines, input));
  const show = () => {
    stops[input.value].forEach((text, index) => (values[index].textContent = text));
    input.ariaValueText = stops[input.value].join(", ");
  };
  return { input, show };
});

const legend = fluids.map(({ name, colour }, fluid) => {
  const box = make("input", { type: "checkbox", checked: true });
  box.onchange = () => {
    state.hiddenFluids[box.checked ? "delete" : "add"](fluid);
    showPoints();
  };
  const swatch = make("i", {}),
    tally = make("span", { className: "quiet" });
  swatch.style.background = colour;
  byId("fluids").append(make("label", {}, box, swatch, `${name} `, tally));
  return tally;
});

for (const axis of ["x", "y"]) {
  for (const [label, factors] of [
    ["Outputs", false],
    [content.casesAreJobs ? "Swept keys" : "Factors", true],
  ]) {
    const options = variables.flatMap((variable, value) =>
      variable.isFactor === factors ? [make("option", { value, title: variable.key }, variable.label)] : [],
    );
    byId(axis).append(make("optgroup", { label }, ...options));
  }
  byId(axis).onchange = () => setAxes(Number(byId("x").value), Number(byId("y").value));
}

function setAxes(x, y) {
  Object.assign(state, { x, y, outline: null });
  for (const axis of ["x", "y"])
    Object.assign(byId(axis), { value: state[axis], title: variables[state[axis]].key });
  crossplot.setAxes(x, y, isAvo());
  showPoints();
}

function goTo(job) {
  sliders.forEach(({ input }, index) => (input.value = job.place[index]));
  slide();
}

function slide() {
  sliders.forEach(({ show }) => show());
  const job = (state.job = jobs.find(({ place }) =>
    place.every((stop, index) => stop === Number(sliders[index].input.value)),
  ));
  view.cloud = clouds[content.casesAreJobs ? 0 : job?.cloud] ?? NO_CLOUD;
  const problem = job ? job.error && `Job ${job.number} failed: ${job.error}` : "No job has these values.";
  Object.assign(byId("error"), { hidden: !problem, textContent: problem });
  if (content.isSweep) {
    const href = `./${job?.report?.split("/").map(encodeURIComponent).join("/")}/report.html`;
    byId("job").replaceChildren(
      !job ? "" : job.report ? make("a", { href }, `Report of job ${job.number}`) : `Job ${job.number}`,
    );
  }
  byId("notes").replaceChildren(...(job?.notes ?? []).map((note) => make("p", {}, note)));
  const warnings = job?.warnings ?? [];
  byId("warnings").hidden = !warnings.length;
  byId("warnings").firstChild.textContent =
    `${content.isSweep ? "This job" : "The run"} has ${count(warnings.length, "warning")}`;
  byId("warnings").lastChild.replaceChildren(...warnings.map((warning) => make("li", {}, warning)));
  showPoints();
}

function showPoints() {
  const { job, x, y } = state;
  view.points = pointsOf(view.cloud, x, y, state.hiddenFluids);
  view.marks = job ? marksOf(job) : [];
  crossplot.setReferences(view.marks);
  const tracks = job && sliders.length ? tracksThrough(job) : [];
  crossplot.setPaths(tracks);
  // Where the points are of many jobs, one set of classes must hold for them all.
  const among = (content.casesAreJobs ? jobs : job ? [job] : []).filter(({ error }) => !error);
  const agree =
    among.length &&
    among.every((one) => one.polarity === among[0].polarity && one.nearZero === among[0].nearZero);
  const polarity = isAvo() && agree ? among[0].polarity : null;
  crossplot.setClasses(polarity, among[0]?.nearZero);
  byId("key").textContent = [
    view.marks.length &&
      (content.casesAreJobs
        ? "Diamonds: the job on the sliders."
        : "Diamonds: the reference case, as in the report."),
    tracks.length &&
      `Lines: its path as ${content.sliders[state.tracked].keys.map(({ label }) => label).join(" with ")} changes.`,
    view.marks.some((mark) => mark.stated) && "White dots: the same case by convolution.",
    polarity && "Shading: AVO classes.",
  ]
    .filter(Boolean)
    .join(" ");
  byId("sampling").textContent = samplingText();
  for (const [variable, panel] of panels) {
    panel.element.hidden = !(variable in view.cloud.factors);
    if (panel.element.hidden) continue;
    panel.bins = binsOf(view.cloud, variable);
    panel.all = histogram(view.cloud.factors[variable], panel.bins, view.points, view.points.row.keys());
  }
  showSelection();
}

function marksOf(job) {
  return job.marks.flatMap((own, fluid) => {
    const swept = (variable) =>
      content.casesAreJobs ? positions(view.cloud, variable, fluid)?.[jobs.indexOf(job)] : NaN;
    const pair = (variable) => own[variable] ?? [swept(variable), swept(variable)];
    const [stated, convolved] = [0, 1].map((which) => ({
      x: pair(state.x)[which],
      y: pair(state.y)[which],
      fluid,
    }));
    const isDrawn = ({ x, y }) => Number.isFinite(x) && Number.isFinite(y);
    if (state.hiddenFluids.has(fluid) || !isDrawn(stated)) return [];
    const differs = (axis) => Math.abs(stated[axis] - convolved[axis]) > 1e-4 * Math.abs(stated[axis]) + 1e-9;
    return isDrawn(convolved) && (differs("x") || differs("y"))
      ? [stated, { ...convolved, stated }]
      : [stated];
  });
}

/** For each fluid, the marks of the jobs that differ from this one only in the slider that last moved. */
function tracksThrough(job) {
  const marks = jobs
    .filter(({ place }) =>
      place.every((stop, slider) => slider === state.tracked || stop === job.place[slider]),
    )
    .sort((one, other) => one.place[state.tracked] - other.place[state.tracked])
    .flatMap(marksOf);
  return fluids
    .map((_, fluid) => marks.filter((mark) => mark.fluid === fluid && !mark.stated))
    .filter((own) => own.length > 1);
}

function samplingText() {
  const { cloud, points } = view,
    failed = jobs.filter((job) => job.error).length;
  const sentences = [];
  if (content.casesAreJobs)
    sentences.push(
      "The sweep has no samples, so each point is one job with one fluid. Click a point to go to its job.",
    );
  else if (cloud.count < cloud.total)
    sentences.push(
      `Shown: a random ${cloud.count.toLocaleString("en")} of the ${count(cloud.total, "case")}, each with every fluid. tables/samples.parquet has them all.`,
    );
  else if (cloud.count) sentences.push(`Shown: all ${count(cloud.count, "case")}, each with every fluid.`);
  else if (state.job && !state.job.error) sentences.push("This job has no samples.");
  const overruled = jobs.filter((job) => job.isOverruled).length;
  if (content.casesAreJobs && overruled)
    sentences.push(
      `In ${overruled} of ${count(jobs.length, "job")} the verdicts are by the full wave, and so are the points wherever the run gives its values.`,
    );
  if (points.missing)
    sentences.push(`Left out for lack of a value on these axes: ${count(points.missing, "point")}.`);
  if (failed) sentences.push(`${failed} of ${count(jobs.length, "job")} failed.`);
  if (points.x.length)
    sentences.push("Grey bars are shares of all the points, and coloured bars are shares of those selected.");
  return sentences.join(" ");
}

function showSelection() {
  const { cloud, points } = view;
  const isBrushed =
    Boolean(state.outline) || [...state.ranges.keys()].some((variable) => variable in cloud.factors);
  const chosen = select(cloud, points, state.outline, state.ranges);
  crossplot.setPoints(points, chosen, state.outline);
  const tally = (among) =>
    among.reduce(
      (sums, point) => (sums[points.fluid[point]]++, sums),
      fluids.map(() => 0),
    );
  const [all, picked] = [tally([...points.row.keys()]), tally(chosen)];
  legend.forEach((element, fluid) => {
    const of = isBrushed ? `${picked[fluid].toLocaleString("en")} of ` : "";
    element.textContent = state.hiddenFluids.has(fluid) ? "" : of + all[fluid].toLocaleString("en");
  });
  byId("clear").disabled = !state.outline && !state.ranges.size;
  byId("status").textContent = isBrushed
    ? `${chosen.length.toLocaleString("en")} of ${count(points.x.length, "point")} selected.`
    : `${count(points.x.length, "point")}. ${points.x.length ? "Drag over the crossplot or a histogram to select." : ""}`;
  for (const [variable, panel] of panels) {
    if (panel.element.hidden) continue;
    const values = cloud.factors[variable];
    panel.chosen = isBrushed ? histogram(values, panel.bins, points, chosen) : null;
    panel.plot.set(panel.bins, panel.all, panel.chosen, state.ranges.get(variable));
    panel.element.classList.toggle("brushed", state.ranges.has(variable));
    panel.spread.textContent = chosen.length ? spreadText(variable, panel, chosen) : "none";
  }
}

function spreadText(variable, panel, chosen) {
  const { levels } = variables[variable];
  if (levels) {
    const held = levels.filter((_, level) => (panel.chosen ?? panel.all).some((own) => own[level]));
    return held.length > 4 ? count(held.length, "value") : held.join(", ");
  }
  // P10 is the low end to some geoscientists and the high end to others, so the name is avoided.
  const [low, high] = percentiles(view.cloud.factors[variable], view.points, chosen, [0.1, 0.9]).map(
    (value) => numberText(value, 3),
  );
  return `80% in ${low} to ${high}`;
}

for (const element of [byId("crossplot"), ...[...panels.values()].map((panel) => panel.element)]) {
  element.onpointerleave = element.onpointerdown = () => showTip();
}
byId("clear").onclick = () => {
  state.outline = null;
  state.ranges.clear();
  showSelection();
};
byId("command").textContent = content.command;

function firstAxes() {
  const terms = ["intercept", "gradient"].map(indexOfKey);
  if (!terms.includes(-1)) return terms;
  // With one output there is no pair of them, so it stands against the first factor.
  return variables[1]?.isFactor ? [1, 0] : [0, Math.min(1, variables.length - 1)];
}

const linked = jobs.find(({ number }) => location.hash === `#job=${number}`);
setAxes(...firstAxes());
goTo(linked ?? jobs.find((job) => !job.error && job.cloud !== null) ?? jobs[0]);
Promise.all([crossplot, ...[...panels.values()].map((panel) => panel.plot)].map((plot) => plot.shown)).then(
  () => (document.body.dataset.ready = "true"),
);
