// The crossplot and the factors' histograms, drawn by BokehJS.
"use strict";

const GREY = "#c9c9c9",
  BRUSH = "#0b5c8f";
const CLASS_SHADES = { I: 0.03, IIp: 0.08, II: 0.13, III: 0.05, IV: 0.09 };
const field = (name) => ({ field: name });
// Bokeh would read a bare string between dollar signs as TeX.
const plain = (text) => new Bokeh.PlainText({ text });

Bokeh.logger.set_level("warn");
try {
  // Else a pause of 0.3 s with the button down is a "press", and the drag or the click is lost.
  Bokeh.require("core/ui_gestures").UIGestures.press_threshold = 60_000;
} catch {
  // This setting is not public, and the page works without it.
}

function newFigure(options) {
  const ranges = { x_range: new Bokeh.Range1d(), y_range: new Bokeh.Range1d() };
  const figure = Bokeh.Plotting.figure({ ...ranges, tools: [], outline_line_color: null, ...options });
  figure.toolbar.logo = null;
  figure.grid.visible = false;
  figure.axis.minor_tick_line_color = null;
  figure.axis.axis_label_text_font_style = "normal";
  return figure;
}

/** Adds a glyph whose listed properties come from columns of the same names. Gives a function that sets them. */
function layer(figure, glyph, columns, style) {
  const empty = () => Object.fromEntries(columns.map((name) => [name, []]));
  const source = new Bokeh.ColumnDataSource({ data: empty() });
  figure[glyph]({ ...Object.fromEntries(columns.map((name) => [name, field(name)])), source, ...style });
  return (data = empty()) => (source.data = data);
}

function columnsOf(rows) {
  if (!rows.length) return undefined;
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
}

function setRange(range, [start, end]) {
  range.setv({ start, end, reset_start: start, reset_end: end });
}

function setTicks(axis, levels, room) {
  const step = Math.ceil((levels?.length ?? 0) / room.ticks);
  const ticks = (levels ?? []).map((_, level) => level).filter((level) => level % step === 0);
  const longest = Math.floor(room.letters / ticks.length);
  const short = (text) => (text.length > longest ? `${text.slice(0, longest - 1)}…` : text);
  const spacing = { desired_num_ticks: room.ticks, mantissas: room.ticks < 4 ? [1, 2, 3, 4, 5] : [1, 2, 5] };
  axis.ticker = levels ? new Bokeh.FixedTicker({ ticks }) : new Bokeh.AdaptiveTicker(spacing);
  axis.major_label_overrides = new Map(ticks.map((level) => [level, plain(short(levels[level]))]));
}

function onBrush(figure, act) {
  figure.on_event("selectiongeometry", (event) => event.final && act(event.geometry));
}

class Crossplot {
  constructor(element, { brush, hover, tap }) {
    // The page does the selecting, since a selection spans plots and outlives a change of job.
    const box = new Bokeh.BoxSelectTool({ renderers: [] });
    const lasso = new Bokeh.LassoSelectTool({ renderers: [], continuous: false });
    const tools = [box, lasso, "box_zoom", "pan", "wheel_zoom", "reset", "save"];
    const figure = (this.figure = newFigure({ width: 580, height: 500, tools, toolbar_location: "right" }));
    figure.toolbar.setv({ active_drag: box, active_scroll: null });
    const black = "#1c1c1c";
    this.setShades = layer(figure, "quad", ["left", "right", "top", "bottom", "fill_alpha"], {
      fill_color: black,
      line_color: null,
    });
    this.zeroLines = ["width", "height"].map(
      (dimension) => new Bokeh.Span({ location: 0, dimension, line_color: "#777" }),
    );
    this.zeroLines.forEach((line) => figure.add_layout(line));
    const most = fluids.length * clouds.reduce((largest, cloud) => Math.max(largest, cloud.count), 0);
    const dots = { line_color: null, size: most > 3000 ? 3.5 : most > 100 ? 6 : 9 };
    this.setOthers = layer(figure, "scatter", ["x", "y"], { ...dots, fill_color: GREY, fill_alpha: 0.6 });
    this.setChosen = layer(figure, "scatter", ["x", "y", "fill_color"], {
      ...dots,
      fill_alpha: most > 3000 ? 0.5 : 0.75,
    });
    this.setNames = layer(figure, "text", ["x", "y", "text", "text_baseline"], {
      text_align: "center",
      text_font_size: "12px",
      text_color: "#444",
    });
    this.setHalos = layer(figure, "multi_line", ["xs", "ys"], { line_color: "white", line_width: 4 });
    this.setTracks = layer(figure, "multi_line", ["xs", "ys", "line_color"], { line_width: 1.5 });
    this.setRims = layer(figure, "scatter", ["x", "y", "marker", "size"], {
      fill_color: "white",
      line_color: "white",
      line_width: 5,
    });
    this.setGaps = layer(figure, "segment", ["x0", "y0", "x1", "y1"], { line_color: black });
    this.setMarks = layer(figure, "scatter", ["x", "y", "marker", "size", "fill_color"], {
      line_color: black,
      line_width: 1.5,
    });
    this.setOutline = layer(figure, "patches", ["xs", "ys"], {
      fill_color: null,
      line_color: black,
      line_dash: "dashed",
      line_width: 1.5,
    });
    onBrush(figure, ({ type, x, y, x0, x1, y0, y1 }) =>
      brush(type === "rect" ? { x: [x0, x1, x1, x0], y: [y0, y0, y1, y1] } : { x: [...x], y: [...y] }),
    );
    figure.on_event("mousemove", ({ x, y }) => hover(x, y));
    figure.on_event("tap", ({ x, y }) => tap(x, y));
    this.shown = Bokeh.Plotting.show(figure, element);
  }

