// Fills the page, and keeps its lists and charts in step with the search and the selection.

// A row cuts a longer episode short. The selected one is drawn whole.
const MOST_EVENTS_IN_A_ROW = 60;

function showSummary() {
  document.title = byId("title").textContent = printable(content.title);
  const cut = episodes.length < content.episodeCount ? ` This page holds the best ${withCommas(episodes.length)}.` : "";
  byId("headline").textContent = content.headline + cut;
  byId("introduction").append(...content.introduction.map((line) => element("p", "", line)));
  byId("all-once").hidden =
    episodes.length < 2 || !content.isRankedByUtility || episodes.some(({ support }) => support > 1);
  byId("provenance").textContent = content.provenance;
  showFacts(byId("data"), content.data);
  showFacts(byId("parameters"), content.parameters);
  showSection(byId("empty"), content.ifEmpty);
  byId(episodes.length ? "results" : "empty").hidden = false;
  byId("about-lift").hidden = !hasLifts;
  byId("about-counts").hidden = content.hasAmounts;
  byId("about-losses").hidden = episodes.every(({ value }) => value >= 0);
  byId("about-shares").hidden = !hasShares || episodes.every(({ value }) => value >= 0 && value <= totalUtility);
  // Where there are findings, they come before the facts about the data.
  if (content.aboutFindings) byId("results").after(byId("facts"));
}

function showLeftOut() {
  const { runId, episodeCount, traces } = content;
  const add = (...parts) => byId("left-out").append(element("li", "", ...parts));
  if (episodes.length < episodeCount) {
    add(
      `The ${counted(episodeCount - episodes.length, "episode")} after the best ${withCommas(episodes.length)}. `,
      "They are missing from the search, the charts, the events and the rules. To get all episodes and rules: ",
      command(`export --run ${runId} --output episodes.csv`),
      " and ",
      command(`rules --run ${runId} --output rules.csv`),
    );
  }
  if (traces.length < episodes.length) {
    const next = traces.length + 1;
    add(
      `The occurrences of all but ${theBest(traces.length)}. To get those of episode ${withCommas(next)}: `,
      occurrencesCommand(next),
    );
  }
  const cut = episodes.slice(0, traces.length).find((episode) => traceOf(episode).best.length < episode.support);
  if (cut) {
    add(
      `An episode's occurrences after its ${traceOf(cut).best.length} most valuable. The chart counts them, `,
      `but the table does not list them. To get all those of episode ${withCommas(cut.rank)}: `,
      occurrencesCommand(cut.rank),
    );
  }
  add("What each event adds to an occurrence. To see that: ", command(`explain "EPISODE" --run ${runId}`));
}

function showResults() {
  let named = new Set();
  const inRow = ({ stepNumbers, inEitherOrder }, from, to) =>
    drawSteps({ stepNumbers: stepNumbers.slice(from, to), inEitherOrder }, named, MOST_EVENTS_IN_A_ROW);
  const number = (heading, cell, key, options) => ({ heading, cell, key, className: "number", ...options });
  const optional = { className: "number optional" };
  const wraps = { className: "number wraps" };
  const rowsAreTall = episodes.slice(0, 5).every(({ length }) => length > 15);

  const selected = new SelectedEpisode();
  const scatter = new Scatter(byId("scatter"), select);

  const episodeTable = new Table(byId("episodes"), {
    pageSize: rowsAreTall ? 5 : 15,
    sortBy: content.isRankedByUtility ? "Utility" : "#",
    ifEmpty: "No episode matches the search.",
    choose: select,
    isChosen: (episode) => episode === selected.episode,
    columns: [
      number("#", (row) => withCommas(row.rank), (row) => row.rank, { ascending: true }),
      { heading: "Episode", cell: (row) => inRow(row) },
      number("Utility", (row) => row.utility, byUtility),
      hasShares && number("Share", (row) => shareOfTotal(row.value), byUtility, optional),
      number("Support", (row) => withCommas(row.support), (row) => row.support),
      content.hasSequences &&
        episodes.every((row) => row.sequences !== null) &&
        number(`${content.sequenceNoun}s`, (row) => withCommas(row.sequences), (row) => row.sequences, optional),
      hasLifts
        ? number("Lift", liftText, (row) => row.lift, optional)
        : number("Length", (row) => withCommas(row.length), (row) => row.length, optional),
    ].filter(Boolean),
  });

  const eventTable = new Table(byId("events"), {
    pageSize: 10,
    sortBy: "Weight",
    ifEmpty: "No episode matches the search.",
    choose: ({ event }) => {
      byId("search").value = event.quoted;
      byId("search").focus({ preventScroll: true });
      // The box drops any line breaks in a name, so its value would not match.
      filter(event.quoted);
    },
    columns: [
      { heading: "Event", className: "name", cell: (row) => drawEvent(row.event) },
      number("Weight", (row) => withBar(percent(row.weight, 1), row.weight), (row) => row.weight),
      number("Episodes", (row) => withCommas(row.episodes), (row) => row.episodes),
      number("Own utility", (row) => row.event.utility, (row) => -row.event.index, optional),
    ],
  });

  const ruleTable = new Table(byId("rules"), {
    pageSize: rowsAreTall ? 5 : 10,
    sortBy: "How often",
    ifEmpty: "No rules to show. A rule needs an episode with two or more steps in a clear order.",
    choose: (rule) => select(rule.episode),
    columns: [
      number("#", (row) => withCommas(row.episode.rank), (row) => row.episode.rank, { ascending: true }),
      { heading: "After", cell: (row) => inRow(row.episode, 0, row.split) },
      { heading: "Comes", cell: (row) => inRow(row.episode, row.split) },
      number("How often", (row) => rateText(row.followed), (row) => row.followed?.rate ?? -1),
      number("Attempts", (row) => outOfAttempts(row.followed), (row) => row.followed?.attempts ?? -1, wraps),
      number("Confidence", (row) => percent(row.confidence, 1), (row) => row.confidence, optional),
      number("Utility", (row) => row.episode.utility, (row) => byUtility(row.episode), optional),
    ],
  });

  function select(episode, stayInPlace) {
    selected.show(episode);
    scatter.mark(episode);
    episodeTable.reveal(episode);
    const { top } = byId("selected").getBoundingClientRect();
    if (!stayInPlace && (top < 0 || top > innerHeight - 200)) byId("selected").scrollIntoView();
  }

  function filter(query) {
    const found = search(query);
    const { matching } = found;
    named = found.named;
    const all = counted(episodes.length, "episode");
    byId("matches").textContent = query.trim() ? `${withCommas(matching.length)} of ${all}` : all;
    episodeTable.show(matching);
    eventTable.show(eventsOf(matching));
    ruleTable.show(rulesOf(matching.filter((episode) => !episode.lacksOrder)));
    scatter.hold(matching);
    select(episodeTable.first, true);
  }

  byId("search").addEventListener("input", () => filter(byId("search").value));
  filter(byId("search").value);
  if (content.aboutFindings) showFindings(select);
}

showSummary();
if (episodes.length) {
  showResults();
  showLeftOut();
}
