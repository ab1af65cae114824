// Fills the page, and keeps its lists and charts in step with the search and the selection.

import { Scatter } from "./charts.js";
import { byId, counted, element, hasShares, printable, showFacts, theBest, withCommas } from "./elements.js";
import { showLeads } from "./findings.js";
import { showFlow } from "./flow.js";
import { EpisodeList, eventTable, ruleTable } from "./lists.js";
import { content, episodes, eventsOf, rulesOf, totalUtility } from "./model.js";
import { search } from "./search.js";
import { SelectedEpisode } from "./selection.js";

/** A part of the page with `data-if` stays only if each of the conditions that it names holds. */
function removeWhatDoesNotApply() {
  const headings = content.shortList?.columns.map(({ heading }) => heading) ?? [];
  const conditions = {
    episodes: episodes.length > 0,
    nothing: !episodes.length,
    amounts: content.hasAmounts,
    counts: !content.hasAmounts,
    cases: content.isAboutCases,
    "all-data": !content.isAboutCases,
    "long-list": !content.shortList,
    "either-order": episodes.some(({ inEitherOrder }) => inEitherOrder),
    "all-once": content.isRankedByUtility && episodes.length > 1 && episodes.every(({ support }) => support === 1),
    chance: headings.includes("Against chance"),
    odds: headings.includes("Odds"),
    losses: episodes.some(({ value }) => value < 0),
    "odd-shares": hasShares && episodes.some(({ value }) => value < 0 || value > totalUtility),
  };
  for (const part of document.querySelectorAll("[data-if]")) {
    if (!part.dataset.if.split(" ").every((name) => conditions[name])) part.remove();
  }
}

function whatIsLeftOut() {
  const missing = content.episodeCount - episodes.length;
  return [
    missing && `This page holds ${theBest(episodes.length)}, and leaves out the other ${withCommas(missing)}.`,
    content.traces.length < episodes.length && `It has the occurrences of ${theBest(content.traces.length)} only.`,
  ].filter(Boolean);
}

function showSummary() {
  const paragraphs = (lines) => lines.map((line) => element("p", "", line));
  document.title = byId("title").textContent = printable(content.title);
  byId("headline").textContent = printable(content.headline);
  byId("introduction").append(...paragraphs(content.introduction));
  byId("about-data").append(...paragraphs([...content.aboutData, ...whatIsLeftOut()]));
  byId("empty")?.append(element("h2", "", content.ifEmpty.heading), element("p", "", content.ifEmpty.text));
  byId("provenance").textContent = content.provenance;
  showFacts(byId("data"), content.data);
  showFacts(byId("parameters"), content.parameters);
}

function bringIntoView(node) {
  const { top } = node.getBoundingClientRect();
  if (top < 0 || top > innerHeight - 200) node.scrollIntoView();
}

function showResults() {
  let namedEvents = new Set();
  let cameFrom = null;
  const named = () => namedEvents;
  const selected = new SelectedEpisode();
  const list = new EpisodeList({ named, choose: select, isChosen: (episode) => episode === selected.episode });
  const scatter = byId("scatter") && new Scatter(byId("scatter"), select);
  const events = byId("events") && eventTable(({ event }) => searchFor(event.quoted));
  const rules = byId("rules") && ruleTable({ named, choose: (rule) => select(rule.episode) });

  function select(episode, stayInPlace) {
    selected.show(episode);
    scatter?.mark(episode);
    list.reveal(episode);
    if (stayInPlace) return;
    cameFrom = document.activeElement;
    byId("selected-title").focus({ preventScroll: true });
    bringIntoView(byId("selected"));
  }

  function goBack() {
    const isThere = cameFrom?.isConnected && cameFrom.matches("button");
    (isThere ? cameFrom : (document.querySelector("#episodes [aria-current] button") ?? byId("search"))).focus();
  }

  function searchFor(query) {
    byId("search").value = query;
    // The box drops any line breaks in a name, so its value would not match.
    filter(query);
    byId("search").focus({ preventScroll: true });
    byId("explorer").scrollIntoView();
  }

  function filter(query) {
    const found = search(query);
    const { matching } = found;
    namedEvents = found.named;
    const all = counted(episodes.length, "episode");
    byId("matches").textContent = query.trim() ? `${withCommas(matching.length)} of ${all}` : all;
    list.show(matching);
    events?.show(eventsOf(matching));
    rules?.show(rulesOf(matching.filter((episode) => !episode.lacksOrder)));
    scatter?.hold(matching);
    select(list.first, true);
  }

  byId("search").addEventListener("input", () => filter(byId("search").value));
  byId("back").addEventListener("click", goBack);
  byId("selected").addEventListener("keydown", ({ key }) => key === "Escape" && goBack());
  filter(byId("search").value);
  if (content.shortList) {
    showLeads(select);
    showFlow();
  }
}

removeWhatDoesNotApply();
showSummary();
if (episodes.length) showResults();