  setAxes(x, y, isAvo) {
    this.limits = [axisLimits(x, isAvo), axisLimits(y, isAvo)];
    const { x_range, y_range, xaxes, yaxes } = this.figure;
    [
      [x, x_range, xaxes[0]],
      [y, y_range, yaxes[0]],
    ].forEach(([variable, range, axis], index) => {
      const { label, levels, numbers } = variables[variable];
      setRange(range, this.limits[index]);
      setTicks(axis, numbers ? undefined : levels, { ticks: 6, letters: 80 });
      axis.axis_label = plain(label);
    });
    this.zeroLines.forEach((line) => (line.visible = isAvo));
  }

  /** `polarity` is 1 or −1, or null where there are no classes to show. */
  setClasses(polarity, nearZero) {
    const shades = [],
      names = [];
    const [[left, right], [bottom, top]] = this.limits;
    const within = (value, low, high) => Math.min(high, Math.max(low, polarity * value));
    const regions = {
      I: [nearZero, Infinity, -Infinity],
      IIp: [0, nearZero, -Infinity],
      II: [-nearZero, 0, -Infinity],
      III: [-Infinity, -nearZero, -Infinity],
      IV: [-Infinity, -nearZero, Infinity],
    };
    for (const [name, [from, to, far]] of polarity ? Object.entries(regions) : []) {
      const [a, b, edge] = [within(from, left, right), within(to, left, right), within(far, bottom, top)];
      shades.push({ left: a, right: b, top: 0, bottom: edge, fill_alpha: CLASS_SHADES[name] });
      if (Math.abs(b - a) > (right - left) / 40 && Math.abs(edge) > (top - bottom) / 25) {
        names.push({ x: (a + b) / 2, y: edge, text: name, text_baseline: edge < 0 ? "bottom" : "top" });
      }
    }
    this.setShades(columnsOf(shades));
    this.setNames(columnsOf(names));
  }

  setPoints(points, chosen, outline) {
    const isChosen = new Uint8Array(points.x.length);
    chosen.forEach((point) => (isChosen[point] = 1));
    const others = (values) => Float64Array.from(values.filter((_, point) => !isChosen[point]));
    const picked = (values) => Float64Array.from(chosen, (point) => values[point]);
    const fill_color = chosen.map((point) => fluids[points.fluid[point]].colour);
    this.setOthers({ x: others(points.x), y: others(points.y) });
    this.setChosen({ x: picked(points.x), y: picked(points.y), fill_color });
    this.setOutline(outline ? { xs: [outline.x], ys: [outline.y] } : undefined);
  }

