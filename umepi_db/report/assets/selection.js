// The card of the selected episode.

import { Timeline } from "./charts.js";
import { byId, counted, drawSteps, element, hasShares, rateText, shareOfTotal, showFacts } from "./elements.js";
import { theBest, withBar, withCommas } from "./elements.js";
import { content, funnelOf, traceOf } from "./model.js";
import { Table } from "./table.js";

const MOST_EVENTS_IN_A_STEP = 6;

function exampleTable() {
  const nameColumn = (heading, key) => ({ heading, className: "name", cell: (row) => element("bdi", "", row[key]) });
  const hasNames = content.traces.some(({ examples }) => examples.sequence?.[0]);
  return new Table(byId("occurrences"), {
    pageSize: Number.MAX_SAFE_INTEGER,
    columns: [
      content.hasSequences && hasNames && nameColumn(content.sequenceNoun, "sequence"),
      content.isAboutCases && nameColumn("Group", "group"),
      { heading: "Start", cell: (row) => row.start },
      { heading: "End", cell: (row) => row.end },
      content.hasAmounts && { heading: content.valueHeading, className: "number", cell: (row) => row.utility },
    ].filter(Boolean),
  });
}

function funnelTable() {
  const reached = (row) => withBar(withCommas(row.reached), row.share);
  const wait = (row) => element("span", "", row.wait, element("span", "note range", row.waitRange));
  return new Table(byId("funnel"), {
    pageSize: 10,
    columns: [
      { heading: "Step", className: "episode", cell: (row) => drawSteps(row, undefined, MOST_EVENTS_IN_A_STEP) },
      { heading: "Starts that got here", className: "number", cell: reached },
      { heading: "Follows", className: "number", cell: (row) => rateText(row.followed) },
      { heading: "Under way", className: "number", cell: (row) => (row.underWay ? withCommas(row.underWay) : "") },
      { heading: "Their wait", className: "number", cell: wait },
    ],
  });
}

function factsOf({ utility, value, support, sequences }) {
  return {
    ...(content.hasAmounts && { [content.valueHeading]: utility }),
    ...(content.hasAmounts && hasShares && { "Share of all": shareOfTotal(value) }),
    Times: withCommas(support),
    ...(sequences && content.hasSequences && { [`${content.sequenceNoun}s`]: withCommas(sequences) }),
  };
}

/** The funnel counts starts, and the rest of the page counts occurrences. */
function aboutBothCounts(funnel, { support }) {
  const finished = funnel.at(-1)?.reached ?? support;
  if (finished === support) return "";
  return (
    `${counted(finished, "start")} got to the end, but they make ${counted(support, "occurrence")}. Starts that end ` +
    "in the same event are one occurrence, which runs from the last of them. So a start can wait longer than an " +
    "occurrence takes."
  );
}

function examplesTitle({ examples, count }) {
  const all = counted(count, "occurrence") + (content.isAboutCases ? " in the cases" : "");
  if (examples.length === count) return all;
  return `The ${content.hasAmounts ? `${examples.length} most valuable` : `first ${examples.length}`} of ${all}`;
}

export class SelectedEpisode {
  episode = undefined;
  #timeline = new Timeline(byId("timeline"));
  #examples = exampleTable();
  #funnel = funnelTable();

  constructor() {
    byId("timeline-title").textContent = `Occurrences starting per ${content.period}`;
    byId("measure")?.addEventListener("change", () => this.show(this.episode));
  }

  show(episode) {
    this.episode = episode;
    const trace = episode && traceOf(episode);
    byId("selected-title").textContent = episode ? `Episode ${withCommas(episode.rank)}` : "No episode is selected";
    byId("selected-steps").replaceChildren(episode ? drawSteps(episode) : "");
    byId("selected-sentence").replaceChildren(element("span", "", episode?.finding?.sentence ?? ""));
    showFacts(byId("selected-facts"), episode && !content.isAboutCases ? factsOf(episode) : {});
    byId("untraced").textContent =
      episode && !trace ? `This page holds the occurrences of ${theBest(content.traces.length)} only.` : "";
    byId("traced").hidden = !trace;
    if (!trace) return;
    const funnel = funnelOf(episode);
    byId("with-funnel").hidden = !funnel.length;
    byId("both-counts").textContent = aboutBothCounts(funnel, episode);
    this.#funnel.show(funnel);
    this.#timeline.show(trace.periods, byId("measure")?.value ?? "occurrences");
    this.#examples.show(trace.examples);
    byId("occurrences-title").textContent = examplesTitle(trace);
  }
}
