// The top of a short list's page: each episode in words with the coverage so far, and what leads to what.

const ARROW_PIXELS = { thinnest: 2, thickest: 12 };

function showFindings(select) {
  const covered = ({ finding }) => toFloat(finding.covered);
  const most = episodes.reduce((largest, episode) => Math.max(largest, Math.abs(covered(episode))), 0);
  // With losses, a part can be more than the total or less than nothing, and then only amounts read right.
  const asShares = hasShares && most <= totalUtility && episodes.every((episode) => covered(episode) >= 0);
  // Three digits, as in the headline.
  const decimals = most < totalUtility / 10 ? 2 : 1;
  const text = (episode) => (asShares ? percent(covered(episode) / totalUtility, decimals) : episode.finding.covered);
  const coverage = (episode) => withBar(text(episode), most && covered(episode) / most);
  const inWords = ({ stepNumbers, finding }) =>
    element("div", "", drawSteps(stepNumbers), element("p", "sentence", finding.sentence));

  new Table(byId("findings"), {
    pageSize: 20,
    choose: select,
    columns: [
      { heading: "#", className: "number", cell: (episode) => whole(episode.rank) },
      { heading: "Episode", cell: inWords },
      { heading: "Covered so far", className: "number wraps", cell: coverage },
    ],
  }).show(episodes);
  showSection(byId("findings-card"), content.aboutFindings);
  showFlow();
  byId("in-words").hidden = false;
}

/** Episodes that begin alike share those steps, so each path from a root is the beginning of a real episode. */
function flowTree() {
  const roots = new Map();
  for (const { stepNumbers, prefixSupports, support } of episodes.filter((each) => each.stepNumbers.length > 1)) {
    let branches = roots;
    stepNumbers.forEach((step, depth) => {
      if (!branches.has(step)) branches.set(step, { step, support: prefixSupports[depth] ?? support, next: new Map() });
      branches = branches.get(step).next;
    });
  }
  return [...roots.values()];
}

function showFlow() {
  const draw = (node) => {
    const branches = [...node.next.values()].map((next) => {
      const share = next.support / node.support;
      const shaft = element("span", "shaft");
      const { thinnest, thickest } = ARROW_PIXELS;
      shaft.style.setProperty("--thickness", `${thinnest + (thickest - thinnest) * share}px`);
      const label = `${whole(next.support)} of ${whole(node.support)}`;
      return element("div", "branch", element("span", "flow-arrow", element("span", "note", label), shaft), draw(next));
    });
    const fork = branches.length ? [element("div", "branches", ...branches)] : [];
    return element("div", "flow-node", drawSteps([node.step]), ...fork);
  };
  const roots = flowTree();
  byId("flow").append(...roots.map(draw));
  byId("flow").hidden = byId("about-flow").hidden = !roots.length;
  byId("no-flow").hidden = roots.length > 0;
}
