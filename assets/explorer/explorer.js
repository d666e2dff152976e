// Holds what the visitor has chosen, and redraws the views when it changes.
//
// A view is a module with a `title`, a `legend(sweep)` and a pure function
// `figure(sweep, frame, theme)`. That returns Plotly's `traces` and `layout`, and the `targets`
// that pointer.js looks for under the mouse. It may add a `heading` that says what it found, and
// `marks` for canvas.js. A step is quick if only the marks depend on the frame.
// A view may also have a `key` of marks, the `level` of a group's tests that it shows, and
// `lacks(sweep)`, which says why it cannot be drawn.

import { paint } from "./canvas.js";
import { add } from "./dom.js";
import { ItemPanel } from "./item-panel.js";
import { Opener } from "./opener.js";
import { followPointer } from "./pointer.js";
import { Slider } from "./slider.js";
import { Sweep } from "./sweep.js";
import { draw, purge, readTheme } from "./theme.js";
import { TimeSlider } from "./time-slider.js";
import { NetworkKey, Toolbar } from "./toolbar.js";
import * as brain from "./views/brain.js";
import * as components from "./views/components.js";
import * as connectome from "./views/connectome.js";
import * as heatmap from "./views/heatmap.js";
import * as networkTests from "./views/network-tests.js";
import * as networks from "./views/networks.js";
import * as pattern from "./views/pattern.js";
import * as regions from "./views/regions.js";
import * as volcano from "./views/volcano.js";
import { Zoom } from "./zoom.js";

const VIEWS = { heatmap, volcano, connectome, brain, networks };
const GROUP_VIEWS = { pattern, ...VIEWS, networks: networkTests, regions, components };
const NOTHING_CLICKED = { edge: null, region: null, network_pair: null };

function edgeHeading({ edgeCount, fitted }) {
  return fitted
    ? `Edges: ${edgeCount ? edgeCount.toLocaleString("en") : "none"} significant`
    : "Not tested here";
}

export class Explorer {
  /** `choices` is spectralfc.ui.state.choices.Choices. Its `table` is Python's to change. */
  constructor(parent, { table: _, ...choices }) {
    this.choices = choices;
    this.reported = JSON.stringify(this.choices);
    const choose = (changes) => this.choose(changes);
    this.root = add(parent, "div", "sfc-explorer");
    const head = add(this.root, "div", "sfc-head");
    const summary = add(head, "div", "sfc-summary");
    this.readout = add(summary, "span", "sfc-readout");
    const words = add(summary, "div", "sfc-words");
    this.finding = add(words, "div", "sfc-finding");
    this.caption = add(words, "div", "sfc-caption");
    this.slider = new Slider(
      head,
      (index) => this.moveTo(index),
      () => this.restSoon(250),
    );
    this.time = new TimeSlider(head, (segment) => this.moveInTime(segment));
    this.zoom = new Zoom(summary, this.slider.area, choose);
    this.toolbar = new Toolbar(this.root, GROUP_VIEWS, choose);
    this.opener = new Opener(this.toolbar.root, this.root, (target) => this.pick(target));
    const row = add(this.root, "div", "sfc-views");
    this.panels = Object.keys(GROUP_VIEWS).map((name) => {
      const element = add(row, "figure", `sfc-view sfc-${name}`);
      const heading = add(element, "div", "sfc-heading");
      const frame = add(element, "div", "sfc-frame");
      const canvas = add(frame, "canvas", "sfc-canvas");
      const plot = add(frame, "div", "sfc-plot");
      const panel = {
        name,
        element,
        heading,
        canvas,
        plot,
        legend: add(element, "figcaption", "sfc-legend"),
      };
      followPointer(
        frame,
        panel,
        (target) => this.sweep.describe(target),
        (target) => this.pick(target),
      );
      return panel;
    });
    this.key = new NetworkKey(this.root, choose);
    this.itemPanel = new ItemPanel(this.root, () => this.close());
    add(this.root, "div", "sfc-table-waits", { textContent: "The table waits until you pause." });
    this.resizing = new ResizeObserver(
      () => this.width !== this.root.clientWidth && this.refresh(),
    );
    this.resizing.observe(this.root);
    this.onResize = () => this.height !== window.innerHeight && this.refresh();
    window.addEventListener("resize", this.onResize);
    this.watchDensity();
    // A canvas keeps the letters it was painted with.
    document.fonts.ready.then(() => this.sweep && this.root.isConnected && this.drawViews());
    this.onDetail = () => this.sweep?.receive(window.spectralfcDetails) && this.drawViews();
    window.addEventListener("spectralfc-detail", this.onDetail);
  }

