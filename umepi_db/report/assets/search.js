// Finds episodes by their events. A query is patterns separated by commas, each written like an episode, and an
// episode matches if it holds every pattern. A query that is still being typed is read as far as it goes.

const TOKEN = /(->|[→↔{},])|"((?:[^"]|"")*)"?|((?:(?!->)[^{},"→↔])+)/g;
// The page draws `{A, B}` as `A + B`. A plus that touches a name, as in C++, is part of that name.
const PLUS = /(?:^|\s+)\+(?:\s+|$)/;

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

/** A list of patterns. A pattern is a list of steps, a step a list of terms, and a term the events it stands for. */
function parseQuery(query) {
  if (eventsByName.has(query.trim())) return [[[eventsCalled(query.trim())]]];
  const patterns = [[[]]];
  let inBraces = false;
  const add = (text) => patterns.at(-1).at(-1).push(eventsCalled(text));
  const separate = () => inBraces || patterns.push([[]]);
  for (const [, mark, quoted, bare] of query.matchAll(TOKEN)) {
    if (mark === "{" || mark === "}") inBraces = mark === "{";
    else if (mark === ",") separate();
    else if (mark) patterns.at(-1).push([]);
    else if (quoted) add(quoted.replaceAll('""', '"'));
    else if (bare && bare !== " + ") {
      for (const part of split(bare.trim(), PLUS)) {
        split(part, /\s+/).forEach((name, index) => {
          if (index) separate();
          add(name);
        });
      }
    }
  }
  return patterns.map((pattern) => pattern.filter((step) => step.length)).filter((pattern) => pattern.length);
}

/** The matching episodes, best first, and the events that the query names. */
function search(query) {
  const patterns = parseQuery(query);
  const fitsOf = (terms) => steps.map((step) => terms.every((term) => step.some((event) => term.has(event))));
  let matching = episodes;
  for (const pattern of patterns) {
    const fits = pattern.map(fitsOf);
    matching = matching.filter(({ stepNumbers }) => {
      let reached = 0;
      return stepNumbers.some((number) => fits[reached][number] && ++reached === fits.length);
    });
  }
  return { matching, named: new Set(patterns.flat(2).flatMap((term) => [...term])) };
}
