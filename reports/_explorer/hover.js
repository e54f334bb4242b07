// The values under the pointer, as rows of a name and a value.
"use strict";

function markRows(x, y) {
  const mark =
    view.marks[
      crossplot.nearest(
        view.marks.map((one) => one.x),
        view.marks.map((one) => one.y),
        x,
        y,
      )
    ];
  if (!mark || (content.casesAreJobs && !mark.stated)) return undefined;
  return [
    [fluids[mark.fluid].name, mark.stated ? "reference case, by convolution" : "reference case"],
    ...["x", "y"].map((axis) => [variables[state[axis]].label, numberText(mark[axis])]),
  ];
}

function pointRows(x, y) {
  const { cloud, points } = view,
    point = crossplot.nearest(points.x, points.y, x, y);
  if (point < 0) return undefined;
  const [row, fluid] = [points.row[point], points.fluid[point]];
  const listed = new Set([state.x, state.y, ...panels.keys()]);
  return [
    [fluids[fluid].name, content.casesAreJobs ? `job ${jobs[row].number}` : ""],
    ...[...listed].flatMap((variable) => {
      const values = stored(cloud, variable, fluid);
      return values ? [[variables[variable].label, valueText(variable, values[row])]] : [];
    }),
  ];
}

function binRows(variable, x) {
  const { bins, all, chosen } = panels.get(variable),
    bin = Math.floor((x - bins.low) / bins.width);
  if (!(bin >= 0 && bin < bins.count)) return undefined;
  const edges = [bin, bin + 1].map((edge) => numberText(bins.low + edge * bins.width));
  return [
    [variables[variable].label, variables[variable].levels?.[bin] ?? edges.join(" to ")],
    ...fluids.flatMap(({ name }, fluid) =>
      all[fluid][bin] ? [[name, `${chosen ? `${chosen[fluid][bin]} of ` : ""}${all[fluid][bin]}`]] : [],
    ),
  ];
}

let pointer = { clientX: 0, clientY: 0, buttons: 0 };
document.addEventListener("pointermove", (event) => (pointer = event), true);

function showTip(rows) {
  const tip = byId("tip");
  tip.hidden = !rows || pointer.buttons > 0;
  if (tip.hidden) return;
  tip.replaceChildren(
    ...rows.map(([name, value], row) =>
      make("div", {}, make(row ? "span" : "b", {}, name), make("span", {}, value)),
    ),
  );
  const fits = pointer.clientX + 16 + tip.offsetWidth < innerWidth;
  tip.style.left = `${Math.max(0, pointer.clientX + (fits ? 16 : -16 - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, Math.min(pointer.clientY + 16, innerHeight - tip.offsetHeight))}px`;
}
