// Finds episodes by their events. A query is patterns separated by commas, each written like an episode, and an
// episode matches if it holds every pattern. A query that is still being typed is read as far as it goes.

import { episodes, events, steps } from "./model.js";

const TOKEN = /(?<mark><?->|[→↔{},])|"(?<quoted>(?:[^"]|"")*)"?|(?<bare>(?:(?!<?->)[^{},"→↔])+)/g;
// The page draws `{A, B}` as `A + B`. A plus between spaces is tried first, because one in C++ is part of that name.
const SPACED_PLUS = /(?:^|\s+)\+(?:\s+|$)/;

const eventsByName = new Map(["name", "code"].flatMap((key) => events.map((event) => [event[key], event])));
const foldedNames = events.map((event) => event.name.toLowerCase());

/** The event with exactly this name. Failing that, those that differ only in case, or else those that contain it. */
function eventsCalled(text) {
  if (eventsByName.has(text)) return new Set([eventsByName.get(text)]);
  const folded = text.toLowerCase();
  const alike = events.filter(({ index }) => foldedNames[index] === folded);
  return new Set(alike.length ? alike : events.filter(({ index }) => foldedNames[index].includes(folded)));
}

/** Splits the text at a separator, unless some event's name holds the whole text. */
const split = (text, separator) => (eventsCalled(text).size ? [text] : text.split(separator)).filter(Boolean);

/** A list of patterns. Each has steps. A step is a list of terms, and a term is the events it stands for. */
function parseQuery(query) {
  if (eventsByName.has(query.trim())) return [{ steps: [[eventsCalled(query.trim())]] }];
  const patterns = [{ steps: [[]] }];
  let inBraces = false;
  const add = (text) => patterns.at(-1).steps.at(-1).push(eventsCalled(text));
  const separate = () => inBraces || patterns.push({ steps: [[]] });
  for (const token of query.matchAll(TOKEN)) {
    const { mark, quoted, bare } = token.groups;
    if (mark === "{" || mark === "}") inBraces = mark === "{";
    else if (mark === ",") separate();
    else if (mark) {
      patterns.at(-1).steps.push([]);
      patterns.at(-1).inAnyOrder ||= mark === "↔" || mark === "<->";
    } else if (quoted) add(quoted.replaceAll('""', '"'));
    else if (bare && bare.trim() !== "+") {
      for (const part of split(bare.trim(), SPACED_PLUS).flatMap((text) => split(text, /\s*\+\s*/))) {
        split(part, /\s+/).forEach((name, index) => {
          if (index) separate();
          add(name);
        });
      }
    }
  }
  for (const pattern of patterns) pattern.steps = pattern.steps.filter((step) => step.length);
  return patterns.filter((pattern) => pattern.steps.length);
}

/** `fits` says, for each step of a pattern, which steps of episodes hold it. */
function fitsInOrder(fits, stepNumbers) {
  let reached = 0;
  return stepNumbers.some((number) => fits[reached][number] && ++reached === fits.length);
}

function fitsInAnyOrder(fits, stepNumbers) {
  const left = [...stepNumbers];
  return fits.every((fit) => {
    const place = left.findIndex((number) => fit[number]);
    return place >= 0 && left.splice(place, 1);
  });
}

/** The matching episodes, best first, and the events that the query names. */
export function search(query) {
  const patterns = parseQuery(query);
  const fitsOf = (terms) => steps.map((step) => terms.every((term) => step.some((event) => term.has(event))));
  let matching = episodes;
  for (const pattern of patterns) {
    const fits = pattern.steps.map(fitsOf);
    matching = matching.filter(
      ({ stepNumbers, inEitherOrder }) =>
        fitsInOrder(fits, stepNumbers) || ((pattern.inAnyOrder || inEitherOrder) && fitsInAnyOrder(fits, stepNumbers)),
    );
  }
  return { matching, named: new Set(patterns.flatMap((pattern) => pattern.steps.flat().flatMap((term) => [...term]))) };
}
