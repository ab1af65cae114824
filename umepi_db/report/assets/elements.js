// Small pieces of the page. Whatever came from the data becomes a text node, never markup.

// Control characters, line separators, and the marks that reorder text.
const UNPRINTABLE = /[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

const byId = (id) => document.getElementById(id);
const withCommas = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;
const theBest = (number) => (number === 1 ? "the best episode" : `the best ${withCommas(number)} episodes`);

function printable(text) {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, "0")}`;
  });
}

function percent(share, decimals) {
  if (share < 0) return `-${percent(-share, decimals).replace(/[<>]/, "")}`;
  const least = 10 ** -decimals;
  const text = (100 * share).toFixed(decimals);
  if (share > 0 && Number(text) === 0) return `<${least.toFixed(decimals)}%`;
  if (share < 1 && Number(text) === 100) return `>${100 - least}%`;
  return `${text}%`;
}

// A total that is not positive has no shares.
const hasShares = totalUtility > 0;
const shareOfTotal = (value) => percent(value / totalUtility, 2);
const liftText = ({ lift }) =>
  lift === null ? "" : `${lift.toLocaleString("en-US", { maximumSignificantDigits: 3 })}×`;

const rateText = (followed) => (followed?.attempts ? percent(followed.rate, 0) : "");
const outOfAttempts = (followed) =>
  followed?.attempts ? `${withCommas(followed.completed)} of ${withCommas(followed.attempts)}` : "";

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  for (const child of children) node.append(typeof child === "string" ? printable(child) : child);
  return node;
}

const command = (text) => element("code", "command", `umepi-db ${text}`);

/** Fills a card's heading and first paragraph. Text between backticks is code. */
function showSection(card, { heading, text }) {
  card.querySelector("h2").textContent = heading;
  const parts = text.split("`").map((part, index) => element(index % 2 ? "code" : "span", "", part));
  card.querySelector("p").append(...parts);
}

function showFacts(list, facts) {
  list.replaceChildren(
    ...facts.map(([label, value]) => element("div", "", element("dt", "", label), element("dd", "", value))),
  );
}

function drawBar(share) {
  const filled = element("span", share < 0 && "loss");
  filled.style.width = `${100 * Math.abs(share)}%`;
  return element("span", "bar", filled);
}

const withBar = (text, share) => element("span", "", text, drawBar(share));

function drawEvent({ name, code }, className) {
  const drawing = element("bdi", className, name);
  if (name !== code) drawing.title = printable(code);
  return drawing;
}

/** Steps as boxes joined by arrows, with the `named` events marked, cut short after `most` events. */
function drawSteps({ stepNumbers, inEitherOrder }, named = new Set(), most = Infinity) {
  const drawing = element("div", "steps");
  const arrow = () => element("span", "arrow", inEitherOrder ? "↔" : "→");
  let eventsLeft = most;
  for (const number of stepNumbers) {
    if (eventsLeft > 0) {
      const box = element("span", "step");
      for (const event of steps[number].slice(0, eventsLeft)) {
        box.append(drawEvent(event, named.has(event) ? "event found" : "event"));
      }
      drawing.append(drawing.firstChild ? element("span", "linked", arrow(), box) : box);
    }
    eventsLeft -= steps[number].length;
  }
  if (eventsLeft < 0) drawing.append(element("span", "note", `and ${counted(-eventsLeft, "more event")}`));
  return drawing;
}
