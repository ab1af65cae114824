// The tables of episodes, events and rules.

import { byId, drawEvent, drawSteps, element, hasShares, outOfStarts, percent, rateText } from "./elements.js";
import { shareOfTotal, withBar } from "./elements.js";
import { findingColumns } from "./findings.js";
import { byUtility, content, episodes } from "./model.js";
import { Table, numberColumn } from "./table.js";

// A row cuts a longer episode short. The selected one is drawn whole.
const MOST_EVENTS_IN_A_ROW = 60;
const rowsAreTall = episodes.slice(0, 5).every(({ length }) => length > 15);

/** `named()` gives the events that the search names. */
const drawPart = ({ stepNumbers, inEitherOrder }, named, from, to) =>
  drawSteps({ stepNumbers: stepNumbers.slice(from, to), inEitherOrder }, named(), MOST_EVENTS_IN_A_ROW);

const rankColumn = (rankOf) => ({ ...numberColumn("#", rankOf), className: "rank", ascending: true });

function minedColumns() {
  const largest = episodes.reduce((most, { value }) => Math.max(most, Math.abs(value)), 0);
  return [
    numberColumn(content.valueHeading, byUtility, (row) => withBar(row.utility, largest && row.value / largest)),
    hasShares && numberColumn("Share", byUtility, (row) => shareOfTotal(row.value)),
    numberColumn("Times", (row) => row.support),
    content.hasSequences &&
      episodes.every((row) => row.sequences !== null) &&
      numberColumn(`${content.sequenceNoun}s`, (row) => row.sequences),
  ].filter(Boolean);
}

/** One table for each section of a short list, or else one for all episodes. */
export class EpisodeList {
  #parts;

  constructor({ named, choose, isChosen }) {
    const sections = content.shortList?.sections ?? [{ heading: "Episodes", text: "" }];
    const said = new Set([""]);
    this.#parts = sections.flatMap(({ heading, text }, index) => {
      const holds = (episode) => (episode.finding?.section ?? 0) === index;
      if (!episodes.some(holds)) return [];
      const section = element("section", "", element("h2", "", heading));
      if (!said.has(text)) section.append(element("p", "note", text));
      said.add(text);
      byId("episodes").append(section);
      const table = new Table(section, {
        pageSize: rowsAreTall ? 5 : content.shortList ? 20 : 15,
        sortBy: content.isRankedByUtility ? content.valueHeading : "#",
        choose,
        isChosen,
        columns: [
          rankColumn((row) => row.rank),
          { heading: "Episode", className: "episode", cell: (row) => drawPart(row, named) },
          ...(content.shortList ? findingColumns() : minedColumns()),
        ],
      });
      return { section, table, holds };
    });
  }

  show(someEpisodes) {
    for (const { section, table, holds } of this.#parts) {
      table.show(someEpisodes.filter(holds));
      section.hidden = !table.first;
    }
    byId("no-match").hidden = someEpisodes.length > 0;
  }

  reveal(episode) {
    for (const { table } of this.#parts) table.reveal(episode);
  }

  get first() {
    return this.#parts.find(({ table }) => table.first)?.table.first;
  }
}

export function eventTable(choose) {
  return new Table(byId("events"), {
    pageSize: 10,
    sortBy: "Weight",
    ifEmpty: "No episode matches the search.",
    choose,
    columns: [
      { heading: "Event", className: "name", cell: (row) => drawEvent(row.event) },
      numberColumn("Weight", (row) => row.weight, (row) => withBar(percent(row.weight, 1), row.weight)),
      numberColumn("Episodes", (row) => row.episodes),
      numberColumn(`${content.valueHeading} in all`, (row) => -row.event.index, (row) => row.event.utility),
    ],
  });
}

export function ruleTable({ named, choose }) {
  return new Table(byId("rules"), {
    pageSize: rowsAreTall ? 5 : 10,
    sortBy: "How often",
    ifEmpty: "There are no rules, because no episode here has several steps in a clear order.",
    choose,
    columns: [
      rankColumn((row) => row.episode.rank),
      { heading: "After", className: "episode labelled", cell: (row) => drawPart(row.episode, named, 0, row.split) },
      { heading: "Comes", className: "episode labelled", cell: (row) => drawPart(row.episode, named, row.split) },
      numberColumn("How often", (row) => row.followed?.rate ?? -1, (row) => rateText(row.followed)),
      numberColumn("Starts", (row) => row.followed?.starts ?? -1, (row) => outOfStarts(row.followed)),
      numberColumn("Confidence", (row) => row.confidence, (row) => percent(row.confidence, 1)),
    ],
  });
}
