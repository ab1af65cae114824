// Small pieces of the page. Whatever came from the data becomes a text node, never markup.

import { steps, totalUtility } from "./model.js";

// Control characters, line separators, and the marks that reorder text.
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
// As many as report.css defines. Further groups share the last.
const COLOURS = 6;

export const byId = (id) => document.getElementById(id);
export const withCommas = (number) => number.toLocaleString("en-US");
export const counted = (number, noun) => `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;
export const theBest = (number) => (number === 1 ? "the best episode" : `the best ${withCommas(number)} episodes`);

export function printable(text) {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

export function percent(share, decimals) {
  if (share < 0) return `-${percent(-share, decimals).replace(/[<>]/, "")}`;
  const least = 10 ** -decimals;
  const text = (100 * share).toFixed(decimals);
  if (share > 0 && Number(text) === 0) return `<${least.toFixed(decimals)}%`;
  if (share < 1 && Number(text) === 100) return `>${100 - least}%`;
  return `${text}%`;
}

// A total that is not positive has no shares.
export const hasShares = totalUtility > 0;
export const shareOfTotal = (value) => percent(value / totalUtility, 2);

export const rateText = (followed) => (followed?.starts ? percent(followed.rate, 0) : "");
export const outOfStarts = (followed) =>
  followed?.starts ? `${withCommas(followed.completed)} of ${withCommas(followed.starts)}` : "";

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) node.append(typeof child === "string" ? printable(child) : child);
  return node;
}

/** `facts` holds values by their labels. */
export function showFacts(list, facts) {
  const drawn = Object.keys(facts).map((label) =>
    element("div", "", element("dt", "", label), element("dd", "", facts[label])),
  );
  list.replaceChildren(...drawn);
}

/** A click that ends a drag over the node's text is meant for copying, and chooses nothing. */
export function onChoice(node, choose) {
  node.addEventListener("click", ({ detail: isByPointer }) => {
    const selection = getSelection();
    if (!(isByPointer && !selection.isCollapsed && selection.containsNode(node, true))) choose();
  });
}

/** A `colour` of null is grey. */
export function drawBar(share, colour = 0) {
  const name = share < 0 ? "loss" : colour === null ? "grey" : `colour-${Math.min(colour, COLOURS - 1)}`;
  const filled = element("span", name);
  filled.style.width = `${100 * Math.abs(share)}%`;
  return element("span", "bar", filled);
}

export const withBar = (text, share) => element("span", "", text, drawBar(share));

export function drawEvent({ name, code }, className) {
  const drawing = element("bdi", className, name);
  if (name !== code) drawing.title = printable(code);
  return drawing;
}

/**
 * Steps as boxes joined by arrows, with the `named` events marked, cut short after `most` events. It is one line of
 * text, so a copy of it reads as the episode.
 */
export function drawSteps({ stepNumbers, inEitherOrder }, named = new Set(), most = Infinity) {
  const drawing = element("div", "steps");
  let eventsLeft = most;
  for (const number of stepNumbers) {
    if (eventsLeft > 0) {
      const box = element("span", "step");
      for (const event of steps[number].slice(0, eventsLeft)) {
        if (box.firstChild) box.append(element("span", "plus", " + "));
        box.append(drawEvent(event, named.has(event) ? "event found" : "event"));
      }
      const arrow = element("span", "arrow", inEitherOrder ? "↔ " : "→ ");
      drawing.append(...(drawing.firstChild ? [" ", element("span", "linked", arrow, box)] : [box]));
    }
    eventsLeft -= steps[number].length;
  }
  if (eventsLeft < 0) drawing.append(element("span", "note", ` and ${counted(-eventsLeft, "more event")}`));
  return drawing;
}
