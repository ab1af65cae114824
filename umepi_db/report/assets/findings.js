// A short list: the few findings that open the page, and the columns that its kind has given to its tables.

import { byId, drawBar, drawSteps, element, onChoice, withBar } from "./elements.js";
import { content, episodes } from "./model.js";

export function showLeads(select) {
  for (const { rank, figure, text } of content.shortList.leads) {
    const episode = episodes[rank - 1];
    const button = element("button", "screen-only", "Look closer");
    const lead = element("article", "lead", element("p", "figure", figure), drawSteps(episode));
    lead.append(element("p", "", text), button);
    onChoice(button, () => select(episode));
    byId("leads").append(lead);
  }
  byId("leads").hidden = !content.shortList.leads.length;
}

function drawCell({ text, bars }, fullSize) {
  const share = (size) => fullSize && size / fullSize;
  if (!bars.length) return text;
  if (!bars[0].label) return withBar(text, share(bars[0].size));
  const draw = ({ size, label, note, colour }) => {
    const caption = element("div", "caption", element("bdi", "", label), element("span", "note", note));
    return element("div", "", caption, drawBar(share(size), colour));
  };
  return element("div", "bars", ...bars.map(draw));
}

/** The columns that are not empty. A column's bars have one scale in all sections. */
export function findingColumns() {
  return content.shortList.columns.flatMap(({ heading, fullSize }, index) => {
    const cellOf = (episode) => episode.finding.cells[index];
    const cells = episodes.map(cellOf);
    if (!cells.some((cell) => cell.text || cell.bars.length)) return [];
    const bars = cells.flatMap((cell) => cell.bars);
    const full = fullSize ?? Math.max(...bars.map(({ size }) => Math.abs(size)));
    return {
      heading,
      className: bars[0]?.label ? "labelled-bars" : bars.length ? "number with-bar" : "number",
      cell: (episode) => drawCell(cellOf(episode), full),
      key: cells.some(({ number }) => number !== null) && ((episode) => cellOf(episode).number ?? -1),
    };
  });
}
