// The two charts: value against frequency, and one episode over time. `Chart` comes from the script before this one.

import { counted, withCommas } from "./elements.js";
import { content, episodes, toFloat } from "./model.js";

// Episodes in one cell of this grid share a dot, so even a huge run draws quickly.
const GRID = { columns: 150, rows: 80 };
// An axis is logarithmic when its largest value is more than this many times its smallest.
const WIDE_RANGE = 50;

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

Chart.defaults.animation = false;
Chart.defaults.maintainAspectRatio = false;
Chart.defaults.locale = "en-US";
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.plugins.legend.display = false;
Chart.defaults.plugins.tooltip.displayColors = false;

// Functions, so that each update follows the reader's light or dark scheme.
const inColour = (name, opacity = "") => () => colour(name) + opacity;
for (const media of ["(prefers-color-scheme: dark)", "print"]) {
  matchMedia(media).addEventListener("change", () => {
    for (const chart of Object.values(Chart.instances)) {
      chart.resize();
      chart.update();
    }
  });
}

function axis({ title, ticks, ...options }) {
  return {
    title: { display: Boolean(title), text: title, color: inColour("muted") },
    grid: { color: inColour("line") },
    ticks: { color: inColour("muted"), maxRotation: 0, autoSkipPadding: 16, ...ticks },
    ...options,
  };
}

/** The range of one measure, taken over all episodes so that a search does not move the axes. */
function rangeOf(measure) {
  const low = episodes.reduce((least, episode) => Math.min(least, measure(episode)), Infinity);
  const high = episodes.reduce((most, episode) => Math.max(most, measure(episode)), -Infinity);
  const isWide = low > 0 && high > WIDE_RANGE * low;
  const scaled = isWide ? Math.log : (value) => value;
  return {
    place: (episode) => (scaled(measure(episode)) - scaled(low)) / (scaled(high) - scaled(low) || 1),
    axis: (title, ticks) =>
      axis({
        title: isWide ? `${title} (logarithmic)` : title,
        type: isWide ? "logarithmic" : "linear",
        suggestedMin: low,
        suggestedMax: high,
        ticks,
      }),
  };
}

export class Scatter {
  constructor(canvas, choose) {
    this.supports = rangeOf((episode) => episode.support);
    this.utilities = rangeOf((episode) => episode.value);
    this.dots = { data: [], order: 1, pointRadius: 3.5, borderWidth: 0, backgroundColor: inColour("accent", "99") };
    this.ring = {
      data: [],
      pointRadius: 7,
      pointHoverRadius: 7,
      borderWidth: 2.5,
      borderColor: inColour("chosen"),
      backgroundColor: "transparent",
    };
    const describe = ({ raw: { episode, others } }) => [
      `Episode ${withCommas(episode.rank)}${others ? `, and ${counted(others, "other")} here` : ""}`,
      `${content.valueHeading} ${episode.utility}, ${counted(episode.support, "time")}`,
    ];
    this.chart = new Chart(canvas, {
      type: "scatter",
      data: { datasets: [this.dots, this.ring] },
      options: {
        parsing: false,
        clip: false,
        layout: { padding: 8 },
        interaction: { mode: "nearest", intersect: true },
        elements: { point: { hitRadius: 4 } },
        scales: { x: this.supports.axis("Times", { precision: 0 }), y: this.utilities.axis(content.valueHeading) },
        plugins: { tooltip: { filter: (_, index) => index === 0, callbacks: { label: describe } } },
        onClick: (_, [hit], chart) => hit && choose(chart.data.datasets[hit.datasetIndex].data[hit.index].episode),
      },
    });
  }

  /** `someEpisodes` come best first, so each dot stands for the best of its cell. `mark` draws them. */
  hold(someEpisodes) {
    const cells = new Map();
    for (const episode of someEpisodes) {
      const column = Math.round(this.supports.place(episode) * GRID.columns);
      const cell = column * (GRID.rows + 1) + Math.round(this.utilities.place(episode) * GRID.rows);
      if (cells.has(cell)) cells.get(cell).others += 1;
      else cells.set(cell, dotOf(episode));
    }
    // Without parsing, Chart.js takes the points to be in order of x.
    this.dots.data = [...cells.values()].sort((a, b) => a.x - b.x);
  }

  mark(episode) {
    this.ring.data = episode ? [dotOf(episode)] : [];
    this.chart.update();
  }
}

const dotOf = (episode) => ({ x: episode.support, y: episode.value, episode, others: 0 });

export class Timeline {
  constructor(canvas) {
    this.bars = { data: [], backgroundColor: inColour("accent"), categoryPercentage: 0.95, maxBarThickness: 48 };
    const describe = ({ dataIndex }) => {
      const { occurrences, utility } = this.periods.get(dataIndex) ?? { occurrences: 0, utility: "0" };
      const count = counted(occurrences, "occurrence");
      return content.hasAmounts ? [count, `${content.valueHeading} ${utility}`] : count;
    };
    this.chart = new Chart(canvas, {
      type: "bar",
      data: { labels: content.periodStarts, datasets: [this.bars] },
      options: {
        interaction: { mode: "index", intersect: false },
        scales: {
          x: axis({ grid: { display: false } }),
          y: axis({ beginAtZero: true, ticks: { maxTicksLimit: 5 } }),
        },
        plugins: { tooltip: { callbacks: { title: ([{ label }]) => `From ${label}`, label: describe } } },
      },
    });
  }

  /** `measure` is "occurrences" or "utility". */
  show(periods, measure) {
    this.periods = new Map(periods.map((totals) => [totals.period, totals]));
    const height = (totals) => (measure === "utility" ? toFloat(totals.utility) : totals.occurrences);
    this.bars.data = content.periodStarts.map((_, period) =>
      this.periods.has(period) ? height(this.periods.get(period)) : 0,
    );
    this.chart.options.scales.y.ticks.precision = measure === "utility" ? undefined : 0;
    this.chart.update();
  }
}
