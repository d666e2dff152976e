// The frequency slider, on the same axis as the spectrum above it.

import { add } from "./dom.js";
import { spanText } from "./sweep.js";
import { draw } from "./theme.js";
import { MARGIN, spectrumFigure } from "./views/spectrum.js";

const KEY_STEPS = {
  ArrowLeft: -1,
  ArrowDown: -1,
  ArrowRight: 1,
  ArrowUp: 1,
  PageDown: -8,
  PageUp: 8,
  Home: -Infinity,
  End: Infinity,
};

const PLAY_MILLISECONDS = 220;

export class Slider {
  /** `onMove(index)` follows the handle, and `onRelease()` is called when it is let go. */
  constructor(parent, onMove, onRelease) {
    const root = add(parent, "div", "sfc-slider");
    for (const [side, pixels] of Object.entries(MARGIN)) {
      root.style.setProperty(`--margin-${side}`, `${pixels}px`);
    }
    const strip = add(root, "div", "sfc-strip");
    this.plot = add(strip, "div", "sfc-plot");
    const area = add(strip, "div", "sfc-strip-area");
    this.area = area;
    this.windows = [0, 1].map(() => add(area, "div", "sfc-window"));
    this.cursor = add(area, "div", "sfc-cursor");
    this.input = add(root, "input", "sfc-handle", { type: "range", min: 0, step: "any" });
    this.input.setAttribute("aria-label", "Frequency");

    this.button = add(root, "button", "sfc-play", {
      ariaLabel: "Play the sweep",
      ariaPressed: false,
    });
    this.button.onclick = () => {
      if (!this.timer) return this.play(onMove, onRelease);
      this.pause();
      onRelease();
    };

    this.input.oninput = () => onMove(this.sweep.nearest(this.input.valueAsNumber));
    this.input.onpointerdown = () => this.pause();
    this.input.onpointerup = this.input.onchange = onRelease;
    this.input.onkeydown = (event) => {
      if (!(event.key in KEY_STEPS)) return;
      event.preventDefault();
      this.pause();
      const [first, last] = this.ends;
      onMove(Math.max(first, Math.min(this.index + KEY_STEPS[event.key], last)));
    };
    this.input.onkeyup = (event) => event.key in KEY_STEPS && onRelease();

    const follow = (event) => {
      const [low, high] = this.sweep.range;
      onMove(this.sweep.nearest(low + ((high - low) * event.offsetX) / area.clientWidth));
    };
    area.onpointerdown = (event) => {
      this.pause();
      area.setPointerCapture(event.pointerId);
      follow(event);
    };
    area.onpointermove = (event) => area.hasPointerCapture(event.pointerId) && follow(event);
    area.onpointerup = () => {
      this.input.focus();
      onRelease();
    };
  }

  play(onMove, onRelease) {
    const last = () => this.ends[1];
    const step = (index) => {
      onMove(Math.min(index, last()));
      if (index < last()) {
        this.timer = setTimeout(() => step(index + 1), PLAY_MILLISECONDS);
      } else {
        this.pause();
        onRelease();
      }
    };
    this.showPlaying(true);
    step(this.index < last() ? this.index + 1 : this.ends[0]);
  }

  pause() {
    this.timer = clearTimeout(this.timer);
    this.showPlaying(false);
  }

  showPlaying(playing) {
    this.button.ariaPressed = playing;
    document.body.classList.toggle("sfc-playing", playing);
  }

  setSweep(sweep, theme) {
    this.sweep = sweep;
    [this.input.min, this.input.max] = sweep.range;
    this.ends = sweep.range.map((hz) => sweep.nearest(hz));
    this.fixed = sweep.frames.length === 1;
    this.input.hidden = this.button.hidden = this.fixed;
    this.area.classList.toggle("sfc-fixed", this.fixed);
    draw(this.plot, theme, spectrumFigure(sweep, theme));
  }

  /** Move the handle and the shaded window. They are not Plotly's, so this costs no redraw. */
  show(index) {
    const { frequency, spans, label } = this.sweep.frames[index];
    const [start, stop] = this.sweep.range;
    const percent = (hz) => 100 * Math.max(0, Math.min((hz - start) / (stop - start), 1));
    this.index = index;
    this.input.value = frequency;
    this.input.setAttribute("aria-valuetext", label);
    this.cursor.hidden = this.fixed || spans.length > 1;
    this.cursor.style.left = `${percent(frequency)}%`;
    for (const [place, shade] of this.windows.entries()) {
      shade.hidden = !spans[place];
      if (shade.hidden) continue;
      const [low, high] = spans[place];
      shade.style.left = `${percent(low)}%`;
      shade.style.width = `${percent(high) - percent(low)}%`;
      shade.replaceChildren();
      if (this.fixed) add(shade, "span", "sfc-ends", { textContent: spanText(spans[place]) });
    }
  }
}
