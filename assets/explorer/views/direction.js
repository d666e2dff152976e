// Which way a signed effect points, in the same words and colours in every view.

import { plain } from "../dom.js";
import { note, SIGNED_ON_DARK } from "../theme.js";

const LINE = /\S.{0,25}(?= (?!Hz|→)|$)|\S+/g; // As many words as fit under half a plot.

export function signColour({ palette }, theme, value) {
  if (theme.dark) return SIGNED_ON_DARK.at(value < 0 ? 1 : -2);
  return value < 0 ? palette.negative : palette.positive;
}

export function signKey(sweep, theme, mark) {
  const signs = sweep.signed ? [1, -1] : [];
  return signs.map((sign) => [mark, signColour(sweep, theme, sign), sweep.direction(sign)]);
}

/** Each direction at its end of an axis or a colour bar, `drop` pixels below the plot. */
export function directionNotes(sweep, theme, drop) {
  return [-1, 1].map((sign) => {
    const words = sign < 0 ? `← ${sweep.direction(sign)}` : `${sweep.direction(sign)} →`;
    const side = sign < 0 ? "right" : "left";
    return note(words.match(LINE).map(plain).join("<br>"), 0.5, 0, {
      xref: "paper",
      yref: "paper",
      xanchor: side,
      align: side,
      yanchor: "top",
      xshift: 10 * sign,
      yshift: -drop,
      font: { size: 12, color: signColour(sweep, theme, sign) },
    });
  });
}
