// The run, unpacked from what content.py wrote. Amounts are shown as exact text, and their floats only place them in
// charts. Events and mined episodes arrive most valuable first, so sorting them by position is exact.

const content = JSON.parse(document.getElementById("content").textContent);

const toFloat = (amount) => Number(amount.replaceAll(",", ""));
const totalUtility = toFloat(content.totalUtility);

// `name` is what a reader sees: the label, if the event has one.
const events = content.events.map(([code, quoted, utility, name], index) => ({ index, code, name, quoted, utility }));

// Each distinct step once, as a list of events.
const steps = content.steps.map((members) => members.map((index) => events[index]));

const episodes = content.episodes.map(([stepNumbers, utility, support, prefixSupports], index) => {
  const finding = content.findings[index];
  const length = stepNumbers.reduce((sum, number) => sum + steps[number].length, 0);
  // No lift is stored where chance would never give the episode. If it occurs all the same, its lift is infinite.
  const liftIfNone = finding && length > 1 && support > 0 ? Infinity : null;
  return {
    rank: index + 1,
    stepNumbers,
    length,
    utility,
    value: toFloat(utility),
    support,
    prefixSupports,
    sequences: content.sequences[index],
    finding,
    lift: finding?.lift ?? liftIfNone,
    lacksOrder: support > 0 && finding?.ordered === false,
    inEitherOrder: Boolean(finding?.inEitherOrder),
  };
});

const hasLifts = episodes.some(({ lift }) => lift !== null);
const byUtility = (episode) => (content.isRankedByUtility ? -episode.rank : episode.value);

/** An episode's occurrences, or null where the page leaves them out. */
function traceOf(episode) {
  if (episode.rank > content.traces.length) return null;
  const [periods, best] = content.traces[episode.rank - 1];
  return {
    periods: periods.map(([period, occurrences, utility]) => ({ period, occurrences, utility })),
    best: best.map(([sequence, start, end, utility]) => ({ sequence, start, end, utility })),
  };
}

/** How far the attempts at an episode got. Empty for one step, or where the page leaves its occurrences out. */
function funnelOf(episode) {
  const counts = content.funnels[episode.rank] ?? [];
  return counts.map(([reached, , underWay, gap], index) => ({
    stepNumbers: [episode.stepNumbers[index]],
    reached,
    share: reached && reached / counts[0][0],
    followed: index ? completion(episode, index, index + 1) : null,
    underWay,
    gap,
  }));
}

/**
 * How often an attempt that has taken `from` steps gets as far as `to` steps. Only attempts whose deadline lies within
 * the data count. The rate is null if there are none, and so is the whole where the page leaves the occurrences out.
 */
function completion(episode, from, to) {
  const settled = content.funnels[episode.rank]?.map(([, count]) => count);
  if (!settled) return null;
  const [attempts, completed] = [settled[from - 1], settled[to - 1]];
  return { attempts, completed, rate: attempts ? completed / attempts : null };
}

/** Best supported first, so that among rules with the same rate those that held only once come last. */
function rulesOf(someEpisodes) {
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
 * For each event of these episodes: how many of them hold it, and its weight, which is their share of the utility
 * of all these episodes. A loss weighs as much as a gain of the same size.
 */
function eventsOf(someEpisodes) {
  const counts = new Uint32Array(events.length);
  const values = new Float64Array(events.length);
  const lastSeenIn = new Uint32Array(events.length);
  let total = 0;
  for (const { rank, stepNumbers, value } of someEpisodes) {
    total += Math.abs(value);
    for (const number of stepNumbers) {
      for (const { index } of steps[number]) {
        if (lastSeenIn[index] === rank) continue;
        lastSeenIn[index] = rank;
        counts[index] += 1;
        values[index] += Math.abs(value);
      }
    }
  }
  return events
    .filter(({ index }) => counts[index])
    .map((event) => ({ event, episodes: counts[event.index], weight: total && values[event.index] / total }));
}
