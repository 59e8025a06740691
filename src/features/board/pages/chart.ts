import { plural } from "../../../base/text/text.js";
import { MINUTE } from "../../../base/text/time.js";
import type { ProgressPoint } from "../survey/progress-history.js";
import { type Html, html } from "./html.js";
import { age } from "./parts.js";
import type { Site } from "./site.js";

const WIDTH = 400;
const HEIGHT = 100;

/** Tasks done, under the tasks that there were, as two step lines. It runs up to now while the work is open. */
export function chart(points: readonly ProgressPoint[], isOpen: boolean, site: Site): Html {
  const [first, last] = [points[0], points.at(-1)];
  if (!first || !last) return html`<p class="muted">The chart begins with the first task.</p>`;
  const start = Date.parse(first.at);
  const span = Math.max(MINUTE, Date.parse(last.at) - start, isOpen ? site.now.getTime() - start : 0);
  const most = points.reduce((max, { total }) => Math.max(max, total), 1);
  // The last step needs some width to be seen. Of the points that share a column, the latest stands.
  const columns = new Map(
    points.map((point) => [Math.round(((Date.parse(point.at) - start) / span) * WIDTH * 0.97), point]),
  );
  const line = (key: "done" | "total"): string =>
    `${[...columns].map(([x, point], index) => `${index === 0 ? "M0 " : `H${x}V`}${(HEIGHT * (1 - point[key] / most)).toFixed(1)}`).join("")}H${WIDTH}`;
  return html`<figure class="chart">
    <div class="scale" aria-hidden="true"><span>${most}</span><span>0</span></div>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" role="img"
      aria-label="Tasks done over time: from ${first.done} to ${last.done} of ${plural(last.total, "task")}">
      <path class="area" d="${line("done")}V${HEIGHT}H0Z"/><path class="total" d="${line("total")}"/><path class="done" d="${line("done")}"/></svg>
    <figcaption>${age(first.at, site)}<span class="legend"><i class="done"></i>done <i class="total"></i>all</span>
      ${isOpen ? html`<span>now</span>` : age(last.at, site)}</figcaption></figure>`;
}