  /** Each mark is `{x, y, fluid}`. One with `stated` is convolution's, and is joined to that mark. */
  setReferences(marks) {
    const look = ({ x, y, fluid, stated }) =>
      stated
        ? { x, y, marker: "circle", size: 8, fill_color: "white" }
        : { x, y, marker: "diamond", size: 20, fill_color: fluids[fluid].colour };
    const gap = ({ x, y, stated }) => ({ x0: x, y0: y, x1: stated.x, y1: stated.y });
    this.setRims(columnsOf(marks.filter((mark) => !mark.stated).map(look)));
    this.setMarks(columnsOf(marks.map(look)));
    this.setGaps(columnsOf(marks.filter((mark) => mark.stated).map(gap)));
  }

  /** Each track is the marks of one fluid, in the order of a slider. */
  setPaths(tracks) {
    const line = (marks) => ({
      xs: marks.map(({ x }) => x),
      ys: marks.map(({ y }) => y),
      line_color: fluids[marks[0].fluid].colour,
    });
    this.setTracks(columnsOf(tracks.map(line)));
    if (!content.casesAreJobs) this.setHalos(columnsOf(tracks.map(line)));
  }

  /** The index of the position nearest to (x, y) on the screen, if it is within a few pixels; else −1. */
  nearest(xs, ys, x, y) {
    const { x_range, y_range, inner_width, inner_height } = this.figure;
    const [across, up] = [
      inner_width / (x_range.end - x_range.start),
      inner_height / (y_range.end - y_range.start),
    ];
    let best = -1,
      least = 8 ** 2;
    for (let i = 0; i < xs.length; i++) {
      const distance = ((xs[i] - x) * across) ** 2 + ((ys[i] - y) * up) ** 2;
      if (distance < least) [best, least] = [i, distance];
    }
    return best;
  }
}

class Histogram {
  constructor(element, variable, { brush, hover, tap }) {
    const box = new Bokeh.BoxSelectTool({ renderers: [], dimensions: "width" });
    const borders = { min_border_left: 14, min_border_right: 14, min_border_top: 2 };
    const figure = (this.figure = newFigure({
      width: 176,
      height: 100,
      tools: [box],
      toolbar_location: null,
      ...borders,
    }));
    figure.toolbar.active_drag = box;
    figure.yaxis.visible = false;
    setTicks(figure.xaxes[0], variables[variable].levels, {
      ticks: variables[variable].levels ? 6 : 3,
      letters: 28,
    });
    const edges = ["left", "right", "bottom", "top"];
    this.setBrush = layer(figure, "quad", edges, {
      fill_color: BRUSH,
      fill_alpha: 0.1,
      line_color: BRUSH,
      line_dash: "dashed",
    });
    this.setAll = layer(figure, "quad", edges, { fill_color: GREY, line_color: null });
    this.setChosen = layer(figure, "quad", [...edges, "fill_color"], { line_color: null });
    onBrush(figure, ({ x0, x1 }) => brush([Math.min(x0, x1), Math.max(x0, x1)]));
    figure.on_event("mousemove", ({ x }) => hover(x));
    figure.on_event("tap", ({ x }) => tap(x));
    this.shown = Bokeh.Plotting.show(figure, element);
  }

  /** Counts are by fluid and bin. Each set is drawn as shares of its own sum, so that a small selection shows. */
  set(bins, all, chosen, range) {
    const stack = (counts, inset) => {
      const sum = counts.flat().reduce((a, b) => a + b, 0),
        bars = [];
      for (let bin = 0; bin < bins.count; bin++) {
        const [left, right] = [bin + inset, bin + 1 - inset].map((edge) => bins.low + edge * bins.width);
        let top = 0;
        counts.forEach((own, fluid) => {
          const bottom = top;
          if (own[bin])
            bars.push({
              left,
              right,
              bottom,
              top: (top += own[bin] / sum),
              fill_color: fluids[fluid].colour,
            });
        });
      }
      return bars;
    };
    const grey = stack([all[0].map((_, bin) => all.reduce((sum, own) => sum + own[bin], 0))], 0.03);
    const coloured = chosen ? stack(chosen, 0.18) : [];
    const top = 1.05 * [...grey, ...coloured].reduce((most, bar) => Math.max(most, bar.top), 0) || 1;
    setRange(this.figure.x_range, [bins.low, bins.high]);
    setRange(this.figure.y_range, [0, top]);
    this.setAll(columnsOf(grey));
    this.setChosen(columnsOf(coloured));
    this.setBrush(columnsOf(range ? [{ left: range[0], right: range[1], bottom: 0, top }] : []));
  }
}
