// What leads to what. Each path runs down the page, so that it never wraps, however narrow the page is.

import { byId, counted, drawSteps, element, outOfStarts, rateText } from "./elements.js";
import { episodes, funnelOf } from "./model.js";

/** Episodes that begin alike share those steps, so each path from a root is the beginning of a real episode. */
function roots() {
  const found = new Map();
  for (const episode of episodes.filter(({ finding }) => finding.ordered)) {
    let branches = found;
    for (const step of funnelOf(episode)) {
      const number = step.stepNumbers[0];
      if (!branches.has(number)) branches.set(number, { ...step, next: new Map() });
      branches = branches.get(number).next;
    }
  }
  return [...found.values()];
}

function drawArrow(followed, sign) {
  const arrow = element("div", "flow-arrow", element("span", "arrow", sign), ` ${rateText(followed) || "?"}`);
  arrow.title = outOfStarts(followed) || "No start has its deadline within the data.";
  return arrow;
}

function drawPath(node, sign) {
  const above = node.followed ? drawArrow(node.followed, sign) : element("div", "note", counted(node.reached, "start"));
  const path = element("div", "flow-path", above, drawSteps(node));
  const next = [...node.next.values()];
  if (next.length === 1) path.append(drawPath(next[0], "↓"));
  else if (next.length) path.append(element("div", "branches", ...next.map((each) => drawPath(each, "↳"))));
  return path;
}

export function showFlow() {
  const paths = roots().map((root) => drawPath(root));
  byId("flow").append(...paths);
  byId("flow-card").hidden = !paths.length;
}
