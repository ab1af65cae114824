// The top of a short list's page: each episode in words with the coverage so far, and what leads to what.

const ARROW_PIXELS = { thinnest: 2, thickest: 8 };

function showFindings(select) {
  const hasBars = Boolean(episodes[0].finding.bars);
  const inWords = (episode) =>
    element("div", "", drawSteps(episode), element("p", "sentence", episode.finding.sentence));
  new Table(byId("findings"), {
    pageSize: 20,
    choose: select,
    columns: [
      { heading: "#", className: "number", cell: (episode) => withCommas(episode.rank) },
      { heading: "Episode", cell: inWords },
      hasBars
        ? { heading: content.barsHeading, className: "shares", cell: ({ finding }) => drawBars(finding.bars) }
        : coverageColumn(),
    ],
  }).show(episodes);
  showSection(byId("findings-card"), content.aboutFindings);
  if (hasBars) byId("flow-card").hidden = true;
  else showFlow();
  byId("in-words").hidden = false;
}

function coverageColumn() {
  const covered = ({ finding }) => toFloat(finding.covered);
  const most = episodes.reduce((largest, episode) => Math.max(largest, Math.abs(covered(episode))), 0);
  // With losses, a part can be more than the total or less than nothing, and a share would then mislead.
  const asShares = hasShares && most <= totalUtility && episodes.every((episode) => covered(episode) >= 0);
  // Three digits, as in the headline.
  const decimals = most < totalUtility / 10 ? 2 : 1;
  const text = (episode) => (asShares ? percent(covered(episode) / totalUtility, decimals) : episode.finding.covered);
  const cell = (episode) => withBar(text(episode), most && covered(episode) / most);
  return { heading: "Covered so far", className: "number wraps", cell };
}

function drawBars(bars) {
  const draw = ({ label, share, note }) => {
    const caption = element("div", "caption", element("bdi", "", label), element("span", "note", note));
    return element("div", "", caption, drawBar(share));
  };
  return element("div", "bars", ...bars.map(draw));
}

/** Episodes that begin alike share those steps, so each path from a root is the beginning of a real episode. */
function flowTree() {
  const roots = new Map();
  for (const episode of episodes.filter((each) => each.support && !each.lacksOrder)) {
    let branches = roots;
    funnelOf(episode).forEach(({ stepNumbers: [step], reached, followed }) => {
      if (!branches.has(step)) branches.set(step, { step, reached, followed, next: new Map() });
      branches = branches.get(step).next;
    });
  }
  return [...roots.values()];
}

function drawArrow(followed) {
  const shaft = element("span", "shaft");
  const { thinnest, thickest } = ARROW_PIXELS;
  shaft.style.setProperty("--thickness", `${thinnest + (thickest - thinnest) * (followed.rate ?? 0)}px`);
  const arrow = element("span", "flow-arrow", element("span", "note", rateText(followed) || "?"), shaft);
  arrow.title = outOfAttempts(followed) || "No attempt has its deadline within the data.";
  return arrow;
}

/** A path that does not branch is one line, which wraps like text. Branches go below it, indented. */
function drawPath(first) {
  const line = element("div", "flow-line");
  let node = first;
  for (;;) {
    const box = drawSteps({ stepNumbers: [node.step] });
    box.append(element("span", "note", withCommas(node.reached)));
    line.append(element("span", "flow-step", ...(node.followed ? [drawArrow(node.followed)] : []), box));
    if (node.next.size !== 1) break;
    [node] = node.next.values();
  }
  const branches = [...node.next.values()].map(drawPath);
  // Below a line of several steps, it is not plain which of them branches.
  if (branches.length && node !== first) {
    branches.unshift(element("bdi", "note fork", `After ${steps[node.step].map(({ name }) => name).join(" + ")}:`));
  }
  return element("div", "flow-path", line, ...(branches.length ? [element("div", "branches", ...branches)] : []));
}

function showFlow() {
  const roots = flowTree();
  byId("flow").append(...roots.map(drawPath));
  byId("flow").hidden = byId("about-flow").hidden = !roots.length;
  byId("no-flow").hidden = roots.length > 0;
}
