// The run, as content.py wrote it. Amounts are shown as exact text, and their floats only place them in charts.
// Events and mined episodes arrive most valuable first, so sorting them by position is exact.

export const content = JSON.parse(document.getElementById("content").textContent);

/** From one list for each field to one record for each row. */
function records(lists) {
  const fields = Object.keys(lists);
  const record = (_, row) => Object.fromEntries(fields.map((field) => [field, lists[field][row]]));
  return (lists[fields[0]] ?? []).map(record);
}

export const toFloat = (amount) => Number(amount.replaceAll(",", ""));
export const totalUtility = toFloat(content.totalUtility);

// `name` is what a reader sees: the label, if the event has one.
export const events = records(content.events).map((event, index) => ({ ...event, index }));

// Each distinct step once, as a list of events.
export const steps = content.steps.map((members) => members.map((index) => events[index]));

export const episodes = records(content.episodes).map((episode, index) => {
  const finding = content.shortList?.findings[index];
  return Object.assign(episode, {
    rank: index + 1,
    length: episode.stepNumbers.reduce((sum, number) => sum + steps[number].length, 0),
    value: toFloat(episode.utility),
    finding,
    lacksOrder: episode.support > 0 && finding?.ordered === false,
    inEitherOrder: Boolean(finding?.inEitherOrder),
  });
});

export const byUtility = (episode) => (content.isRankedByUtility ? -episode.rank : episode.value);

/** An episode's occurrences, or null where the page leaves them out. */
export function traceOf(episode) {
  const trace = content.traces[episode.rank - 1];
  if (!trace) return null;
  const periods = records(trace.periods);
  const count = periods.reduce((sum, { occurrences }) => sum + occurrences, 0);
  return { periods, count, examples: records(trace.examples) };
}

/** How far the starts of an episode got. Empty for one step, or where the page leaves its occurrences out. */
export function funnelOf(episode) {
  const funnel = content.funnels[episode.rank] ?? [];
  return funnel.map((step, index) => ({
    ...step,
    stepNumbers: [episode.stepNumbers[index]],
    share: step.reached && step.reached / funnel[0].reached,
    followed: index ? completion(episode, index, index + 1) : null,
  }));
}

/**
 * How often a start that has taken `from` steps gets as far as `to` steps. Only starts whose deadline lies within the
 * data count. The rate is null if there are none, and so is the whole where the page leaves the occurrences out.
 */
function completion(episode, from, to) {
  const funnel = content.funnels[episode.rank];
  if (!funnel) return null;
  const starts = funnel[from - 1].settled;
  const completed = funnel[to - 1].settled;
  return { starts, completed, rate: starts ? completed / starts : null };
}

/** Best supported first, so that among rules with the same rate those that held only once come last. */
export function rulesOf(someEpisodes) {
  const rules = [];
  for (const episode of [...someEpisodes].sort((a, b) => b.support - a.support)) {
    episode.prefixSupports.forEach((prefixSupport, index) => {
      if (!prefixSupport) return;
      const followed = completion(episode, index + 1, episode.stepNumbers.length);
      rules.push({ episode, split: index + 1, followed, confidence: episode.support / prefixSupport });
    });
  }
  return rules;
}

/**
 * For each event of these episodes: how many of them hold it, and its weight, which is their share of the value of all
 * these episodes, or without amounts of their occurrences. A loss weighs as much as a gain of the same size.
 */
export function eventsOf(someEpisodes) {
  const counts = new Uint32Array(events.length);
  const weights = new Float64Array(events.length);
  const lastSeenIn = new Uint32Array(events.length);
  let total = 0;
  for (const { rank, stepNumbers, value, support } of someEpisodes) {
    const weight = content.hasAmounts ? Math.abs(value) : support;
    total += weight;
    for (const number of stepNumbers) {
      for (const { index } of steps[number]) {
        if (lastSeenIn[index] === rank) continue;
        lastSeenIn[index] = rank;
        counts[index] += 1;
        weights[index] += weight;
      }
    }
  }
  return events
    .filter(({ index }) => counts[index])
    .map((event) => ({ event, episodes: counts[event.index], weight: total && weights[event.index] / total }));
}
