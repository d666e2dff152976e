// Edges and regions as the ring and the brain both draw them.

import { faded } from "../colours.js";
import { signColour, signKey } from "./direction.js";

const WIDTH_STEPS = 5; // Edges of one colour and width share a mark, which keeps redraws quick.
const CROWD = 200; // Edges.

export function positions(points) {
  return { x: points.map(([x]) => x), y: points.map(([, y]) => y), cliponaxis: false };
}

function colourOf(sweep, edge, theme) {
  if (edge.doubtful) return theme.muted;
  if (sweep.hasArrows && "leader" in edge) {
    return edge.leader ? theme.colour(sweep.palette.between) : theme.muted;
  }
  if (sweep.signed) return signColour(sweep, theme, edge.value);
  const vivid = edge.within || !sweep.hasNetworks;
  return vivid ? theme.colour(sweep.blocks[sweep.membership[edge.a]].colour) : theme.muted;
}

/** Marks for a frame's edges, then its marked pair. `lines(edge)` lists an edge's lines. */
export function edgeMarks(sweep, frame, theme, lines, heaviest) {
  const marks = new Map();
  // In a crowd, grey edges would pile up to black, and the sign drawn last would hide the other.
  const thinning = Math.min(1, Math.sqrt(CROWD / frame.edges.length));
  for (const edge of frame.edges) {
    const color = colourOf(sweep, edge, theme);
    const step = Math.ceil(WIDTH_STEPS * Math.min(Math.abs(edge.value) / sweep.limits.colour, 1));
    const key = `${color} ${step}`;
    if (!marks.has(key)) {
      const grey = color === theme.muted;
      const crowded = grey || sweep.signed ? thinning : 1;
      const opacity = (grey ? 0.38 : 0.85) * crowded * (frame.marked ? 0.5 : 1);
      const width = 0.4 + heaviest * (step / WIDTH_STEPS) ** 2;
      const colour = faded(color, opacity);
      marks.set(key, { kind: "lines", name: "edges", items: [], colour, width, grey });
    }
    marks.get(key).items.push(...lines(edge));
  }
  const drawn = [...marks.values()].sort((a, b) => b.grey - a.grey);
  if (sweep.hasArrows) {
    const items = frame.edges
      .filter(({ leader }) => leader)
      .flatMap((edge) => lines(edge).map((line) => (edge.leader > 0 ? line : line.toReversed())));
    const colour = theme.colour(sweep.palette.between);
    drawn.push({ kind: "arrows", name: "arrows", items, colour, size: 3 + heaviest });
  }
  if (!frame.marked) return drawn;
  const style = { colour: theme.ink, width: 3, dotted: !frame.edges.includes(frame.marked) };
  return [...drawn, { kind: "lines", name: "marked", items: lines(frame.marked), ...style }];
}

/** A dot for each region at `points`, which may hold several copies of all regions. */
export function regionDots(sweep, theme, points, size) {
  const regions = points.map((_, place) => place % sweep.names.length);
  const colours = sweep.blocks.map(({ colour }) => theme.colour(colour));
  const marker = {
    color: regions.map((region) => colours[sweep.membership[region]]),
    size: sweep.searching ? regions.map((region) => (sweep.found[region] ? size + 5 : size)) : size,
    opacity: 1,
    line: { width: 0 },
  };
  return { ...positions(points), mode: "markers", marker };
}

export const regionTargets = (sweep, points) =>
  points.map(([x, y], place) => ({ x, y, region: place % sweep.names.length }));

/** Points to aim at along each edge. `along(edge, share)` gives them, for each copy of the edge. */
export function edgeTargets(edges, along) {
  const shares = Array.from({ length: 25 }, (_, step) => (step + 1) / 26);
  return edges.flatMap((pair) =>
    shares.flatMap((share) =>
      along(pair, share).map(([x, y]) => ({ x, y, pair, text: pair.text })),
    ),
  );
}

export const edgeKey = (sweep, theme) => (sweep.hasArrows ? [] : signKey(sweep, theme, "━"));

export function edgeLegend(sweep) {
  if (sweep.directed) return `Arrows: ${sweep.direction(1)}. ${sweep.lagCaution}`;
  if (sweep.hasArrows) return `Arrows run from a sure leader. ${sweep.lagCaution}`;
  if (sweep.signed) return "";
  return `Thicker is stronger.${sweep.hasNetworks ? " Edges between networks are grey." : ""}`;
}
