// The card of the selected episode.

const occurrencesCommand = (rank) =>
  command(`sql "from occurrences(${content.runId}, ${rank})" --output occurrences.csv`);

const MOST_EVENTS_IN_A_STEP = 6;

class SelectedEpisode {
  episode = undefined;

  constructor() {
    this.timeline = new Timeline(byId("timeline"));
    const sequence = { heading: content.sequenceNoun, className: "name", cell: (row) => element("bdi", "", row.sequence) };
    this.occurrences = new Table(byId("occurrences"), {
      pageSize: Number.MAX_SAFE_INTEGER,
      columns: [
        ...(content.hasSequences ? [sequence] : []),
        { heading: "Start", cell: (row) => row.start },
        { heading: "End", cell: (row) => row.end },
        { heading: "Utility", className: "number", cell: (row) => row.utility },
      ],
    });
    this.funnel = new Table(byId("funnel"), {
      pageSize: 10,
      columns: [
        { heading: "Step", cell: (row) => drawSteps(row, undefined, MOST_EVENTS_IN_A_STEP) },
        { heading: "Reached", className: "number", cell: (row) => withBar(whole(row.reached), row.share) },
        { heading: "Under way", className: "number wraps", cell: (row) => (row.underWay ? whole(row.underWay) : "") },
        { heading: "Takes", className: "number wraps", cell: (row) => row.gap },
      ],
    });
    byId("timeline-title").textContent = `Occurrences starting per ${content.period}`;
    byId("measure").addEventListener("change", () => this.show(this.episode));
  }

  show(episode) {
    this.episode = episode;
    const trace = episode && traceOf(episode);
    byId("selected-title").textContent = episode ? `Episode ${whole(episode.rank)}` : "No episode is selected";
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
    const { utility, value, support, sequences, length, finding } = this.episode;
    return [
      ["Utility", utility],
      ...(hasShares ? [["Share of all", shareOfTotal(value)]] : []),
      ...(finding && length > 1 ? [["Lift", timesChance(this.episode)]] : []),
      ["Support", whole(support)],
      ...(sequences && content.hasSequences ? [[`${content.sequenceNoun}s`, whole(sequences)]] : []),
      ["Length", whole(length)],
    ];
  }

  #whatIsLeftOut(trace) {
    const { rank, support } = this.episode;
    if (trace) return trace.best.length < support ? ["All of them: ", occurrencesCommand(rank)] : [];
    const best = counted(content.traces.length, "episode");
    return [`This page holds the occurrences of the best ${best} only. For this one's: `, occurrencesCommand(rank)];
  }
}
