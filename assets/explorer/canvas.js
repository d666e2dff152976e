// What changes along the sweep is painted here, since Plotly takes several frames to redraw.
//
// A mark is `{ kind, name, items, ...style }`, in the units of its plot's axes. The canvas lies
// under the see-through plot, so grids, regions' dots and labels stay on top.

const DIAMOND = 1.3; // Plotly's, in radii.

const SYMBOLS = {
  circle: (context, x, y, r) => context.arc(x, y, r, 0, 2 * Math.PI),
  square: (context, x, y, r) => context.rect(x - r, y - r, 2 * r, 2 * r),
  diamond(context, x, y, r) {
    context.moveTo(x + DIAMOND * r, y);
    context.lineTo(x, y + DIAMOND * r);
    context.lineTo(x - DIAMOND * r, y);
    context.lineTo(x, y - DIAMOND * r);
  },
};

/** Items are `{ x, y, colour }`. With an `outline` width, they are hollow. */
function dots(context, { across, up }, { items, size, symbol = "circle", opacity = 1, outline }) {
  const [style, finish] = outline ? ["strokeStyle", "stroke"] : ["fillStyle", "fill"];
  Object.assign(context, { globalAlpha: opacity, lineWidth: outline ?? 1 });
  let current = null;
  for (const { x, y, colour } of items) {
    if (!across.holds(x) || !up.holds(y)) continue;
    if (colour !== current) context[style] = current = colour;
    context.beginPath();
    SYMBOLS[symbol](context, across.pixel(x), up.pixel(y), size / 2);
    context[finish]();
  }
}

/** Items are `[start, stop]`, or a Bézier curve's `[start, control, stop]`. */
function lines(context, { across, up }, { items, colour, width, dotted }) {
  const pixels = ([x, y]) => [across.pixel(x), up.pixel(y)];
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  if (dotted) context.setLineDash([width, width]);
  // One path that crosses itself many times takes longer to paint than its lines do one by one.
  for (const [start, next, stop] of items) {
    context.beginPath();
    context.moveTo(...pixels(start));
    if (stop) context.quadraticCurveTo(...pixels(next), ...pixels(stop));
    else context.lineTo(...pixels(next));
    context.stroke();
  }
}

/** A head at the middle of each of the same items, pointing from its start to its stop. */
function arrows(context, { across, up }, { items, colour, size }) {
  context.fillStyle = colour;
  for (const item of items) {
    const points = item.map(([x, y]) => [across.pixel(x), up.pixel(y)]);
    const [start, stop] = [points[0], points.at(-1)];
    const chord = start.map((value, i) => (value + stop[i]) / 2);
    const middle = points.length > 2 ? chord.map((value, i) => (value + points[1][i]) / 2) : chord;
    context.save();
    context.translate(...middle);
    context.rotate(Math.atan2(stop[1] - start[1], stop[0] - start[0]));
    context.beginPath();
    context.moveTo(size, 0);
    for (const side of [0.7, -0.7]) context.lineTo(-0.8 * size, side * size);
    context.fill();
    context.restore();
  }
}

/** Items are the centres of squares that reach `reach` each way. */
function boxes(context, { across, up }, { items, reach, colour, width }) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width });
  for (const [x, y] of items) {
    const [left, top] = [across.pixel(x - reach), up.pixel(y - reach)];
    context.strokeRect(left, top, across.pixel(x + reach) - left, up.pixel(y + reach) - top);
  }
}

/** Items are `{ x, y, text, align }`. */
function words(context, { across, up }, { items, size, font, colour, halo }) {
  Object.assign(context, { fillStyle: colour, strokeStyle: halo, lineWidth: 2.5 });
  Object.assign(context, { font: `${size}px ${font}`, lineJoin: "round" });
  for (const { x, y, text, align } of items) {
    const place = [across.pixel(x), up.pixel(y) + size / 4];
    context.textAlign = align;
    context.strokeText(text, ...place);
    context.fillText(text, ...place);
  }
}

let sheet = null; // A pixel for each cell.

/** Items are a square matrix's values, row by row, with NaN for a blank. */
function cells(context, { across, up }, { items, size, scale }) {
  if (sheet?.canvas.width !== size) sheet = new OffscreenCanvas(size, size).getContext("2d");
  const image = sheet.createImageData(size, size);
  const pixels = new Uint32Array(image.data.buffer);
  for (let cell = 0; cell < items.length; cell++) {
    if (!Number.isNaN(items[cell])) pixels[cell] = scale.pixel(items[cell]);
  }
  sheet.putImageData(image, 0, 0);
  const [left, top] = [across.pixel(0), up.pixel(0)];
  context.imageSmoothingEnabled = false;
  context.drawImage(sheet.canvas, left, top, across.pixel(size) - left, up.pixel(size) - top);
}

const PAINTERS = { dots, lines, arrows, boxes, words, cells };

function ruler(axis) {
  const [start, stop] = axis.range;
  const [first, slope] = [axis._offset + axis.l2p(start), axis._m];
  return {
    pixel: (value) => first + slope * (value - start),
    holds: (value) => value !== null && (value - start) * (stop - value) >= 0,
  };
}

/** Replace what `canvas` shows with `marks`, on the axes that Plotly has drawn in `plot`. */
export function paint(canvas, plot, marks) {
  const { width, height, xaxis, yaxis } = plot._fullLayout;
  const ratio = window.devicePixelRatio;
  const [wide, tall] = [width, height].map((length) => Math.round(length * ratio));
  if (canvas.width !== wide || canvas.height !== tall) {
    Object.assign(canvas, { width: wide, height: tall });
  }
  Object.assign(canvas.style, { width: `${wide / ratio}px`, height: `${tall / ratio}px` });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  const axes = { across: ruler(xaxis), up: ruler(yaxis) };
  const shown = marks.filter(({ items }) => items.length);
  for (const mark of shown) {
    context.save();
    PAINTERS[mark.kind](context, axes, mark);
    context.restore();
  }
  // A canvas has no elements for a test or a benchmark to wait for.
  canvas.dataset.drawn = [...new Set(shown.map(({ name }) => name))].join(" ");
}
