// The card of the selected episode.

const occurrencesCommand = (rank) =>
  command(`sql "from occurrences(${content.runId}, ${rank})" --output occurrences.csv`);

const MOST_EVENTS_IN_A_STEP = 6;

class SelectedEpisode {
  episode = undefined;

  constructor() {
    this.timeline = new Timeline(byId("timeline"));
    const key = (row) => element("bdi", "", row.sequence);
    this.occurrences = new Table(byId("occurrences"), {
      pageSize: Number.MAX_SAFE_INTEGER,
      columns: [
        ...(content.hasSequences ? [{ heading: content.sequenceNoun, className: "name", cell: key }] : []),
        { heading: "Start", cell: (row) => row.start },
        { heading: "End", cell: (row) => row.end },
        { heading: "Utility", className: "number", cell: (row) => row.utility },
      ],
    });
    const underWay = (row) => (row.underWay ? withCommas(row.underWay) : "");
    this.funnel = new Table(byId("funnel"), {
      pageSize: 10,
      columns: [
        { heading: "Step", cell: (row) => drawSteps(row, undefined, MOST_EVENTS_IN_A_STEP) },
        { heading: "Reached", className: "number", cell: (row) => withBar(withCommas(row.reached), row.share) },
        { heading: "Follows", className: "number", cell: (row) => rateText(row.followed) },
        { heading: "Under way", className: "number wraps", cell: underWay },
        { heading: "Takes", className: "number wraps", cell: (row) => row.gap },
      ],
    });
    byId("timeline-title").textContent = `Occurrences starting per ${content.period}`;
    byId("measure").addEventListener("change", () => this.show(this.episode));
  }

  show(episode) {
    this.episode = episode;
    const trace = episode && traceOf(episode);
    byId("selected-title").textContent = episode ? `Episode ${withCommas(episode.rank)}` : "No episode is selected";
    byId("selected-steps").replaceChildren(episode ? drawSteps(episode) : "");
    showFacts(byId("selected-facts"), episode ? this.#facts() : []);
    byId("more-occurrences").replaceChildren(...(episode ? this.#whatIsLeftOut(trace) : []));
    byId("traced").hidden = !trace;
    if (!trace) return;
    const funnel = funnelOf(episode);
    byId("with-funnel").hidden = !funnel.length;
    this.funnel.show(funnel);
    this.timeline.show(trace.periods, byId("measure").value);
    this.occurrences.show(trace.best);
    byId("occurrences-title").textContent =
      trace.best.length < episode.support
        ? `The ${trace.best.length} most valuable of ${counted(episode.support, "occurrence")}`
        : counted(episode.support, "occurrence");
  }

  #facts() {
    const { utility, value, support, sequences, length, lift } = this.episode;
    return [
      ["Utility", utility],
      ...(hasShares ? [["Share of all", shareOfTotal(value)]] : []),
      ...(lift === null ? [] : [["Lift", liftText(this.episode)]]),
      ["Support", withCommas(support)],
      ...(sequences && content.hasSequences ? [[`${content.sequenceNoun}s`, withCommas(sequences)]] : []),
      ["Length", withCommas(length)],
    ];
  }

  #whatIsLeftOut(trace) {
    const { rank, support } = this.episode;
    if (trace) return trace.best.length < support ? ["To get all of them: ", occurrencesCommand(rank)] : [];
    const best = theBest(content.traces.length);
    return [`This page holds the occurrences of ${best} only. To get those of this one: `, occurrencesCommand(rank)];
  }
}