  /** A window that moves to another screen keeps its size, but its canvases need other pixels. */
  watchDensity() {
    this.density = matchMedia(`(resolution: ${window.devicePixelRatio}dppx)`);
    this.density.onchange = () => {
      this.density.onchange = null;
      this.watchDensity();
      this.refresh();
    };
  }

  /** Take Streamlit's latest data. Most calls bring nothing new, and cost nothing. */
  update(sweeps, { frequency, views, zoom, openings }, report) {
    this.report = report;
    const [theme, opens] = [readTheme(this.root), openings !== this.choices.openings];
    if (opens) Object.assign(this.choices, { frequency, views, zoom, openings });
    if (!opens && sweeps[0].id === this.sweeps?.[0].id && theme.ink === this.theme.ink) return;
    this.sweeps = sweeps.map((packed) => new Sweep(packed));
    this.time.setSegments(sweeps.map(({ segment }) => segment));
    this.root.classList.toggle("sfc-timed", sweeps.length > 1);
    this.theme = theme;
    this.takeSegment();
    this.refresh();
  }

  /** A study over time has a sweep for each segment. Any other result has one. */
  takeSegment() {
    const index = Math.min(this.choices.segment, this.sweeps.length - 1);
    this.sweep = this.sweeps[index];
    this.sweep.receive(window.spectralfcDetails);
    this.time.show(index);
  }

  /** The curve over the frequency slider is Plotly's and slow, so it waits for a pause. */
  moveInTime(segment) {
    this.choices.segment = segment;
    this.takeSegment();
    this.sweep.apply(this.choices);
    this.moved = true;
    if (!this.pending) this.catchUp();
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.refresh(), 150);
    this.restSoon(250);
  }

  choose(changes) {
    Object.assign(this.choices, changes);
    this.showChoices();
    this.restSoon("search" in changes ? 500 : 0);
  }

  pick({ pair, region, networks: chosen }) {
    const { names, blocks, levels } = this.sweep;
    const networkNames = chosen?.map((block) => blocks[block].name);
    if (pair) {
      this.open({ edge: [names[pair.a], names[pair.b]] });
    } else if (chosen && levels.includes("network")) {
      this.open({ network_pair: networkNames });
    } else if (chosen) {
      this.choose({ networks: [...new Set(networkNames)] });
    } else if (!levels.includes("region")) {
      this.choose({ search: this.choices.search === names[region] ? "" : names[region] });
    } else if (this.choices.region === names[region]) {
      this.close();
    } else {
      this.open({ region: names[region], search: names[region] });
    }
  }

  open(changes) {
    this.choose({ ...NOTHING_CLICKED, ...changes });
    this.itemPanel.takeFocus();
    this.itemPanel.reveal();
  }

  /** A clicked region also narrowed the views, which ends with its panel. */
  close() {
    const { region, search } = this.choices;
    this.choose({ ...NOTHING_CLICKED, search: search === region ? "" : search });
  }

  moveTo(index) {
    this.choices.frequency = this.sweep.frames[index].frequency;
    this.slider.show(index);
    clearTimeout(this.resting);
    this.moved = index !== this.drawn;
    if (!this.pending) this.catchUp();
  }

  /** Draw a move at once. Of any more before the screen's next frame, only the last is drawn. */
  catchUp() {
    this.pending = null;
    if (!this.moved) return;
    this.moved = false;
    this.pending = requestAnimationFrame(() => this.catchUp());
    this.drawViews();
  }

  /** Python hears of a change after a pause, so that its rerun never holds up the next one. */
  restSoon(milliseconds) {
    clearTimeout(this.resting);
    this.resting = setTimeout(() => this.rest(), milliseconds);
  }

  rest() {
    const current = JSON.stringify(this.choices);
    if (current === this.reported) return;
    this.reported = current;
    this.report("choices", JSON.parse(current));
  }

  destroy() {
    cancelAnimationFrame(this.pending);
    clearTimeout(this.resting);
    clearTimeout(this.settling);
    this.slider.pause();
    this.resizing.disconnect();
    this.density.onchange = null;
    window.removeEventListener("resize", this.onResize);
    window.removeEventListener("spectralfc-detail", this.onDetail);
    this.root.querySelectorAll(".sfc-plot").forEach(purge);
  }

  refresh() {
    [this.width, this.height] = [this.root.clientWidth, window.innerHeight];
    if (!this.sweep || !this.width) return;
    const views = this.sweep.isGroup ? GROUP_VIEWS : VIEWS;
    for (const panel of this.panels) panel.view = views[panel.name];
    this.toolbar.setSweep(this.sweep, views);
    this.opener.setSweep(this.sweep);
    this.sliderShape = null;
    this.showChoices();
  }

  showSlider() {
    const { sweep, choices } = this;
    const shape = `${sweep.range} ${Boolean(sweep.item)}`;
    if (shape !== this.sliderShape) this.slider.setSweep(sweep, this.theme);
    this.sliderShape = shape;
    const index = sweep.nearest(choices.frequency);
    this.slider.show(index);
    this.zoom.show(sweep);
    // Python knows nothing of the range, and must take the same window.
    if (sweep.range === choices.zoom && choices.frequency !== sweep.frames[index].frequency) {
      choices.frequency = sweep.frames[index].frequency;
      this.restSoon(0);
    }
  }

  showChoices() {
    const { sweep, choices } = this;
    sweep.apply(choices);
    this.root.classList.toggle("sfc-picked", Boolean(sweep.item));
    this.showSlider();
    this.toolbar.show(choices, sweep.mode);
    this.key.show(sweep, choices, this.theme);
    for (const { name, view, element, heading, legend } of this.panels) {
      element.hidden = !choices.views.includes(name) || !view || Boolean(view.lacks?.(sweep));
      heading.hidden = !sweep.isGroup;
      if (element.hidden) continue;
      legend.replaceChildren();
      for (const [mark, colour, text] of view.key?.(sweep, this.theme) ?? []) {
        const entry = add(legend, "span", "sfc-entry");
        add(entry, "span", "sfc-mark", { textContent: mark }).style.color = colour;
        entry.append(text);
      }
      legend.append(" ", view.legend(sweep));
    }
    this.drawViews();
  }

  drawViews() {
    if (!this.width) return;
    const index = this.sweep.nearest(this.choices.frequency);
    const frame = this.sweep.frame(index);
    const filtered = frame.edges.length < frame.edgeCount;
    this.readout.textContent = [frame.label, this.sweep.segment].filter(Boolean).join(", ");
    this.finding.textContent = frame.summary ?? "";
    this.caption.textContent = frame.caption;
    this.toolbar.count(frame);
    this.opener.show(frame);
    this.toolbar.status.textContent = filtered
      ? `Showing ${frame.edges.length} of ${frame.edgeCount} edges`
      : "";
    for (const panel of this.panels.filter(({ element }) => !element.hidden)) {
      const figure = panel.view.figure(this.sweep, frame, this.theme);
      panel.targets = figure.targets;
      if (this.sweep.isGroup) panel.heading.textContent = figure.heading ?? edgeHeading(frame);
      draw(panel.plot, this.theme, figure);
      paint(panel.canvas, panel.plot, figure.marks ?? []);
    }
    this.itemPanel.show(this.sweep, frame, this.theme);
    this.drawn = index;
  }
}
